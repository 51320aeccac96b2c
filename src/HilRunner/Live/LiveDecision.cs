using EmgHil.Harness.Analysis.Files;
using EmgHil.Harness.Analysis.Processing;
using EmgHil.Harness.Boards;
using EmgHil.Pipeline;
using EmgHil.Pipeline.Models;

namespace EmgHil.HilRunner.Live;

/// <summary>A model's latest decision on one stream, or the reason why there is none.</summary>
internal sealed class LiveDecision
{
    private readonly PipelineModel _model;
    private readonly Decider _decider;
    private readonly (SampleBlock Block, PipelineFeed Feed)? _input;
    private long? _firstSample;

    /// <param name="model">It may use only some of the channels.</param>
    /// <param name="stream">Each <see cref="Add"/> takes its latest frames.</param>
    public LiveDecision(PipelineModel model, LiveStream stream)
    {
        _model = model;
        _decider = model.NewDecider();
        SignalLayout wanted = InputName.Among(stream.Names, model.Signal);
        int[] channels =
        [
            .. from name in wanted.Channels
            from channel in stream.ActiveChannels
            where stream.Names[channel].Equals(name, StringComparison.OrdinalIgnoreCase)
            select channel,
        ];
        var layout = new SignalLayout(
            stream.Format.SampleRateHz,
            [.. channels.Select(channel => stream.Names[channel])]
        );
        if (layout.DifferenceFrom(wanted, "the model") is not null)
        {
            Obstacle = wanted.Channels.Except(layout.Channels, StringComparer.OrdinalIgnoreCase).FirstOrDefault()
                is { } missing
                ? $"The model needs the channel {missing}."
                : $"The model needs {model.Signal.RateHz:G7} samples/s.";
            return;
        }

        var pipeline = new FeaturePipeline(model.Pipeline, layout.RateHz, layout.Channels, Decide);
        _input = (
            new SampleBlock(channels, stream.GainStage, stream.Frames),
            new PipelineFeed(pipeline, channels.Length)
        );
    }

    public string? Label { get; private set; }

    /// <summary>Why there is no label.</summary>
    public string? Obstacle { get; private set; } = "The filters are settling.";

    public void Add()
    {
        if (_input is ({ Frames: var frames } block, var feed))
        {
            block.Fill(frames.FirstSample - (_firstSample ??= frames.FirstSample), frames.Count, arrivalSeconds: 0);
            feed.Push(block);
        }
    }

    private void Decide(FeatureWindow window)
    {
        if (window.IsSettled)
        {
            Label = _decider.Decide(window) is { } label ? _model.Labels[label] : null;
            Obstacle =
                Label is not null ? null
                : window.IsIdle ? "No muscle is active."
                : "Frames were lost, an electrode is off, or a channel clips.";
        }
    }
}

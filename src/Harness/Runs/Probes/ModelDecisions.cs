using EmgHil.Harness.Analysis.Processing;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Input;
using EmgHil.Harness.Results;
using EmgHil.Pipeline;
using EmgHil.Pipeline.Models;

namespace EmgHil.Harness.Runs.Probes;

/// <summary>The decisions of one of our own models.</summary>
internal sealed class ModelDecisions : IDecisionSource
{
    private readonly PipelineModel _model;
    private readonly Decider _decider;
    private readonly PipelineFeed? _ownFeed;

    /// <summary>For a model that was trained on the scenario's pipeline, and so shares its windows.</summary>
    public ModelDecisions(PipelineModel model, IPipelineView shared)
    {
        _model = model;
        _decider = model.NewDecider();
        Pipeline = shared;
    }

    /// <summary>For a model that runs a pipeline of its own.</summary>
    public ModelDecisions(PipelineModel model, double rateHz, IReadOnlyList<string> channelNames)
    {
        _model = model;
        _decider = model.NewDecider();
        _ownFeed = new PipelineFeed(
            new FeaturePipeline(model.Pipeline, rateHz, channelNames, Decide),
            channelNames.Count
        );
        Pipeline = _ownFeed;
    }

    public event Action<Decision>? Decided;

    public IPipelineView Pipeline { get; }

    public IReadOnlyList<string> Labels => _model.Labels;

    public double WindowSeconds => Pipeline.WindowSamples / Pipeline.RateHz;

    public double StartUpSeconds => WindowSeconds + (Pipeline.SettlingSamples / Pipeline.RateHz);

    public SourceFailure? Failure => null;

    public static IDecisionSource For(PipelineModel model, RunContext run, bool sharesWindows) =>
        sharesWindows
            ? new ModelDecisions(model, run.Pipeline)
            : new ModelDecisions(model, run.RateHz, run.ChannelNames);

    public string DescribeTiming() =>
        $"windows of {Unit.Seconds.Format(Pipeline.WindowSamples / Pipeline.RateHz)} every {Unit.Seconds.Format(Pipeline.StepSamples / Pipeline.RateHz)}, "
        + $"a vote of {_model.Vote} and a filter delay of {Unit.Seconds.Format(Pipeline.FilterDelaySeconds)}";

    public void OnSamples(SampleBlock block) => _ownFeed?.Push(block);

    public void OnWindow(FeatureWindow window)
    {
        if (_ownFeed is null)
        {
            Decide(window);
        }
    }

    public void Finish(Readings readings) { }

    private void Decide(FeatureWindow window)
    {
        if (window.IsSettled && _decider.Decide(window) is { } label)
        {
            Decided?.Invoke(new Decision(label, window.StartSample, window.EndSample));
        }
    }
}

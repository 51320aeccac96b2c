using EmgHil.Harness.Analysis.Files;
using EmgHil.Harness.Analysis.Learning;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Results;
using EmgHil.Recordings;
using EmgHil.Recordings.Tables;

namespace EmgHil.Harness.Runs.Probes;

/// <summary>Writes what the host received, with the events of <c>emghil record</c> and the true activity. Lost frames have no row.</summary>
internal sealed class CaptureProbe : Probe, IDisposable
{
    // The smallest code is 0.024 uV.
    private const int Decimals = 4;

    private readonly RunContext _run;
    private readonly RecordingWriter? _writer;
    private readonly LeadOffMarks[] _leadOff = [];
    private long _position;
    private int? _segment;

    public CaptureProbe(RunContext run)
    {
        _run = run;
        if (!run.Options.Capture)
        {
            return;
        }

        _writer = RecordingWriter.Create(
            Path.Combine(run.Options.Folder, $"{run.OutputName}.capture.csv"),
            run.ChannelNames,
            run.RateHz,
            new WriteOptions
            {
                Decimals = Decimals + (int)Math.Max(0, Math.Log10(run.Acquisition.Signal.GainStage)),
                Inputs = [.. run.Scenario.Signal.InputFiles],
            }
        );
        _leadOff =
        [
            .. run.ChannelNames.Select(
                (name, channel) => new LeadOffMarks(channel, name, run.RateHz, _writer.Annotate)
            ),
        ];
    }

    public override bool IsWanted => _writer is not null;

    public override void OnSamples(SampleBlock block)
    {
        SkipTo(block.FirstSample);
        if (block.Frames.Segment != (_segment ?? block.Frames.Segment))
        {
            _writer!.Annotate(new RecordingEvent(_position / _run.RateHz, 0, "restart"));
        }

        foreach (LeadOffMarks marks in _leadOff)
        {
            marks.Inspect(block.Frames, block.Count, block.FirstSample);
        }

        _writer!.Write(block.Microvolts);
        _position = block.EndSample;
        _segment = block.Frames.Segment;
    }

    public override void Finish(Readings readings)
    {
        SkipTo(_run.Acquisition.SampleCount);
        MarkActivities();
        _writer!.Complete();
    }

    public void Dispose() => _writer?.Dispose();

    private void SkipTo(long sample)
    {
        long missing = sample - _position;
        if (missing > 0)
        {
            _writer!.Annotate(new RecordingEvent(_position / _run.RateHz, missing / _run.RateHz, EventsFile.GapText));
            _writer.Skip(missing);
            _position = sample;
        }
    }

    private void MarkActivities()
    {
        // With no generator, a physical board never got the scenario's signal.
        if (_run.Inside is null && _run.Scenario.Generator is null)
        {
            return;
        }

        ActivityTimeline truth = _run.Scenario.Classify?.Label is { } label
            ? ActivityTimeline.Throughout(label.Text)
            : ActivityTimeline.Of(_run.Acquisition.Signal.Steps);
        foreach ((int period, string activity) in truth.Labels.Index())
        {
            double endSeconds = truth.EndOf(period, _run.Acquisition.Signal.DurationSeconds);
            _writer!.Annotate(ActivityMarks.Of(activity, truth.StartOf(period), endSeconds));
        }
    }
}

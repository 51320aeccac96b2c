using EmgHil.Harness.Boards;
using EmgHil.Harness.Results;
using EmgHil.Harness.Results.Parts;
using EmgHil.SignalSynth;

namespace EmgHil.Harness.Runs.Plots;

/// <summary>Draws each channel over time. A run so long that its strides blur also gets a close-up.</summary>
internal sealed class TimelineProbe : Probe
{
    private const double LongRunSeconds = 90,
        CloseUpSeconds = 10,
        LeadInSeconds = 2;

    private readonly RunContext _run;
    private readonly SignalSketch _whole;
    private readonly SignalSketch? _closeUp;

    public TimelineProbe(RunContext run)
    {
        _run = run;
        _whole = new SignalSketch(run, 0, run.Acquisition.SampleCount);
        double seconds = run.Acquisition.Signal.DurationSeconds;
        if (seconds > LongRunSeconds)
        {
            double firstFault = run
                .Scenario.Faults.Select(
                    (fault, position) => fault.TimesSeconds(run.Scenario.Seed, position).FirstOrDefault(seconds)
                )
                .DefaultIfEmpty()
                .Min();
            double from = Math.Clamp(firstFault - LeadInSeconds, 0, seconds - CloseUpSeconds);
            _closeUp = new SignalSketch(run, (long)(from * run.RateHz), (long)((from + CloseUpSeconds) * run.RateHz));
        }
    }

    public override void OnSignal(SignalBlock block)
    {
        _whole.Add(block);
        _closeUp?.Add(block);
    }

    public override void OnSamples(SampleBlock block)
    {
        _whole.Add(block);
        _closeUp?.Add(block);
    }

    public override void Illustrate(Figures figures)
    {
        figures.Add(Topic.Signal, Draw(_whole, "What the host received, unfiltered", figures.Verdicts));
        if (_closeUp is not null)
        {
            figures.Add(
                Topic.CloseUp,
                Draw(
                    _closeUp,
                    _run.Scenario.Faults.Count > 0 ? "A close-up of the first fault" : "A close-up of the start",
                    figures.Verdicts
                )
            );
        }
    }

    private Timeline Draw(SignalSketch sketch, string title, IReadOnlyList<Verdict> verdicts) =>
        sketch.Draw(
            title,
            [ScenarioTracks.Activities(_run, sketch.Buckets), .. ScenarioTracks.Faults(_run, sketch.Buckets)],
            ScenarioTracks.Failures(verdicts, sketch.Buckets)
        );
}

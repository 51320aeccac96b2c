using EmgHil.BoardLink;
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
        _whole = new SignalSketch(run, 0, run.PlaceOnAxis(run.Acquisition.SampleCount));
        double seconds = run.Acquisition.Signal.DurationSeconds;
        if (seconds > LongRunSeconds)
        {
            double firstFault = run
                .Scenario.Faults.Select(
                    (fault, position) => fault.TimesSeconds(run.Scenario.Seed, position).FirstOrDefault(seconds)
                )
                .DefaultIfEmpty()
                .Min();
            _closeUp = SketchAround(firstFault, run);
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
        if (_closeUp is null)
        {
            return;
        }

        SignalSketch closeUp = _closeUp;
        string title = _run.Scenario.Faults.Count > 0 ? "A close-up of the first fault" : "A close-up of the start";
        if (
            figures.Verdicts.Where(verdict => verdict.TimeFrom is null).Min(verdict => verdict.Time) is
            { } failedSeconds
        )
        {
            bool isShown =
                failedSeconds >= closeUp.Buckets.FromSeconds && failedSeconds < closeUp.Buckets.ToSeconds - 1;
            SignalSketch? ofFailure = isShown ? closeUp : SketchAgain(failedSeconds);
            closeUp = ofFailure ?? closeUp;
            title = ofFailure is null
                ? $"{title}. The failure came later, and a physical board's run cannot be repeated to show it"
                : "A close-up of the first failure";
        }

        figures.Add(Topic.CloseUp, Draw(closeUp, title, figures.Verdicts));
    }

    private static SignalSketch SketchAround(double seconds, RunContext run)
    {
        double from = Math.Clamp(seconds - LeadInSeconds, 0, run.Acquisition.Signal.DurationSeconds - CloseUpSeconds);
        return new SignalSketch(run, (long)(from * run.RateHz), (long)((from + CloseUpSeconds) * run.RateHz));
    }

    // Where a run will fail is not known while it goes by, and keeping all of it would make memory grow. A simulated run repeats exactly.
    private SignalSketch? SketchAgain(double seconds)
    {
        if (_run.Inside is null)
        {
            return null;
        }

        using var farEnough = CancellationTokenSource.CreateLinkedTokenSource(_run.Options.Cancellation);
        using var again = new Acquisition(_run.Scenario, _run.Options with { Cancellation = farEnough.Token });
        again.Connect();
        var run = new RunContext(_run.Scenario, _run.Options, _run.OutputName, again, _run.Pipeline, _run.Checks);
        SignalSketch sketch = SketchAround(seconds, run);
        again.Session.SignalPlayed += sketch.Add;
        try
        {
            again.Record(block =>
            {
                run.Audit?.Inspect(block);
                sketch.Add(block);
                if (block.EndSample >= sketch.Buckets.EndSample)
                {
                    farEnough.Cancel();
                }
            });
        }
        catch (Exception end) when (end is BoardException or OperationCanceledException)
        {
            // What came before the board gave up is what the close-up is for.
        }

        return sketch;
    }

    private Timeline Draw(SignalSketch sketch, string title, IReadOnlyList<Verdict> verdicts) =>
        sketch.Draw(
            title,
            [ScenarioTracks.Activities(_run, sketch.Buckets), .. ScenarioTracks.Faults(_run, sketch.Buckets)],
            ScenarioTracks.Failures(verdicts, sketch.Buckets)
        );
}

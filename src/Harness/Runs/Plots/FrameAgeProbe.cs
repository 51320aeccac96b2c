using EmgHil.Harness.Boards;
using EmgHil.Harness.Input;
using EmgHil.Harness.Results;
using EmgHil.Harness.Results.Parts;

namespace EmgHil.Harness.Runs.Plots;

/// <summary>Draws how long after its conversion each frame reached the host, and what the pipeline adds to that.</summary>
internal sealed class FrameAgeProbe : Probe
{
    private readonly RunContext _run;
    private readonly Buckets _buckets;
    private readonly Envelope _milliseconds;
    private long _latest = -1,
        _frames;
    private double _sumSeconds,
        _worstSeconds;

    public FrameAgeProbe(RunContext run)
    {
        _run = run;
        _buckets = new Buckets(0, run.PlaceOnAxis(run.Acquisition.SampleCount), run.RateHz);
        _milliseconds = new Envelope(_buckets);
    }

    public override bool IsWanted => _run.Inside is not null;

    public override void OnSamples(SampleBlock block)
    {
        // The audit knows which conversion a frame is, even when the host has miscounted or the chip's clock drifts.
        if (_run.Audit!.Latest == _latest)
        {
            return;
        }

        _latest = _run.Audit.Latest;
        (long convertedPs, long periodPs, _, _) = _run.Inside!.Conversions.Stamp(_latest);
        long shift = _run.PlaceOnAxis(block.FirstSample) - block.FirstSample;
        for (long sample = block.EndSample - 1; sample >= block.FirstSample; sample--, convertedPs -= periodPs)
        {
            double seconds = (_run.Inside.Simulation.NowPs - convertedPs) / 1e12;
            _milliseconds.Add(_buckets.Of(sample + shift), seconds * 1e3);
            _frames = _frames + 1;
            _sumSeconds = _sumSeconds + seconds;
            _worstSeconds = Math.Max(_worstSeconds, seconds);
        }
    }

    public override void Illustrate(Figures figures)
    {
        if (_frames == 0)
        {
            return;
        }

        Lane lane = _milliseconds.ToLane("age of frames on arrival, least to greatest", "ms") with
        {
            Height = 60,
            IsRange = true,
        };
        figures.Add(
            Topic.FrameAge,
            new Timeline("Latency, in virtual time", _buckets.FromSeconds, _buckets.ToSeconds, [], [lane])
        );

        double mean = _sumSeconds / _frames,
            filters = _run.Pipeline.FilterDelaySeconds;
        double halfWindow = _run.Pipeline.WindowSamples / _run.RateHz / 2,
            step = _run.Pipeline.StepSamples / _run.RateHz;
        static string[] Row(string name, double usual, double worst) =>
            [name, Unit.Seconds.Format(usual), Unit.Seconds.Format(worst)];
        figures.Add(
            Topic.Delay,
            new Table(
                "The wearer's delay, from muscle to features",
                ["stage", "mean", "worst"],
                [
                    Row("age of a frame on arrival", mean, _worstSeconds),
                    Row("filters", filters, filters),
                    Row("half a window", halfWindow, halfWindow),
                    Row("waiting for the next window", step / 2, step),
                    Row(
                        "in all",
                        mean + filters + halfWindow + (step / 2),
                        _worstSeconds + filters + halfWindow + step
                    ),
                ]
            )
        );
    }
}

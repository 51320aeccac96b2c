using EmgHil.Harness.Boards;
using EmgHil.Harness.Input;
using EmgHil.Harness.Results;

namespace EmgHil.Harness.Runs.Probes;

/// <summary>Times how long the host goes without fresh, right frames once a fault is over.</summary>
internal sealed class RecoveryProbe : Probe
{
    // A fault this near the end leaves no time to recover in.
    private const double ClosingSeconds = 1;

    private readonly RunContext _run;
    private readonly Queue<(double Seconds, long NextConversion)> _ends = [];
    private double _longestSeconds = double.NaN;
    private double? _slowestEndSeconds;

    public RecoveryProbe(RunContext run)
    {
        _run = run;
        if (run.Inside is { } inside)
        {
            inside.Faults.Ended += () => _ends.Enqueue((inside.ElapsedSeconds, inside.Conversions.Count));
        }
    }

    public override void OnSamples(SampleBlock block)
    {
        while (_ends.TryPeek(out (double Seconds, long NextConversion) end) && _run.Audit!.Latest >= end.NextConversion)
        {
            double seconds = block.ArrivalSeconds - _ends.Dequeue().Seconds;
            (_longestSeconds, _slowestEndSeconds) =
                seconds <= _longestSeconds ? (_longestSeconds, _slowestEndSeconds) : (seconds, end.Seconds);
        }
    }

    public override void Finish(Readings readings)
    {
        if (_run.Inside is null)
        {
            readings.Skip(Measured.RecoveryTime, "when a physical chip converted a frame is not known");
        }
        else if (
            _ends.TryPeek(out (double Seconds, long NextConversion) end)
            && end.Seconds < _run.Acquisition.Signal.DurationSeconds - ClosingSeconds
        )
        {
            readings.Missing(
                Measured.RecoveryTime,
                $"the stream never recovered from the fault that ended at {Unit.Seconds.Format(end.Seconds)}",
                at: end.Seconds
            );
            readings.Require(new Check(Measured.RecoveryTime, null, null));
        }
        else
        {
            readings.Set(
                Measured.RecoveryTime,
                _longestSeconds,
                double.IsNaN(_longestSeconds)
                    ? "no fault of the link, bus or chip ended in time to recover from"
                    : null,
                at: _slowestEndSeconds
            );
        }
    }
}

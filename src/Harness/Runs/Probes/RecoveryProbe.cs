using EmgHil.Harness.Boards;
using EmgHil.Harness.Boards.Faults;
using EmgHil.Harness.Boards.Simulated;
using EmgHil.Harness.Input;
using EmgHil.Harness.Results;

namespace EmgHil.Harness.Runs.Probes;

/// <summary>
/// Times how long the host goes without fresh, right frames once a fault is over. If another fault strikes first,
/// the wait so far counts, and a new one begins at that fault's end.
/// </summary>
internal sealed class RecoveryProbe : Probe
{
    private readonly RunContext _run;
    private Wait? _wait;
    private int _interrupting;
    private bool _hasRecovered;
    private bool _cameBackWrong;
    private double _longestSeconds;
    private double? _slowestEndSeconds;

    public RecoveryProbe(RunContext run)
    {
        _run = run;
        if (run.Inside is { } inside)
        {
            inside.Faults.Log.Struck += fault => OnStruck(inside, fault);
            inside.Faults.Log.Ended += fault => OnEnded(inside, fault);
            run.Acquisition.PassedEnd += frames =>
            {
                if (_wait is { } wait && run.Audit!.HasFrameFrom(frames, wait.NextConversion))
                {
                    Recover(inside.ElapsedSeconds);
                }

                _cameBackWrong = _wait?.Fault.Effect == FaultEffect.Outage && !run.Audit!.HasFrameFrom(frames, 0);
            };
        }
    }

    public override void OnSamples(SampleBlock block)
    {
        if (_wait is { } wait && _run.Audit!.Latest >= wait.NextConversion)
        {
            Recover(block.ArrivalSeconds);
        }
    }

    public override void Finish(Readings readings)
    {
        if (_run.Inside is null)
        {
            readings.Skip(Measured.RecoveryTime, "when a physical chip converted a frame is not known");
            return;
        }

        if (
            _wait is { } wait
            && (!_run.Acquisition.ReachedEnd || _cameBackWrong)
            && wait.SinceSeconds < _run.Acquisition.Signal.DurationSeconds
        )
        {
            readings.Missing(
                Measured.RecoveryTime,
                $"the stream never recovered from the {wait.Fault.Name} that ended at {Unit.Seconds.Format(wait.SinceSeconds)}"
                    + (_cameBackWrong ? ": the frames that came after it are wrong" : ""),
                at: wait.SinceSeconds
            );
            readings.Require(new Check(Measured.RecoveryTime, null, null));
            return;
        }

        // A wait that was cut short shows that a limit is broken, but not that it is kept.
        EndWait(_run.Acquisition.EndedAtSeconds);
        bool isKnown =
            _hasRecovered
            || _run.Checks.Any(check => check.Measurement == Measured.RecoveryTime && _longestSeconds > check.Max);
        readings.Set(
            Measured.RecoveryTime,
            isKnown ? _longestSeconds : double.NaN,
            isKnown ? null : "no fault of the link, bus or chip ended in time to recover from",
            at: _slowestEndSeconds
        );
    }

    private void OnStruck(BoardInside inside, FaultTally fault)
    {
        if (!fault.Interrupts)
        {
            return;
        }

        // A damaged packet may slow the setting up of a chip, but that is the same recovery still.
        _interrupting++;
        if (fault.Effect != FaultEffect.Damage || _wait?.Fault.Effect != FaultEffect.Outage)
        {
            EndWait(inside.ElapsedSeconds);
        }
    }

    private void OnEnded(BoardInside inside, FaultTally fault)
    {
        _interrupting -= fault.Interrupts ? 1 : 0;
        if (_interrupting == 0)
        {
            _wait ??= new Wait(fault, inside.ElapsedSeconds, inside.Conversions.Count);
        }
    }

    private void Recover(double seconds)
    {
        _hasRecovered = true;
        EndWait(Math.Min(seconds, _run.Acquisition.EndedAtSeconds));
    }

    private void EndWait(double seconds)
    {
        if (_wait is { } wait && seconds - wait.SinceSeconds >= _longestSeconds)
        {
            _longestSeconds = seconds - wait.SinceSeconds;
            _slowestEndSeconds = wait.SinceSeconds;
        }

        _wait = null;
    }

    private readonly record struct Wait(FaultTally Fault, double SinceSeconds, long NextConversion);
}

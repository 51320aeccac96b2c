using EmgHil.Harness.Boards;
using EmgHil.Harness.Boards.Audit;
using EmgHil.Harness.Results;

namespace EmgHil.Harness.Runs;

/// <summary>What became of every frame that was due in a run, and when each was converted.</summary>
internal sealed class StreamAccount
{
    /// <summary>Putting a capture on a generator's clock widens each gap by the length of the interpolating filter.</summary>
    private const int ResamplingFrames = 64;

    /// <summary>A stream that has been silent for this long at the end has stopped, and is not just slow.</summary>
    private const double StoppedSeconds = 0.5;

    private readonly Acquisition _acquisition;
    private long _endSample;
    private double _lastArrivalSeconds;

    public StreamAccount(Acquisition acquisition, IReadOnlyList<Check> checks)
    {
        _acquisition = acquisition;
        double? allowedSeconds = checks.FirstOrDefault(check => check.Measurement == Measured.RecoveryTime)?.Max;
        Ledger = new LossLedger(acquisition.Session.Faults, acquisition.RateHz, () => acquisition.Client.Shape)
        {
            RecoverySeconds = Math.Max(LossLedger.UsualRecoverySeconds, allowedSeconds ?? 0),
            EndSeconds = acquisition.Signal.DurationSeconds,
        };
        double clockShare = 1;
        if (acquisition.Session.Inside is { } inside)
        {
            Audit = new WireAudit(inside, acquisition.Client);
            Audit.Missed += gap => Ledger.Account(gap);
            clockShare = inside.Bus.Chip.Options.ClockHz / acquisition.Client.Board.ClockHz;
        }

        Clock = new SampleClock(acquisition.RateHz * clockShare);
    }

    /// <summary>Null with a physical board.</summary>
    public WireAudit? Audit { get; }

    public LossLedger Ledger { get; }

    public SampleClock Clock { get; }

    /// <summary>When the stream stopped for good, with no fault to excuse that; null if it did not.</summary>
    public double? StoppedAtSeconds { get; private set; }

    public void Inspect(SampleBlock block)
    {
        if (Audit is not null)
        {
            Audit.Inspect(block);
            if (Audit.LastFrame is { } last)
            {
                Clock.Note(block, Audit.LatestSeconds, 1e12 / last.PeriodPs);
            }
        }
        else if (block.MissingBefore > 0)
        {
            long widened = _acquisition.Session.Playback is null ? 0 : ResamplingFrames;
            Ledger.Account(GapBefore(block.MissingBefore - widened, Clock.SecondsOf(block.FirstSample)));
        }

        _endSample = block.EndSample;
        _lastArrivalSeconds = Math.Min(block.ArrivalSeconds, _acquisition.EndedAtSeconds);
    }

    /// <summary>Accounts for the frames after the last that came.</summary>
    public void Close()
    {
        Audit?.Settle();
        long frames = _acquisition.SampleCount - _endSample + (Audit?.MissingSinceLatest - Audit?.Uncounted ?? 0);
        if (frames <= 0)
        {
            return;
        }

        bool hasFallenSilent =
            !_acquisition.ReachedEnd && _acquisition.EndedAtSeconds - _lastArrivalSeconds > StoppedSeconds;
        long widened = _acquisition.Session.Playback is null ? 0 : ResamplingFrames;
        Gap gap = GapBefore(frames - widened, _acquisition.EndedAtSeconds) with
        {
            IsRestart = _acquisition.ReachedEnd && _acquisition.Client.Statistics.Restarts > 0,
            IsFinal = hasFallenSilent,
        };
        if (Ledger.Account(gap) > 0 && hasFallenSilent && _endSample > 0)
        {
            StoppedAtSeconds = gap.AfterSeconds;
        }
    }

    // When a physical board sent a frame is not known, so there any fault of the run can explain a gap.
    private Gap GapBefore(long frames, double untilSeconds) =>
        new(Math.Max(0, frames), Audit?.LatestSeconds ?? Clock.SecondsOf(_endSample), untilSeconds)
        {
            SinceSeconds = Audit?.DistinctSeconds ?? double.NegativeInfinity,
            KnownSeconds = _acquisition.Session.ElapsedSeconds,
        };
}

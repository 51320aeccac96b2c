using EmgHil.BoardLink.Host;
using EmgHil.Harness.Boards.Faults;
using EmgHil.Harness.Scenarios;

namespace EmgHil.Harness.Boards.Audit;

/// <summary>Frames that were due and never came. Times are the scenario's.</summary>
/// <param name="Frames">How many.</param>
/// <param name="AfterSeconds">When the frame before them was converted.</param>
/// <param name="UntilSeconds">When the frame after them was.</param>
internal readonly record struct Gap(long Frames, double AfterSeconds, double UntilSeconds)
{
    /// <summary>A fault that was over before this is not their cause.</summary>
    public double SinceSeconds { get; init; } = AfterSeconds;

    /// <summary>When the frame after them arrived. A fault that began later is not their cause.</summary>
    public double KnownSeconds { get; init; } = UntilSeconds;

    /// <summary>Whether the stream was started again.</summary>
    public bool IsRestart { get; init; }

    /// <summary>Whether no frame came after them, though the stream had time to recover.</summary>
    public bool IsFinal { get; init; }
}

/// <summary>Puts each lost frame down to a fault that struck there, as far as that fault can explain. The rest is unexplained.</summary>
/// <param name="faults">What the faults did; null where none is injected.</param>
/// <param name="rateHz">The stream's.</param>
/// <param name="shape">How the stream is cut into records.</param>
internal sealed class LossLedger(FaultLog? faults, double rateHz, Func<RecordShape> shape)
{
    /// <summary>How long a board may take to set its chip up again, unless the scenario allows longer.</summary>
    public const double UsualRecoverySeconds = 2;

    /// <summary>A board may throw away frames as old as this when it sets its chip up again.</summary>
    private const double BufferedSeconds = 0.05;

    /// <summary>Faults are timed by the host, which looks once a millisecond.</summary>
    private const double MarginSeconds = 0.002;

    /// <summary>The bits of four chips' status words that a host or a board can find wrong.</summary>
    private const int CheckedBits = 16;

    public double RecoverySeconds { get; init; } = UsualRecoverySeconds;

    /// <summary>A stream that has not come back is excused by a fault that holds at this time.</summary>
    public double EndSeconds { get; init; } = double.PositiveInfinity;

    public long Unexplained { get; private set; }

    /// <summary>The first gap, and the fault that explains some of it, if one does.</summary>
    public (Gap Gap, FaultTally? Cause)? First { get; private set; }

    /// <summary>The same for the first gap that is not explained in full.</summary>
    public (Gap Gap, FaultTally? Cause)? FirstUnexplained { get; private set; }

    /// <returns>How many of its frames no fault explains.</returns>
    public long Account(Gap gap)
    {
        long left = gap.Frames;
        FaultTally? cause = null;
        if (faults is not null)
        {
            ChargeOutage(faults, gap, ref left, ref cause);
            ChargeHarms(faults, gap, ref left, ref cause);
        }

        First ??= (gap, cause);
        FirstUnexplained ??= left > 0 ? (gap, cause) : null;
        Unexplained += left;
        return left;
    }

    private void ChargeOutage(FaultLog log, Gap gap, ref long left, ref FaultTally? cause)
    {
        double recoveredBySeconds = log.QuietSinceSeconds + RecoverySeconds;
        log.Outages.RemoveAll(outage =>
            gap.AfterSeconds > LatestStart(outage) && (outage.WasAnswered || gap.AfterSeconds > recoveredBySeconds)
        );
        Outage[] near =
        [
            .. log.Outages.Where(outage =>
                outage.FromSeconds <= gap.UntilSeconds + MarginSeconds
                && (gap.IsRestart || gap.AfterSeconds <= LatestStart(outage))
            ),
        ];
        if (near.Length == 0 || (gap.IsFinal && !log.Outages.Any(outage => outage.ToSeconds >= EndSeconds)))
        {
            return;
        }

        double tooEarlySeconds = Math.Max(0, near[0].FromSeconds - BufferedSeconds - gap.AfterSeconds);
        double tooLateSeconds = Math.Max(0, gap.UntilSeconds - recoveredBySeconds);
        long explained = Math.Max(0, left - (long)((tooEarlySeconds + tooLateSeconds) * rateHz));
        Array.ForEach(near, outage => outage.WasAnswered |= gap.IsRestart);
        cause = near[0].Cause;
        cause.LostFrames += explained;
        left -= explained;
    }

    // A stream that goes on with DIN stuck does not need it, so that fault explains only a gap that begins with it.
    private double LatestStart(Outage outage) =>
        (outage.Cause.Fault.SpiStuck is StuckLine.DinLow or StuckLine.DinHigh ? outage.FromSeconds : outage.ToSeconds)
        + MarginSeconds
        + (2 / rateHz);

    private void ChargeHarms(FaultLog log, Gap gap, ref long left, ref FaultTally? cause)
    {
        double sinceSeconds = gap.SinceSeconds - MarginSeconds - (1 / rateHz);
        log.Harms.RemoveAll(harm => harm.ToSeconds < sinceSeconds);

        // What ended first is charged first, since it can explain no later gap. Noise comes last: its share is only an estimate.
        foreach (
            Harm harm in log
                .Harms.OrderBy(harm => harm.Cause.Effect == FaultEffect.Noise)
                .ThenBy(harm => harm.ToSeconds)
        )
        {
            long explained = Math.Clamp(BudgetOf(harm, gap.KnownSeconds) - harm.Spent, 0, left);
            if (explained > 0 && harm.FromSeconds <= gap.KnownSeconds + MarginSeconds)
            {
                harm.Spent += explained;
                harm.Cause.LostFrames += explained;
                cause ??= harm.Cause;
                left -= explained;
            }
        }
    }

    private long BudgetOf(Harm harm, double nowSeconds)
    {
        RecordShape record = shape();
        long breaks = harm.Breaks;
        if (harm.Cause.Fault.SpiNoise is { } noise)
        {
            // Generous enough that chance does not exceed it.
            double seconds = Math.Min(harm.ToSeconds, nowSeconds) - harm.FromSeconds;
            breaks = 5 + (long)(2 * noise.Fraction * CheckedBits * rateHz * seconds);
        }

        long records = record.Bytes == 0 ? harm.Lines : harm.Bytes / record.Bytes;
        long partlyHit = record.Bytes > 0 && harm.Bytes % record.Bytes != 0 ? Math.Max(1, breaks) : 0;
        return harm.Frames + ((records + partlyHit + (breaks * record.LostPerBreak)) * record.Frames);
    }
}

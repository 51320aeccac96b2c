using EmgHil.Harness.Boards.Audit;
using EmgHil.Harness.Input;
using EmgHil.Harness.Results;

namespace EmgHil.Harness.Runs.Probes;

/// <summary>Holds the run to its account of frames: each loss needs a fault that explains it, and the stream must live to the end.</summary>
internal sealed class LossProbe(RunContext run) : Probe
{
    /// <summary>The first loss that no fault explains, in words; null if there is none.</summary>
    public static string? DescribeUnexplained(LossLedger ledger)
    {
        if (ledger.FirstUnexplained is not var (gap, cause))
        {
            return null;
        }

        string loss = $"{gap.Frames} frames are missing after {Unit.Seconds.Format(Math.Max(0, gap.AfterSeconds))}";
        return cause is null
            ? $"{loss}, where no fault explains that"
            : $"{loss}, which is more than {cause.Name} can explain";
    }

    public override void Finish(Readings readings)
    {
        LossLedger ledger = run.Stream.Ledger;
        readings.Set(
            Measured.UnexplainedFrames,
            ledger.Unexplained,
            DescribeUnexplained(ledger),
            at: ledger.FirstUnexplained?.Gap.AfterSeconds
        );

        // With no fault, every loss is unexplained, and lost_frames has the limit.
        bool hasFaults = (run.Acquisition.Session.Limits?.InjectedFaults ?? run.Scenario.Faults).Any(fault =>
            !fault.IsAtElectrode
        );
        readings.Require(Check.Zero(hasFaults ? Measured.UnexplainedFrames : Measured.LostFrames));

        double takenShare =
            (double)(run.Acquisition.Session.Faults?.Tallies.Sum(fault => fault.LostFrames) ?? 0)
            / run.Acquisition.SampleCount;
        if (takenShare > 0.5)
        {
            readings.NotSeen.Add(
                $"most of the signal (faults took {Math.Min(100, 100 * takenShare):0} % of the frames)"
            );
        }

        double? stoppedSeconds = run.Stream.StoppedAtSeconds;
        string why = run.Inside?.Bus.Chip.WhyNoData ?? "the chip went on converting";
        double endSeconds = Math.Max(
            run.Acquisition.Signal.DurationSeconds,
            run.Clock.SecondsOf(run.Acquisition.SampleCount)
        );
        readings.Set(
            Measured.SilenceAtEnd,
            endSeconds - stoppedSeconds ?? 0,
            $"the stream stopped at {Unit.Seconds.Format(stoppedSeconds ?? 0)} and never came back{(run.Inside is null ? "" : $"; {why}")}",
            at: stoppedSeconds
        );
        readings.Require(Check.Zero(Measured.SilenceAtEnd));
    }
}

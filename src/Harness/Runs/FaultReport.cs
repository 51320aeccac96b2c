using EmgHil.Harness.Boards;
using EmgHil.Harness.Boards.Faults;
using EmgHil.Harness.Results;
using EmgHil.Harness.Scenarios;

namespace EmgHil.Harness.Runs;

/// <summary>Says how often each fault struck, and warns of one that never did.</summary>
internal static class FaultReport
{
    /// <param name="readings">Takes the outcomes and the warnings.</param>
    /// <param name="session">Has ended.</param>
    /// <param name="signalSeconds">The length of the signal.</param>
    public static void Take(Readings readings, BoardSession session, double signalSeconds)
    {
        bool hasBegun = session.Inside is not { OriginPs: null };
        double playedSeconds = hasBegun ? Math.Min(signalSeconds, session.ElapsedSeconds) : 0;
        foreach ((int index, FaultSection fault) in session.Scenario.Faults.Index())
        {
            // What a rig cannot inject has a skipped check of its own.
            if (session.Limits?.InjectedFaults.Contains(fault) == false)
            {
                continue;
            }

            FaultTally tally = session.Faults?.Tallies.FirstOrDefault(tally => ReferenceEquals(tally.Fault, fault))
                ?? new(fault);
            if (fault.IsAtElectrode)
            {
                tally.Scheduled = fault
                    .TimesSeconds(session.Scenario.Seed, index)
                    .TakeWhile(time => time < playedSeconds)
                    .Count();
                tally.Struck = tally.Scheduled;
            }

            readings.Faults.Add(
                new FaultOutcome(index + 1, tally.Name, tally.Scheduled, tally.Struck, tally.LostFrames)
            );
            if (tally.Struck == 0)
            {
                readings.Notes.Add($"{fault.Place}: {tally.Name} never struck, since {WhyNot(tally, hasBegun)}.");
                readings.NotSeen.Add($"{tally.Name} (it never struck)");
            }
        }
    }

    private static string WhyNot(FaultTally tally, bool hasBegun) =>
        tally switch
        {
            _ when !hasBegun => "the stream never began",
            { Scheduled: > 0 } => "the board sent nothing after its time",
            { Fault.Rate: not null } => "its rate gave it no time with this seed. Raise the rate, or lengthen the run",
            _ => "the run ended before its time",
        };
}

using EmgHil.BoardLink;
using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Host;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Results;
using EmgHil.Harness.Scenarios;

namespace EmgHil.Harness.Procedures.SelfTest;

/// <summary>Brings the self-test to any board.</summary>
internal static class BoardSelfTest
{
    public static ScenarioResult Execute(ScenarioSection scenario, RunOptions options, SelfTestOptions test)
    {
        using var session = BoardSession.Open(scenario, options with { ProvokedRules = HostStress.ProvokedRules });
        ScenarioResult result = Test(
            session,
            test with
            {
                Baud = session.SerialBaud,
                Stress = new HostStress(session),
                Interruption = options.Cancellation,
            }
        );
        string? complaint = null;
        if (options.Cancellation.IsCancellationRequested)
        {
            // What was cut short is no finding about the board.
            return result with
            {
                Error = result.Error ?? RunError.Interrupted,
                Checks = [.. result.Checks.Where(check => check.Name != SelfTestRun.BoardCheck)],
            };
        }

        if (session.IsAlwaysInReach)
        {
            complaint = result.Error?.Message;
            result = result with { Error = null, Seed = scenario.Seed };
        }

        var readings = new Readings();
        BoardEnding ending = session.Finish(readings, complaint: complaint);
        IEnumerable<Verdict> rules = readings.Judge([]).Where(check => check.Status != CheckStatus.Skipped);
        result = result.WithRules(ending.Rules) with
        {
            Checks = [.. ending.Verdicts("firmware", "it stopped answering"), .. result.Checks, .. rules],
            NotSeen = [.. readings.NotSeen, "a signal at the electrodes (the chip tests itself)"],
        };

        // The test overloads the link on purpose, so the firmware's warnings mean something only beside a failure.
        return result with
        {
            Notes = [.. result.Notes, .. result.Passed ? readings.Notes.Except(session.Warnings) : readings.Notes],
        };
    }

    private static ScenarioResult Test(BoardSession session, SelfTestOptions test)
    {
        BoardInfo assumed = session.Scenario.Chip.ToBoardInfo();
        try
        {
            BoardClient client = session.Connect(
                session.Inside is null ? assumed with { SupplyVolts = test.AnalogVolts ?? 0 } : assumed
            );
            int reconnectionsAtBoot = session.Reconnections;
            ScenarioResult result = SelfTestRun.Execute(client, session.Time, test, session.Explain);
            Verdict[] dropped =
                session.Reconnections == reconnectionsAtBoot
                    ? []
                    :
                    [
                        new Verdict("port", CheckStatus.Failed, "it went away and came back during the test")
                        {
                            Cause = "check the cable and the board's power",
                        },
                    ];
            string located = session.Locate(result.Board!);
            return result with
            {
                Board = located,
                BoardKind = session.Inside is null ? result.Board : located,
                Checks = [.. dropped, .. result.Checks],
            };
        }
        catch (BoardException error)
        {
            return ScenarioResult.Blank(SelfTestRun.Name) with { Error = RunError.Of(error) };
        }
    }
}

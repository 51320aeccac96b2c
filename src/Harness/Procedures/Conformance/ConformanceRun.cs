using EmgHil.BoardLink;
using EmgHil.BoardLink.Chip;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Results;
using EmgHil.Harness.Scenarios;

namespace EmgHil.Harness.Procedures.Conformance;

/// <summary>Takes any board through the conformance suite.</summary>
internal static class ConformanceRun
{
    public const string Name = "Conformance";

    /// <summary>Runs every case, and tells <paramref name="onCase"/> of each as it ends.</summary>
    public static ScenarioResult Execute(ScenarioSection scenario, RunOptions options, Action<Verdict> onCase)
    {
        // A board that drops off its port in a test has failed it.
        using var session = BoardSession.Open(
            scenario,
            options with
            {
                Reconnects = false,
                ProvokedRules = HostStress.ProvokedRules,
            }
        );
        List<Verdict> cases = [];
        BoardException? silence = null;
        try
        {
            session.WaitUntilReady();
            using IEnumerator<Verdict> next = ConformanceSuite.Run(CandidateOf(session)).GetEnumerator();
            while (session.Failure is null && next.MoveNext())
            {
                cases.Add(next.Current);
                onCase(next.Current);
                options.Cancellation.ThrowIfCancellationRequested();
            }
        }
        catch (BoardException error)
        {
            silence = session.Explain(error);
        }

        var readings = new Readings();
        BoardEnding ending = session.Finish(readings);
        Verdict[] firmware = ending.Verdicts("firmware", "it stopped answering");
        ScenarioResult result = ScenarioResult.Blank(Name, scenario.Seed).WithRules(ending.Rules) with
        {
            Measurements = readings.Values,
            NotSeen = [.. readings.NotSeen, "the signal (only the protocol is tested)"],
            Checks = [.. cases, .. firmware, .. readings.Judge([])],
            Error = silence is null || firmware.Length > 0 ? null : RunError.Of(silence),
        };

        // Some cases overload the link on purpose, so the firmware's warnings mean something only beside a failure.
        return result with
        {
            Notes = result.Passed ? [.. readings.Notes.Except(session.Warnings)] : readings.Notes,
        };
    }

    private static Candidate CandidateOf(BoardSession session)
    {
        ChipSection chip = session.Scenario.Chip;
        BoardInfo assumed = session.Inside is null
            ? chip.ToBoardInfo() with
            {
                BaudRate = session.SerialBaud,
            }
            : chip.ToBoardInfo();
        return new Candidate(session.Port, session.Time, session.Scenario.Board.Protocol, chip.ToSettings(), assumed)
        {
            Stress = new HostStress(session),
        };
    }
}

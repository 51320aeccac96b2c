using EmgHil.Harness.Results;

namespace EmgHil.Harness.Reports;

/// <summary>Fills in the fields that a result of emghil 0.1 holds only inside its sentences.</summary>
internal static class ResultMigration
{
    public static SuiteResult Upgrade(SuiteResult result) => result with { Scenarios = [.. result.Scenarios.Select(Upgrade)] };

    private static ScenarioResult Upgrade(ScenarioResult run) =>
        run with { BoardKind = run.BoardKind ?? run.Board?.Split("; on ")[0], Checks = [.. run.Checks.Select(Upgrade)] };

    private static Verdict Upgrade(Verdict check) =>
        check is { Found: null, Unit: not null } && check.Summary.Split(", expected ", 2) is [string found, string expected]
            ? check with { Found = found, Expected = expected }
            : check;
}

using EmgHil.Harness.Input;
using EmgHil.Harness.Results;

namespace EmgHil.Harness.Reports;

/// <summary>A verdict in the words of a table's columns, for the report and the job summary alike.</summary>
internal sealed record Finding(string Check, string Value, string Limit, string Time, string Cause)
{
    public static string[] Header => ["check", "value", "limit", "time", "likely cause"];

    public string[] Cells => [Check, Value, Limit, Time, Cause];

    public static Finding Of(Verdict verdict)
    {
        string time = verdict.Time is not { } seconds
            ? "whole run"
            : Unit.Seconds.Format(seconds) + (verdict.TimeFrom is null ? "" : $" from {verdict.TimeFrom}");
        return new(
            verdict.Name,
            verdict.Found ?? verdict.Summary,
            verdict.Expected ?? "",
            time,
            verdict.Cause ?? "not known"
        );
    }

    /// <summary>All that made a run fail, the earliest first, since that is often the cause of the rest.</summary>
    public static IEnumerable<Finding> FailuresOf(ScenarioResult run)
    {
        IEnumerable<Finding> checks = run
            .Checks.Where(check => check.Status == CheckStatus.Failed)
            .OrderBy(check => check.TimeFrom is null)
            .ThenBy(check => check.Time ?? double.MaxValue)
            .Select(check => check.Name == Measured.RuleViolations.Name ? OfRules(check, run) : Of(check));
        return run.Error is null
            ? checks
            : checks.Prepend(new Finding("run", "not carried out", "", "", run.Error.Message));
    }

    private static Finding OfRules(Verdict check, ScenarioResult run) =>
        run.Rules.Where(rule => rule.Fails).Select(rule => $"{rule.Name}: {rule.Message}. Fix: {rule.Fix}").ToArray()
            is [_, ..] lines
            ? Of(check) with
            {
                Cause = string.Join('\n', lines),
            }
            : Of(check);
}

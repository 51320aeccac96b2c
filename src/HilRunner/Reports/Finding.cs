using EmgHil.HilRunner.Input;
using EmgHil.HilRunner.Results;

namespace EmgHil.HilRunner.Reports;

/// <summary>A verdict in the words of a table's columns, for the report and the job summary alike.</summary>
internal sealed record Finding(string Check, string Value, string Limit, string Time, string Cause)
{
    public static string[] Header => ["check", "value", "limit", "time", "likely cause"];

    public string[] Cells => [Check, Value, Limit, Time, Cause];

    public static Finding Of(Verdict verdict)
    {
        string[] halves = verdict.Summary.Split(", expected ", 2);
        string time = verdict.Time is not { } seconds ? "whole run" : Unit.Seconds.Format(seconds) + (verdict.TimeFrom is null ? "" : $" from {verdict.TimeFrom}");
        return new(verdict.Name, halves[0], halves.Length > 1 ? halves[1] : "", time, verdict.Cause ?? "not known");
    }

    /// <summary>All that made a run fail, the earliest first, since that is often the cause of the rest.</summary>
    public static IEnumerable<Finding> FailuresOf(ScenarioResult run)
    {
        IEnumerable<Finding> checks = run.Checks.Where(check => check.Status == CheckStatus.Failed)
            .OrderBy(check => check.TimeFrom is null).ThenBy(check => check.Time ?? double.MaxValue).Select(Of);
        return run.Error is null ? checks : checks.Prepend(new Finding("run", "not carried out", "", "", run.Error.Message));
    }
}

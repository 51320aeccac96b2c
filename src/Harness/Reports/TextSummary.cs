using EmgHil.Harness.Results;

namespace EmgHil.Harness.Reports;

/// <summary>A result as text for people.</summary>
internal sealed class TextSummary(TextWriter output, TextWriter errors, bool usesColour = false)
{
    public void Write(ScenarioResult scenario)
    {
        string frames = scenario.Measurements.TryGetValue("frames", out double count) ? $", {count} frames" : "";
        output.WriteLine(
            $"{LabelOf(scenario)} {PlainText.Of(scenario.Title())} ({PlainText.Of(scenario.File)}, seed {scenario.Seed}{frames})"
        );
        if (scenario.Board is not null)
        {
            output.WriteLine($"  board: {PlainText.Of(scenario.Board)}");
        }

        Write(scenario.Checks);
        if (scenario.FaultsLine() is { } faults)
        {
            output.WriteLine($"  {faults}");
        }

        if (scenario.Passed && scenario.NotSeenLine() is { } notSeen)
        {
            output.WriteLine($"  {notSeen}");
        }

        foreach (string rule in scenario.BrokenRules)
        {
            errors.WriteLine(rule);
        }

        foreach (string note in scenario.Notes)
        {
            errors.WriteLine($"note: {PlainText.Of(note)}");
        }

        if (scenario.Error is { } error)
        {
            errors.WriteLine($"error: {error.Message}");
        }

        if (!scenario.Passed)
        {
            output.WriteLine($"  reproduce: {PlainText.Of(scenario.Reproduce)}");
        }

        output.WriteLine();
    }

    /// <summary>A line for each check, failures first, with the cause under any that did not pass.</summary>
    public void Write(IReadOnlyList<Verdict> checks)
    {
        ILookup<bool, Verdict> byRoutine = checks.ToLookup(check =>
            check is { Standing: true, Status: CheckStatus.Passed }
        );
        int width = byRoutine[false].Select(check => check.Name.Length).DefaultIfEmpty().Max();
        foreach (Verdict check in byRoutine[false].OrderBy(check => check.Status != CheckStatus.Failed))
        {
            output.WriteLine($"  {Label(check.Status)} {PlainText.Of(check.Name).PadRight(width)}  {check.Summary}");
            foreach (string line in check.Cause?.Split('\n') ?? [])
            {
                output.WriteLine($"       {PlainText.Of(line)}");
            }
        }

        if (byRoutine[true].Any())
        {
            output.WriteLine(
                $"  {Label(CheckStatus.Passed)} always checked: {string.Join(", ", byRoutine[true].Select(check => check.Name))}"
            );
        }
    }

    public void WriteTotals(SuiteResult result, string folder)
    {
        foreach (Sweep sweep in Sweep.AllOf(result))
        {
            output.WriteLine(
                $"{PlainText.Of(sweep.Name)}: {sweep.Passed} of {sweep.Runs} runs passed ({100.0 * sweep.Passed / sweep.Runs:0.#} %)"
            );
            foreach (SweepRow row in sweep.Rows.Where(row => row.Setting is not null && sweep.Passed < sweep.Runs))
            {
                string checks = row.Failed.Any() ? $" ({row.FailedChecks})" : "";
                output.WriteLine(
                    PlainText.Of($"  {row.Setting}: {row.Failed.Count()} of {row.Runs.Count} failed{checks}")
                );
            }

            WriteCaveats([.. sweep.Rows.SelectMany(row => row.Runs).Select(card => card.Run).Where(run => run.Passed)]);
        }

        int passed = result.Scenarios.Count(scenario => scenario.Passed);
        int skipped = result.Scenarios.Sum(scenario =>
            scenario.Checks.Count(check => check.Status == CheckStatus.Skipped)
        );
        string skips = skipped == 0 ? "" : $" ({skipped} {(skipped == 1 ? "check" : "checks")} skipped)";
        int unjudged = result.Scenarios.Count(scenario =>
            scenario.Error?.Kind is ErrorKind.Interrupted or ErrorKind.Internal
        );
        string rest = unjudged == 0 ? "" : $", {unjudged} without a verdict";
        output.WriteLine(
            $"Scenarios: {passed} passed, {result.Scenarios.Count - passed - unjudged} failed{rest}{skips}. Results are in {folder}"
        );
    }

    // Passing variants are not printed one by one, so what they have to say is said once here.
    private void WriteCaveats(ScenarioResult[] passed)
    {
        const int MostNotes = 5;
        string[] notSeen = [.. passed.SelectMany(run => run.NotSeen).Distinct()];
        if (passed.Length > 0 && (passed[0] with { NotSeen = notSeen }).NotSeenLine() is { } line)
        {
            output.WriteLine($"  {line}");
        }

        foreach (string note in passed.SelectMany(run => run.Notes).Distinct().Take(MostNotes))
        {
            errors.WriteLine($"note: {PlainText.Of(note)}");
        }
    }

    // Neither an interruption nor a bug of ours is the board's failure.
    private string LabelOf(ScenarioResult scenario) =>
        scenario.Error?.Kind switch
        {
            ErrorKind.Interrupted => "INTERRUPTED",
            ErrorKind.Internal => "ERROR",
            _ => Label(scenario.Passed ? CheckStatus.Passed : CheckStatus.Failed),
        };

    private string Label(CheckStatus status)
    {
        (string text, int colour) = status switch
        {
            CheckStatus.Passed => ("PASS", 32),
            CheckStatus.Failed => ("FAIL", 31),
            _ => ("SKIP", 33),
        };
        return usesColour ? $"\e[{colour}m{text}\e[0m" : text;
    }
}

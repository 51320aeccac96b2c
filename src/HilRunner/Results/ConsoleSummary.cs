using EmgHil.HilRunner.Commands;

namespace EmgHil.HilRunner.Results;

/// <summary>A result as text for people.</summary>
internal sealed class ConsoleSummary(Terminal terminal)
{
    public void Write(ScenarioResult scenario)
    {
        string frames = scenario.Measurements.TryGetValue("frames", out double count) ? $", {count} frames" : "";
        terminal.Out.WriteLine($"{Label(scenario.Passed ? CheckStatus.Passed : CheckStatus.Failed)} {Plain(scenario.Title())} ({Plain(scenario.File)}, seed {scenario.Seed}{frames})");
        if (scenario.Board is not null)
        {
            terminal.Out.WriteLine($"  board: {Plain(scenario.Board)}");
        }

        Write(scenario.Checks);
        foreach (string rule in scenario.BrokenRules)
        {
            terminal.Error.WriteLine(rule);
        }

        foreach (string note in scenario.Notes)
        {
            terminal.Error.WriteLine($"note: {Plain(note)}");
        }

        if (scenario.Error is { } error)
        {
            terminal.Error.WriteLine($"error: {error.Message}");
        }

        if (!scenario.Passed)
        {
            terminal.Out.WriteLine($"  reproduce: {Plain(scenario.Reproduce)}");
        }

        terminal.Out.WriteLine();
    }

    /// <summary>A line for each check, failures first, with the cause under any that did not pass.</summary>
    public void Write(IReadOnlyList<Verdict> checks)
    {
        ILookup<bool, Verdict> byRoutine = checks.ToLookup(check => check is { Standing: true, Status: CheckStatus.Passed });
        int width = byRoutine[false].Select(check => check.Name.Length).DefaultIfEmpty().Max();
        foreach (Verdict check in byRoutine[false].OrderBy(check => check.Status != CheckStatus.Failed))
        {
            terminal.Out.WriteLine($"  {Label(check.Status)} {Plain(check.Name).PadRight(width)}  {check.Summary}");
            foreach (string line in check.Cause?.Split('\n') ?? [])
            {
                terminal.Out.WriteLine($"       {Plain(line)}");
            }
        }

        if (byRoutine[true].Any())
        {
            terminal.Out.WriteLine($"  {Label(CheckStatus.Passed)} always checked: {string.Join(", ", byRoutine[true].Select(check => check.Name))}");
        }
    }

    public void WriteTotals(SuiteResult result, string folder)
    {
        foreach (IGrouping<string, ScenarioResult> runs in result.Scenarios.Where(s => s.Variant is not null).GroupBy(s => s.File))
        {
            int good = runs.Count(run => run.Passed);
            terminal.Out.WriteLine($"{Plain(runs.First().Name)}: {good} of {runs.Count()} runs passed ({100.0 * good / runs.Count():0.#} %)");
        }

        int passed = result.Scenarios.Count(scenario => scenario.Passed);
        int skipped = result.Scenarios.Sum(scenario => scenario.Checks.Count(check => check.Status == CheckStatus.Skipped));
        string skips = skipped == 0 ? "" : $" ({skipped} {(skipped == 1 ? "check" : "checks")} skipped)";
        terminal.Out.WriteLine($"Scenarios: {passed} passed, {result.Scenarios.Count - passed} failed{skips}. Results are in {folder}");
    }

    // A name must not be able to move the cursor or forge a line.
    public static string Plain(string text) => string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter));

    private string Label(CheckStatus status)
    {
        (string text, int colour) = status switch { CheckStatus.Passed => ("PASS", 32), CheckStatus.Failed => ("FAIL", 31), _ => ("SKIP", 33) };
        return terminal.UsesColour ? $"\e[{colour}m{text}\e[0m" : text;
    }
}

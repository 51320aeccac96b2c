using System.Text;
using EmgHil.Harness.Input;
using EmgHil.Harness.Results;

namespace EmgHil.Harness.Reports;

/// <summary>A result in Markdown, for the page of a GitHub Actions job.</summary>
internal static class JobSummary
{
    public const string Variable = "GITHUB_STEP_SUMMARY";

    // GitHub drops the whole of a step's summary if it is any longer.
    private const int MostBytes = 1 << 20;
    private const int MostFailures = 50,
        MostScenarios = 200;
    private const string Cut = "\nThe rest is in result.json.\n";

    /// <summary>Does nothing outside GitHub Actions. The results are stored by now, so trouble here is only a warning.</summary>
    public static void Append(SuiteResult result, IFeedback feedback)
    {
        if (Environment.GetEnvironmentVariable(Variable) is not { Length: > 0 } path)
        {
            return;
        }

        try
        {
            File.AppendAllText(path, Of(result, MostBytes - (File.Exists(path) ? new FileInfo(path).Length : 0)));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            feedback.Warn($"{Variable}: the job summary was not written. {error.Message}");
        }
    }

    /// <summary>As many whole blocks as there is room for.</summary>
    public static string Of(SuiteResult result, long bytes)
    {
        var text = new StringBuilder();
        foreach (string block in Blocks(result))
        {
            if ((bytes -= Encoding.UTF8.GetByteCount(block)) < Cut.Length)
            {
                return text.Length == 0 ? "" : text.Append(Cut).ToString();
            }

            text.Append(block);
        }

        return text.ToString();
    }

    private static IEnumerable<string> Blocks(SuiteResult result)
    {
        if (result.Scenarios is [{ Error: { Kind: ErrorKind.NoStream } nothing }])
        {
            yield return $"\n## emghil: {SuiteReport.Headline(result)}\n\n{Code(nothing.Message)}\n";
            yield break;
        }

        yield return $"\n## {(result.Passed ? "✅" : "❌")} emghil: {SuiteReport.Headline(result)}\n\n{SuiteReport.Totals(result)} The plots are in {SuiteReport.FileName}.\n";
        ScenarioResult[] failed = [.. result.Scenarios.Where(run => !run.Passed)];
        foreach (ScenarioResult run in failed.Take(MostFailures))
        {
            string rows = string.Concat(Finding.FailuresOf(run).Select(finding => Row(finding.Cells.Select(Cell))));
            yield return $"\n### {Code(run.Title())}\n\n{Header(Finding.Header)}{rows}\nReproduce: {Code(run.Reproduce)}\n";
        }

        IGrouping<string, ScenarioResult>[] scenarios = [.. result.Scenarios.GroupBy(run => $"{run.File}\n{run.Name}")];
        yield return $"\n{Header(["scenario", "runs", "passed", "failed"])}";
        foreach (IGrouping<string, ScenarioResult> runs in scenarios.Take(MostScenarios))
        {
            int passed = runs.Count(run => run.Passed);
            yield return Row([
                $"{(passed == runs.Count() ? "✅" : "❌")} {Cell(runs.First().Name)}",
                $"{runs.Count()}",
                $"{passed}",
                $"{runs.Count() - passed}",
            ]);
        }

        yield return failed.Length > MostFailures || scenarios.Length > MostScenarios ? Cut : "";
    }

    private static string Header(string[] names) => Row(names) + Row(names.Select(_ => "---"));

    private static string Row(IEnumerable<string> cells) => $"| {string.Join(" | ", cells)} |\n";

    private static string Cell(string text) => string.Join("<br>", text.Split('\n').Select(Code)).Replace("|", "\\|");

    // Backslashes would not do: GitHub makes links, mentions and emoji out of any text that is not code.
    private static string Code(string text)
    {
        string line = string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter)).Trim(),
            fence = "`";
        while (line.Contains(fence, StringComparison.Ordinal))
        {
            fence += "`";
        }

        return line.Length == 0 ? "" : $"{fence} {line} {fence}";
    }
}

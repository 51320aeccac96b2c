using System.Text;
using EmgHil.Harness.Results;
using EmgHil.Harness.Results.Parts;
using EmgHil.Harness.Runs.Suites;

namespace EmgHil.Harness.Reports;

/// <summary>A result as a report: the failures, then each run with its figures. Each has a share of 5 MB, and says what did not fit.</summary>
internal static class SuiteReport
{
    public const string FileName = "report.html";
    private const int MostFailureBytes = 500_000,
        MostFigureBytes = 3_200_000,
        MostRunBytes = 1_000_000,
        MostSweepBytes = 180_000;
    private const int MostFailuresListed = 50;

    public static string Headline(SuiteResult result)
    {
        int runs = result.Scenarios.Count,
            failed = result.Scenarios.Count(run => !run.Passed);
        return runs switch
        {
            0 => "Nothing was run",
            1 when result.Scenarios[0].Error?.Kind == ErrorKind.NoStream => "The run has no verdict",
            1 => failed == 0 ? "The run passed" : "The run failed",
            _ => failed == 0 ? $"All {runs} runs passed" : $"{failed} of {runs} runs failed",
        };
    }

    public static string Totals(SuiteResult result)
    {
        int Count(CheckStatus status) => result.Scenarios.Sum(run => run.Checks.Count(check => check.Status == status));
        string shard = result.Shard is { } share ? $"Shard {share.Index} of {share.Count}. " : "";
        return $"{shard}Checks: {Count(CheckStatus.Failed)} failed, {Count(CheckStatus.Passed)} passed, {Count(CheckStatus.Skipped)} skipped.";
    }

    public static ReportPage Of(SuiteResult result)
    {
        RunCard[] cards =
        [
            .. result
                .Scenarios.Select((run, index) => new RunCard(run, index))
                .OrderBy(card => FigureQuota.RankOf(card.Run, card.Index)),
        ];
        List<Part> runs = Runs(cards);
        RunCard[] failed = [.. cards.Where(card => card.Run.Status() == CheckStatus.Failed)];
        List<Part> failures = Fitting(
            failed.Take(MostFailuresListed).Select((card, place) => new FailureCard(card, HasCard: place < runs.Count)),
            MostFailureBytes
        );

        List<Part> parts = [];
        HashSet<int> listed = [.. cards.Take(runs.Count).Select(card => card.Index)];
        if (Sweep.AllOf(result).ToArray() is [_, ..] sweeps)
        {
            List<Part> grids = Fitting(
                sweeps.OrderBy(sweep => sweep.Passed == sweep.Runs).Select(sweep => new SweepGrid(sweep, listed)),
                MostSweepBytes
            );
            parts.AddRange([new Heading("Sweeps"), .. grids, .. Rest(sweeps.Length - grids.Count, "sweeps")]);
        }

        if (failed.Length > 0)
        {
            parts.AddRange([
                new Heading("Failures"),
                .. failures,
                .. Rest(failed.Length - failures.Count, "failed runs"),
            ]);
        }

        parts.AddRange([new Heading("Runs"), .. runs, .. Rest(cards.Length - runs.Count, "runs")]);
        return new ReportPage(Headline(result), Totals(result), parts)
        {
            Passed = result.Scenarios is [{ Error.Kind: ErrorKind.NoStream }] ? null : result.Passed,
        };
    }

    private static List<Part> Runs(RunCard[] cards)
    {
        List<Part> figures = Fitting(
            cards.Take(FigureQuota.MostRuns).Select(card => new Group(card.Run.Figures)),
            MostFigureBytes
        );
        int listed = Fitting(cards, MostRunBytes).Count;
        return
        [
            .. cards
                .Take(listed)
                .Select(
                    (card, place) =>
                        card with
                        {
                            IsOpen = place == 0 || (!card.Run.Passed && place < figures.Count),
                            Figures = place < figures.Count ? figures[place] : null,
                        }
                ),
        ];
    }

    private static List<Part> Fitting(IEnumerable<Part> parts, int bytes) =>
        [
            .. parts
                .Select(part => new Rendered(part))
                .TakeWhile(part => (bytes -= Encoding.UTF8.GetByteCount(part.Markup)) >= 0),
        ];

    private static Part[] Rest(int count, string what) =>
        count == 0 ? [] : [new Paragraph($"{count} more {what} are in {ResultFiles.JsonName}.")];

    private sealed record Group(IReadOnlyList<Part> Parts) : Part
    {
        public override void Write(Html html) => html.Add($"{Parts}");
    }

    private sealed record Heading(string Text) : Part
    {
        public override void Write(Html html) => html.Add($"<h2>{Text}</h2>\n");
    }
}

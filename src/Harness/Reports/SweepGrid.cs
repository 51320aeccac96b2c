using EmgHil.Harness.Results.Parts;

namespace EmgHil.Harness.Reports;

/// <summary>A sweep as a grid of settings by seeds.</summary>
/// <param name="Sweep">Its runs.</param>
/// <param name="Listed">The runs, by index, that have a card to link to.</param>
internal sealed record SweepGrid(Sweep Sweep, IReadOnlySet<int> Listed) : Part
{
    private const int MostRows = 100,
        MostCells = 1500;

    public override void Write(Html html)
    {
        // Where not all fit, those that failed are the ones to see.
        SweepRow[] rows =
        [
            .. Sweep.Rows.Count <= MostRows ? Sweep.Rows : Sweep.Rows.OrderBy(row => !row.Failed.Any()).Take(MostRows),
        ];
        int cellsInRow = MostCells / rows.Length;
        html.Add(
            $"<figure class=\"card\"><figcaption>{Sweep.Name}: {Sweep.Passed} of {Sweep.Runs} runs passed</figcaption>"
        );
        html.Add(
            $"<table class=\"sweep\"><tr><th>setting</th><th>failed</th><th>seeds</th><th>what failed</th></tr>\n"
        );
        foreach (SweepRow row in rows)
        {
            html.Add(
                $"<tr><td><code>{row.Setting ?? "as written"}</code></td><td>{row.Failed.Count()} of {row.Runs.Count}</td><td class=\"seeds\">"
            );
            foreach (
                RunCard card in row.Runs.Count <= cellsInRow
                    ? row.Runs
                    : row.Runs.OrderBy(card => card.Run.Passed).Take(cellsInRow)
            )
            {
                WriteCell(html, card);
            }

            html.Add(
                $"{(row.Runs.Count > cellsInRow ? $" and {row.Runs.Count - cellsInRow} more" : "")}</td><td class=\"aside\">{row.FailedChecks}</td></tr>\n"
            );
        }

        html.Add(
            $"</table>{(rows.Length < Sweep.Rows.Count ? $"{Sweep.Rows.Count - rows.Length} more settings are in {ResultFiles.JsonName}." : "")}</figure>\n"
        );
    }

    private void WriteCell(Html html, RunCard card)
    {
        string style = card.Run.Passed ? "passed" : "failed";
        if (Listed.Contains(card.Index))
        {
            html.Add($"<a class=\"{style}\" href=\"#{card.Anchor}\">{card.Run.Seed}</a>");
        }
        else
        {
            html.Add($"<a class=\"{style}\">{card.Run.Seed}</a>");
        }
    }
}

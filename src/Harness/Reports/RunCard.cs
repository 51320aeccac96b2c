using EmgHil.Harness.Results;
using EmgHil.Harness.Results.Parts;
using EmgHil.Harness.Runs.Suites;

namespace EmgHil.Harness.Reports;

/// <summary>All about one run, folded behind its name.</summary>
/// <param name="Run">Its result.</param>
/// <param name="Index">Its place in the suite, from 0.</param>
internal sealed record RunCard(ScenarioResult Run, int Index) : Part
{
    private static readonly Dictionary<string, Measurement> Known = Measured.All.ToDictionary(measurement =>
        measurement.Name
    );

    public bool IsOpen { get; init; }

    /// <summary>Null if there was no room for them.</summary>
    public Part? Figures { get; init; }

    public string Anchor => $"run-{Index + 1}";

    public string Origin =>
        $"{(Run.File.Length > 0 ? $"{Run.File}, " : "")}seed {Run.Seed}{(Run.Board is null ? "" : $", on {Run.Board}")}";

    public override void Write(Html html)
    {
        html.Add($"<details class=\"card run\"{(IsOpen ? " open" : "")}><summary>");
        Badge(html, Run.Status());
        html.Add(
            $"<h3>{Run.Title()}</h3> <span class=\"aside\">{Origin}</span></summary><div class=\"parts\" id=\"{Anchor}\">\n"
        );
        (
            Figures
            ?? new Paragraph($"The report had no room for this run's plots. To see them, run it alone: {Run.Reproduce}")
        ).Write(html);
        if (Figures is not null && WhyNoPlots() is { } why)
        {
            new Paragraph($"There is no plot of the signal: {why}.").Write(html);
        }

        if (Run.Checks.Count > 0)
        {
            WriteChecks(html);
        }

        if (Run.Faults.Count > 0)
        {
            new Paragraph($"Faults: {string.Join("; ", Run.Faults)}.").Write(html);
        }

        if (Run.NotSeen.Count > 0)
        {
            new Paragraph($"Not seen: {string.Join("; ", Run.NotSeen)}.").Write(html);
        }

        if (Run.Measurements.Count > 0)
        {
            new Table(
                "All measurements",
                ["measurement", "value"],
                [.. Run.Measurements.Select(taken => (string[])[taken.Key, Format(taken.Key, taken.Value)])]
            )
            {
                IsProse = true,
                IsFolded = true,
            }.Write(html);
        }

        string[] remarks =
        [
            .. Run.BrokenRules.Select(rule => $"Broken rule, {rule}"),
            .. Run.Notes.Select(note => $"Note: {note}"),
        ];
        if (remarks.Length > 0)
        {
            new Paragraph(string.Join('\n', remarks)).Write(html);
        }

        html.Add($"</div></details>\n");
    }

    private string Format(string name, double value) =>
        Known.TryGetValue(name.Split('.')[0], out Measurement? measurement)
            ? measurement.Unit.Format(value)
            : Run.Checks.FirstOrDefault(check => check.Name == name)?.Found ?? $"{value:G4}";

    private string? WhyNoPlots() =>
        Run switch
        {
            _ when Run.Figures.OfType<Timeline>().Any() => null,
            { Error: not null } => "the run was not carried out to its end",
            { Firmware: not null } => "nothing that the firmware sends is decoded. Give its protocol in a scenario",
            _ when !Run.Reproduce.StartsWith("emghil run", StringComparison.Ordinal) => "this command plays none",
            _ when !Run.Measurements.ContainsKey(Measured.Frames.Name) => "the board failed before its stream began",
            _ =>
                $"plots are kept for {FigureQuota.MostRuns} runs of a suite, and result.json holds none. Run it alone: {Run.Reproduce}",
        };

    private static void Badge(Html html, CheckStatus status)
    {
        (string style, string text) = status switch
        {
            CheckStatus.Passed => ("passed", "PASS"),
            CheckStatus.Failed => ("failed", "FAIL"),
            _ => ("skipped", "SKIP"),
        };
        html.Add($"<span class=\"badge {style}\">{text}</span>");
    }

    private void WriteChecks(Html html)
    {
        html.Add(
            $"<figure class=\"wide\"><figcaption>Checks</figcaption><div class=\"scroll\"><table class=\"checks\"><tr><th>check</th><th>value</th><th>limit</th><th></th></tr>\n"
        );
        foreach (Verdict check in Run.Checks.OrderBy(check => check.Status != CheckStatus.Failed))
        {
            var finding = Finding.Of(check);
            html.Add($"<tr><td>");
            Badge(html, check.Status);
            html.Add(
                $"{finding.Check}</td><td>{finding.Value}</td><td>{finding.Limit}</td><td class=\"cause aside\">{check.Cause ?? (check.Standing ? "always checked" : "")}</td></tr>\n"
            );
        }

        html.Add($"</table></div></figure>\n");
    }
}

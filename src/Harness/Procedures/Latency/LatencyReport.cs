using System.Text.Json.Nodes;
using EmgHil.Harness.Input;
using EmgHil.Harness.Results;
using EmgHil.Harness.Results.Parts;
using HdrHistogram;

namespace EmgHil.Harness.Procedures.Latency;

/// <summary>What <c>latency</c> found, as text, JSON or a page.</summary>
/// <param name="Name">The scenario's.</param>
/// <param name="Result">In real time.</param>
/// <param name="WarmUpSeconds">How much of it is shown apart.</param>
/// <param name="Wearer">Null without a classifier.</param>
internal sealed record LatencyReport(string Name, LatencyResult Result, double WarmUpSeconds, WearerDelay? Wearer)
{
    private const int Version = 1;
    private static readonly (string Name, double Percent)[] Percentiles =
    [
        ("p50", 50),
        ("p99", 99),
        ("p99.9", 99.9),
        ("max", 100),
    ];

    private IEnumerable<TextTable> StageTables =>
        [
            StageTable("Latency in ms", stage => stage.Steady),
            StageTable($"Warm-up, the first {Unit.Seconds.Format(WarmUpSeconds)}", stage => stage.WarmUp),
        ];

    private string[] Notes =>
        [
            $"{Result.LostFrames} frames were lost, and {Result.InvalidWindows} windows were invalid. Each counts until the host knew of it.",
            Result.IsExact
                ? "Times are counted from when the chip finished each sample."
                : $"Due times are estimated from the quickest frames, at {Result.RateHz:0.00} samples/s, so the link's least delay is not included.",
        ];

    public void Print(TextWriter output)
    {
        output.WriteLine(Name);
        output.WriteLine($"board: {Result.Board}");
        foreach (TextTable table in StageTables)
        {
            table.WriteTo(output);
        }

        output.WriteLine();
        Array.ForEach(Notes, output.WriteLine);
        if (Wearer is not null)
        {
            WearerTable(Wearer).WriteTo(output);
            output.WriteLine(Judgement(Wearer));
        }
    }

    public JsonObject ToJson() =>
        new()
        {
            ["version"] = Version,
            ["name"] = Name,
            ["board"] = Result.Board,
            ["rate"] = Result.RateHz,
            ["due_times"] = Result.IsExact ? "exact" : "estimated",
            ["lost_frames"] = Result.LostFrames,
            ["invalid_windows"] = Result.InvalidWindows,
            ["stages"] = StagesJson(stage => stage.Steady),
            ["warm_up"] = new JsonObject
            {
                ["seconds"] = WarmUpSeconds,
                ["stages"] = StagesJson(stage => stage.WarmUp),
            },
            ["wearer"] = Wearer is null
                ? null
                : new JsonObject
                {
                    ["decision_delay"] = Wearer.Longest.Value,
                    ["mean_decision_delay"] = Json.Figure(Wearer.MeanSeconds),
                    ["budget"] = WearerDelay.BudgetSeconds,
                    ["within_budget"] = Wearer.Longest.Status == CheckStatus.Passed,
                    ["cause"] = Wearer.Longest.Cause,
                    ["parts"] = new JsonObject(
                        Wearer.Parts.Select(part => KeyValuePair.Create(part.Name, Json.Figure(part.Seconds)))
                    ),
                },
        };

    public ReportPage ToPage()
    {
        // The host's own stages would be a flat line on the link's scale.
        IReadOnlyList<Stage> stages = Result.Stages;
        Plot[] plots =
        [
            PlotOf("Link, and the whole", [stages[0], stages[^1]]),
            PlotOf("The host's stages", stages.Skip(1).SkipLast(1)),
        ];
        var realTime = new Chapter(
            "From sample to decision",
            [.. plots, .. StageTables.Select(Table.Of), .. Notes.Select(note => new Paragraph(note))]
        );
        Chapter[] wearer = Wearer is null
            ? []
            :
            [
                new Chapter(
                    "From movement to decision",
                    Table.Of(WearerTable(Wearer)),
                    new Paragraph(Judgement(Wearer))
                ),
            ];
        return new ReportPage($"Latency: {Name}", Result.Board, [realTime, .. wearer]);
    }

    private static Plot PlotOf(string title, IEnumerable<Stage> stages)
    {
        // Evenly spaced on the plot's axis, which gives each further nine the same width.
        double[] percentiles = [.. Enumerable.Range(0, 81).Select(step => 100 * (1 - Math.Pow(10, -step / 20.0)))];
        Series CurveOf(Stage stage) =>
            new(
                stage.Name,
                percentiles,
                [.. percentiles.Select(percent => 1e3 * Stage.SecondsAt(stage.Steady, percent))]
            );
        return Plot.OfPercentiles(
            title,
            new Axis("latency, ms") { Min = 0 },
            [.. stages.Where(stage => stage.Steady.TotalCount > 0).Select(CurveOf)]
        );
    }

    private static string Milliseconds(double seconds, string format) => TextTable.Number(seconds * 1e3, format);

    private static TextTable WearerTable(WearerDelay wearer)
    {
        string[] meanings =
        [
            $"half of {Unit.Seconds.Format(wearer.WindowSeconds)}",
            $"half of {Unit.Seconds.Format(wearer.StepSeconds)}",
            $"a majority of {wearer.Vote}",
            "group delay",
            "muscle, link and classifier",
        ];
        (string Name, double Seconds)[] rows =
        [
            .. wearer.Parts.Zip(meanings, (part, meaning) => ($"{part.Name}: {meaning}", part.Seconds)),
            ("mean", wearer.MeanSeconds),
            ("longest", wearer.Longest.Value ?? double.NaN),
            ("budget", WearerDelay.BudgetSeconds),
        ];
        return new TextTable(
            "The wearer's delay, from onset to the first right decision, in virtual time",
            ["part", "ms"],
            [.. rows.Select(row => (string[])[row.Name, Milliseconds(row.Seconds, "0.0")])]
        );
    }

    private static string Judgement(WearerDelay wearer) =>
        wearer.Longest switch
        {
            { Status: CheckStatus.Passed } => "Within the budget.",
            { Value: null } => $"Not measured: {wearer.Longest.Cause}.",
            _ => $"Over the budget: {wearer.Longest.Cause}.",
        };

    private TextTable StageTable(string title, Func<Stage, LongHistogram> times) =>
        new(
            title,
            ["stage", .. Percentiles.Select(column => column.Name), "count"],
            [
                .. Result.Stages.Select(stage =>
                    (string[])
                        [
                            stage.Name,
                            .. Percentiles.Select(column =>
                                Milliseconds(Stage.SecondsAt(times(stage), column.Percent), "0.000")
                            ),
                            $"{times(stage).TotalCount}",
                        ]
                ),
            ]
        );

    private JsonObject StagesJson(Func<Stage, LongHistogram> times) =>
        new(
            Result.Stages.Select(stage =>
                KeyValuePair.Create<string, JsonNode?>(
                    stage.Name.Replace(' ', '_'),
                    new JsonObject(
                        Percentiles.Select(column =>
                            KeyValuePair.Create(column.Name, Json.Figure(Stage.SecondsAt(times(stage), column.Percent)))
                        )
                    )
                    {
                        ["count"] = times(stage).TotalCount,
                    }
                )
            )
        );
}

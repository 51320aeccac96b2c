using System.Text.Json;
using System.Text.Json.Nodes;
using EmgHil.Harness.Input;
using EmgHil.Harness.Results;

namespace EmgHil.Harness.Procedures.Comparing;

/// <summary>Comparisons as tables for people, or as JSON.</summary>
internal static class ComparisonReport
{
    private const int JsonVersion = 1;

    public static void WriteText(IReadOnlyList<Comparison> comparisons, TextWriter output)
    {
        foreach (Comparison comparison in comparisons)
        {
            string title = PlainText.Of(
                $"{(comparison.Differences == 0 ? "SAME" : "DIFFERENT")} {comparison.Title}{Colon(comparison.Problem)}"
            );
            if (comparison.Values.Count == 0)
            {
                output.WriteLine($"{Environment.NewLine}{title}");
                continue;
            }

            string[] heading = [title, Describe("A", comparison.A!), Describe("B", comparison.B!)];
            IReadOnlyList<string>[] rows =
            [
                .. comparison.Values.OrderBy(value => value.Agreement != Agreement.Different).Select(Row),
            ];
            new TextTable(
                string.Join(Environment.NewLine, heading),
                ["measurement", "A", "B", "B - A", "allowed", ""],
                rows
            ).WriteTo(output);
        }

        output.WriteLine();
        output.WriteLine(
            $"Measurements: {comparisons.Sum(one => one.Count(Agreement.Same))} agree, {comparisons.Sum(one => one.Count(Agreement.Different))} differ, "
                + $"{comparisons.Sum(one => one.Count(Agreement.NotCompared))} not compared. Scenarios: {comparisons.Count(one => one.Differences > 0)} of {comparisons.Count} differ."
        );
    }

    public static void WriteJson(IReadOnlyList<Comparison> comparisons, TextWriter output) =>
        Json.Print(
            new JsonObject
            {
                ["version"] = JsonVersion,
                ["differences"] = comparisons.Sum(comparison => comparison.Differences),
                ["scenarios"] = Json.List(comparisons, comparison => new JsonObject
                {
                    ["name"] = comparison.Title,
                    ["problem"] = comparison.Problem,
                    ["measurements"] = Json.List(comparison.Values, value => new JsonObject
                    {
                        ["name"] = value.Name,
                        ["a"] = Json.Figure(value.A ?? double.NaN),
                        ["b"] = Json.Figure(value.B ?? double.NaN),
                        ["allowed"] = Json.Figure(value.Allowance ?? double.NaN),
                        ["outcome"] = JsonNamingPolicy.SnakeCaseLower.ConvertName($"{value.Agreement}"),
                        ["remark"] = value.Remark,
                    }),
                }),
            },
            output
        );

    private static string Colon(string? text) => string.IsNullOrEmpty(text) ? "" : $": {text}";

    private static string Describe(string side, ScenarioResult run) =>
        PlainText.Of(
            $"  {side}: {(run.Passed ? "passed" : "failed")}, seed {run.Seed}, {run.Board ?? "simulated board"}"
        );

    private static string[] Row(ComparedValue value)
    {
        Unit unit = Tolerances.UnitOf(value.Name);
        string Show(double? number) => number is { } known ? unit.Format(known) : "-";
        string outcome = value.Agreement == Agreement.Different ? $"DIFFERS{Colon(value.Remark)}" : value.Remark;
        return
        [
            PlainText.Of(value.Name),
            Show(value.A),
            Show(value.B),
            Show(value.B - value.A),
            Show(value.Allowance),
            outcome,
        ];
    }
}

namespace EmgHil.Benchmarks;

/// <summary>Prints rows as Markdown as they come, beside a stored run if there is one.</summary>
internal sealed class Table(Results? stored)
{
    // A row has got worse when its lead over the baseline shrinks to this share. Leads, unlike times, can be compared between machines.
    private const double WorseBelow = 0.8;

    public void PrintRowHeading() =>
        PrintHeading("work", "per", "emghil", "baseline", "ratio", "target", "same values", "allocated");

    public void PrintFigureHeading() => PrintHeading("figure", "emghil", "target", "from");

    public void Print(Row row) =>
        Print([
            row.Name,
            row.Per,
            Time(row.Seconds),
            Time(row.BaselineSeconds),
            $"{row.Ratio:0.0} x",
            $"{row.TargetRatio} x{(row.Ratio >= row.TargetRatio ? "" : " MISSED")}",
            $"{Math.Floor(row.Agreement * 1000) / 10} %{(row.Agrees ? "" : " DIFFER")}",
            row.AllocatedBytes is { } bytes ? $"{bytes} B" : "",
            .. Comparison(Change(row)),
        ]);

    public void Print(Figure figure) =>
        Print([
            figure.Name,
            $"{figure.Value.ToString(figure.Value < 10 ? "0.##" : "0")} {figure.Unit}",
            figure.Target is null
                ? ""
                : $"{(figure.LessIsBetter ? "at most" : "at least")} {figure.Target}{(figure.IsMissed ? " MISSED" : "")}",
            figure.From,
            .. Comparison(Change(figure)),
        ]);

    public bool HasGotWorse(Row row) => Change(row) < WorseBelow;

    public bool HasGotWorse(Figure figure) => Change(figure) < WorseBelow;

    private static void Print(string[] cells) =>
        Console.WriteLine(
            $"| {string.Join(" | ", cells.Select((cell, column) => cell.PadRight(column < 2 ? 16 : 11)))} |"
        );

    public static string Time(double seconds) =>
        seconds switch
        {
            < 0.9995e-6 => $"{seconds * 1e9:G3} ns",
            < 0.9995e-3 => $"{seconds * 1e6:G3} us",
            < 0.9995 => $"{seconds * 1e3:G3} ms",
            _ => $"{seconds:G3} s",
        };

    private double? Change(Row row) => row.Ratio / stored?.Rows.Find(earlier => earlier.Name == row.Name)?.Ratio;

    private double? Change(Figure figure) =>
        stored?.Figures.Find(earlier => earlier.Name == figure.Name)?.Value is not { } before ? null
        : before == figure.Value ? 1
        : figure.LessIsBetter ? before / figure.Value
        : figure.Value / before;

    private string[] Comparison(double? change) =>
        stored is null ? [] : [$"{change:0.00}{(change < WorseBelow ? " WORSE" : "")}"];

    private void PrintHeading(params string[] headings)
    {
        headings = stored is null ? headings : [.. headings, "gain on stored"];
        Console.WriteLine();
        Print(headings);
        Print([.. headings.Select(_ => "---")]);
    }
}

namespace EmgHil.Benchmarks;

/// <summary>Prints rows as Markdown as they come, beside a stored run if there is one.</summary>
internal sealed class Table(Results? stored)
{
    // A row has got worse when its lead over the baseline shrinks to this share. Leads, unlike times, can be compared between machines.
    private const double WorseBelow = 0.8;

    public void PrintHeading()
    {
        string[] headings = ["work", "per", "emghil", "baseline", "ratio", "target", "same values", "allocated", .. stored is null ? [] : (string[])["ratio / stored"]];
        Print(headings);
        Print([.. headings.Select(_ => "---")]);
    }

    public void Print(Row row) => Print(
    [
        row.Name,
        row.Per,
        Time(row.Seconds),
        Time(row.BaselineSeconds),
        $"{row.Ratio:0.0} x",
        $"{row.TargetRatio} x{(row.Ratio >= row.TargetRatio ? "" : " MISSED")}",
        $"{Math.Floor(row.Agreement * 1000) / 10} %{(row.Agrees ? "" : " DIFFER")}",
        row.AllocatedBytes is { } bytes ? $"{bytes} B" : "",
        .. stored is null ? [] : (string[])[$"{Change(row):0.00}{(HasGotWorse(row) ? " WORSE" : "")}"],
    ]);

    public bool HasGotWorse(Row row) => Change(row) < WorseBelow;

    private static void Print(string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells.Select((cell, column) => cell.PadRight(column < 2 ? 14 : 11)))} |");

    private static string Time(double seconds) => seconds switch
    {
        < 0.9995e-6 => $"{seconds * 1e9:G3} ns",
        < 0.9995e-3 => $"{seconds * 1e6:G3} us",
        < 0.9995 => $"{seconds * 1e3:G3} ms",
        _ => $"{seconds:G3} s",
    };

    private double? Change(Row row) => row.Ratio / stored?.Rows.Find(earlier => earlier.Name == row.Name)?.Ratio;
}

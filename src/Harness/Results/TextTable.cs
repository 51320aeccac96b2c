namespace EmgHil.Harness.Results;

/// <summary>A titled table for the console: names on the left, figures aligned on the right.</summary>
internal sealed record TextTable(string Title, IReadOnlyList<string> Header, IReadOnlyList<IReadOnlyList<string>> Rows)
{
    /// <summary>The cells hold words, and so are aligned on the left.</summary>
    public bool IsProse { get; init; }

    public static string Percent(double share) => Number(share * 100, "0.0");

    public static string Number(double value, string format) =>
        double.IsNaN(value) ? "-"
        : double.IsInfinity(value) ? "inf"
        : value.ToString(format);

    public static string Chance(double p) => p < 0.001 ? "<0.001" : Number(p, "0.000");

    public void WriteTo(TextWriter output)
    {
        IReadOnlyList<string>[] lines = [Header, .. Rows];
        int[] widths = [.. Header.Select((_, column) => lines.Max(line => line[column].Length))];
        output.WriteLine();
        output.WriteLine(Title);
        foreach (IReadOnlyList<string> line in lines)
        {
            output.WriteLine(
                string.Concat(
                        line.Select(
                            (cell, column) =>
                                "  "
                                + (column == 0 || IsProse ? cell.PadRight(widths[0]) : cell.PadLeft(widths[column]))
                        )
                    )
                    .TrimEnd()
            );
        }
    }
}

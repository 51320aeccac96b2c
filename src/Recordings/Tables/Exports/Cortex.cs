namespace EmgHil.Recordings.Tables.Exports;

/// <summary>The .anc files of Motion Analysis's Cortex: rows of names, rates and ranges, then a time and the converter's counts.</summary>
internal static class Cortex
{
    public const string LastRowOfHeader = "Range";

    public static bool Describe(TableLayout table, string[] titles)
    {
        if (!titles[0].StartsWith("File_Type:", StringComparison.Ordinal))
        {
            return false;
        }

        string[] names = table.Header.RowHeaded("Name");
        if (names.Length != table.Columns.Length)
        {
            throw Problem.In(
                table.Path,
                $"this is a Cortex file, but its row 'Name' does not name each of its {table.Columns.Length - 1} channels. Export it again."
            );
        }

        // The ranges are the converter's. The amplifier's gain is not in the file, so the values stay counts.
        table.Columns[0].Head("time (s)");
        foreach (Column column in table.Columns.Skip(1))
        {
            column.Head(names[column.Index]);
        }

        // The row of rates is rounded to whole numbers.
        string[] precise = table.Header.RowHeaded("BitDepth:");
        table.RateHz = ToolExport.Number(precise.ElementAtOrDefault(3) ?? "");
        return true;
    }
}

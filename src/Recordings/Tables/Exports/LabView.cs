namespace EmgHil.Recordings.Tables.Exports;

/// <summary>LabVIEW's .lvm files. Each channel's unit and step stand above its column; the time is in every X_Value column, or in none.</summary>
internal static class LabView
{
    public static bool Describe(TableLayout table, string[] titles)
    {
        if (!titles[0].StartsWith("LabVIEW Measurement", StringComparison.Ordinal))
        {
            return false;
        }

        string[] units = table.Header.RowHeaded("Y_Unit_Label");
        string[] steps = table.Header.RowHeaded("Delta_X");
        foreach (Column column in table.Columns)
        {
            if (column.Heading == "X_Value")
            {
                column.Head("time (s)");
            }
            else if (column.Index > 0)
            {
                column.Head(column.Heading, units.ElementAtOrDefault(column.Index) ?? "");
            }
        }

        // The step has only six decimals, so the times are better where there are any.
        if (table.Columns[0].Sample.Count == 0 && table.Options.RateHz is null)
        {
            table.RateHz = 1 / ToolExport.Number(steps.ElementAtOrDefault(1) ?? "");
        }

        return true;
    }
}

using EmgHil.Recordings.Text;

namespace EmgHil.Recordings.Tables;

/// <summary>Says what is wrong with a row.</summary>
internal static class RowProblems
{
    public static InvalidDataException BadCell(TableLayout table, Row row, Column column, long line)
    {
        string place = Problem.Line(table.Path, line),
            text = row.Text(column.Index);
        string where = FormattableString.Invariant($"column {column.Index + 1} ({Problem.Quote(column.Name)})");
        string fix =
            column.Role != Role.Channel
                ? "Correct it, or remove the row."
                : $"Fill it in, leave the channel out with {table.Options.Spell("channels", "NAME")}, or use {table.Options.Spell("allow-gaps")} to treat the row as a gap.";
        if (text.Length == 0)
        {
            return row.FullCount <= column.Index && column.Sample.Count > 0
                ? Problem.In(place, $"this row is cut short: it ends before {where}. {fix}")
                : Problem.In(place, $"the cell in {where} is empty. {fix}");
        }

        if (Cell.IsMissingMark(row[column.Index]))
        {
            return Problem.In(place, $"{where} holds {Problem.Quote(text)} in place of a number. {fix}");
        }

        string mark = column.Notation == Notation.DecimalComma ? "comma" : "point";
        string advice =
            column.Notation == Notation.Clock ? "Write it like 13:05:59.250."
            : column.Notation == Notation.HexCode ? "The other cells are 24-bit hexadecimal codes."
            : $"Write it with a decimal {mark} like the other cells, any minus sign in front, and no unit or thousands separator.";
        return Problem.In(place, $"{Problem.Quote(text)} in {where} is not a number. {advice}");
    }

    public static InvalidDataException TooWide(TableLayout table, Row row, long line) =>
        Problem.In(
            Problem.Line(table.Path, line),
            $"this row has {row.Count} cells, and the table has {table.Columns.Length} columns. Two rows may have run together, or a number may hold the separator. Correct or remove it."
        );
}

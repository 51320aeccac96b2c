using EmgHil.Recordings.Text;
using EmgHil.Recordings.Timing;

namespace EmgHil.Recordings.Tables;

/// <summary>Tells from their values which columns without a name are counters, clocks and status words.</summary>
internal static class UnnamedColumns
{
    private const int FewestRows = 8;

    public static void Describe(TableLayout table)
    {
        Column[] unnamed =
        [
            .. table.Columns.Where(column =>
                column is { Role: Role.Channel, IsBiopotential: true, Name: "", Unit: null, Sample.Count: > 0 }
            ),
        ];
        if (unnamed.Length == table.Columns.Length && DescribeBrainFlow(table))
        {
            return;
        }

        // A first column under a name that we do not know can still be seen to count.
        if (
            table.Columns is [{ Role: Role.Channel, Unit: null, Name.Length: > 0, Sample.Count: >= 100 } first, _, ..]
            && table.Columns.All(column => column.Role == Role.Channel)
            && (Counts(table, first) || ChannelValues.Rises(first.Sample))
        )
        {
            unnamed = [first, .. unnamed];
        }

        foreach (Column column in unnamed)
        {
            bool othersRemain =
                table.Columns.Count(other => other is { Role: Role.Channel, IsBiopotential: true, Sample.Count: > 0 })
                > 1;
            string? taken = othersRemain ? FindRole(table, column) : null;
            if (taken is not null && !(column.Role == Role.Counter && table.Header.Names is ["", ..]))
            {
                table.Options.Tell(
                    table.Path,
                    $"took column {column.Index + 1} for {taken}, not a channel. If it is one, head it with a name and a unit, like TA_uV."
                );
            }
        }

        Column[] codes =
        [
            .. unnamed.Where(column =>
                column is { Role: Role.Channel, IsBiopotential: true, Notation: Notation.DecimalPoint }
            ),
        ];
        if (
            Array.Exists(codes, column => column.Sample.Max() > Column.CodeRange * 15 / 16)
            && codes.All(column =>
                column.Sample.TrueForAll(value => double.IsInteger(value) && value is >= 0 and < Column.CodeRange)
            )
        )
        {
            Array.ForEach(codes, column => column.Notation = Notation.UnsignedCode);
            table.Options.Tell(
                table.Path,
                $"read the values as 24-bit codes printed without a sign, so that 16777215 is -1. If they are not, give the columns names."
            );
        }
    }

    private static string? FindRole(TableLayout table, Column column)
    {
        List<double> values = column.Sample;
        if (Counts(table, column))
        {
            column.Role = Role.Counter;
            return "a counter";
        }

        if (IsUnixTime(column) || (column.Index == 0 && ChannelValues.Rises(values)))
        {
            column.Role = Role.Time;
            return "the time";
        }

        // The chip's status word starts with the bits 1100, and its lead-off and GPIO bits seldom change.
        if (
            column.Index < 3
            && values.TrueForAll(value => double.IsInteger(value) && (((long)value >> 20) is 0xC or -4))
            && values.Distinct().Count() <= 1 + (values.Count / 50)
        )
        {
            column.LeaveOut("the chip's status word");
            return "the status word";
        }

        return null;
    }

    private static bool Counts(TableLayout table, Column column)
    {
        // In a log of hexadecimal codes the counter is often decimal.
        if (
            column is { Index: 0, Notation: Notation.HexCode }
            && table.SampleRows().All(row => Cell.TryNumber(row[0], (byte)'.', 0, out _))
        )
        {
            List<double> decimals =
            [
                .. table.SampleRows().Select(row => Cell.TryNumber(row[0], (byte)'.', 0, out double value) ? value : 0),
            ];
            if (SampleCounter.Learn(decimals) is { CountsByOne: true })
            {
                column.Notation = Notation.DecimalPoint;
                column.Sample.Clear();
                column.Sample.AddRange(decimals);
            }
        }

        // pandas leaves the heading of its index blank.
        return (column.Sample.Count >= FewestRows || (column.Index == 0 && table.Header.Names is ["", ..]))
            && SampleCounter.Learn(column.Sample) is { CountsByOne: true };
    }

    private static bool IsUnixTime(Column column) =>
        column.Sample.Count > 1
        && column.Sample[^1] >= column.Sample[0]
        && column.Sample.TrueForAll(time => TimeColumn.UnixUnit(time) is not null);

    // BrainFlow writes every row of a board's data with no header: package number, biopotentials, other sensors, Unix time, marker.
    private static bool DescribeBrainFlow(TableLayout table)
    {
        int time = Array.FindLastIndex(table.Columns, IsUnixTime);
        (string board, int first, int count) = time switch
        {
            13 => ("Ganglion", 1, 4),
            17 => ("Unicorn", 0, 8),
            22 => ("Cyton", 1, 8),
            30 => ("Cyton with Daisy", 1, 16),
            _ => ("", 0, 0),
        };
        if (
            count == 0
            || time < table.Columns.Length - 2
            || (first == 1 && !table.Columns[0].Sample.TrueForAll(double.IsInteger))
        )
        {
            return false;
        }

        foreach (Column column in table.Columns)
        {
            column.Role =
                column.Index == time ? Role.Time
                : column.Index < first ? Role.Counter
                : Role.Channel;
            column.StateKind(column.Index >= first && column.Index < first + count);
            column.StateUnit(column.IsBiopotential && table.Options.Unit is null ? "uV" : "");
        }

        if (table.Options.Unit is null)
        {
            table.Options.Tell(
                table.Path,
                $"there is no header, and the layout is BrainFlow's for a {board}: took columns {first + 1} to {first + count} for channels in uV. {table.Options.Spell("unit", "uV")} confirms that."
            );
        }

        return true;
    }
}

using System.Text;
using EmgHil.BoardLink.Described;

namespace EmgHil.Harness.Procedures.Survey;

/// <summary>Names the bytes around the channels of a binary record: status word, counter, checksum, sync and footer.</summary>
internal sealed class RecordDescriber(
    ByteTable table,
    ColumnMatcher matcher,
    Alignment alignment,
    List<ChannelColumn> channels,
    int frameBytes
)
{
    private const int LongestMarker = 32;
    private const int LongestUncheckedHeader = 8;

    private static readonly string[] StatusTypes = ["u24be", "u32le", "u32be", "u24le"];
    private static readonly string[] CounterTypes = ["u32le", "u32be", "u16le", "u16be", "u8"];

    private readonly Dictionary<int, (string Field, int Width)> _fields = [];
    private readonly HashSet<int> _taken = [];

    /// <param name="isFramed">Whether records are known to start where the table's rows do.</param>
    /// <returns>Null if the layout is one that a description cannot express.</returns>
    public WireFormat? Describe(bool isFramed)
    {
        int first = channels[0].Column.Position;
        int end = channels[^1].Column.Position + channels[^1].Column.Width;
        int frameWidth = channels.Sum(match => match.Column.Width);
        channels.ForEach(match => Take(match.Column.Position, match.Column.Width));
        if (FindStatus(first, end) is { } status)
        {
            Name(status, status.Type == "u24be" ? "status" : $"status {status.Type}");
            first = Math.Min(first, status.Position);
            end = Math.Max(end, status.Position + status.Width);
            frameWidth += status.Width;
        }

        int repeated = (alignment.FramesPerRow - 1) * frameBytes;
        if (repeated > 0 && frameWidth != frameBytes)
        {
            return null;
        }

        Take(end, repeated);
        int from = isFramed
            ? first - Modulo(first, table.Size)
            : FindStart(earliest: end + repeated - table.Size, latest: first);
        if (FindChecksum(from) is var (checksum, name))
        {
            Name(checksum, name);
        }

        FindCounter(from);
        FindMarkers(from, first);
        bool canBeFound =
            isFramed || _fields.Values.Any(field => !field.Field.StartsWith("counter", StringComparison.Ordinal));
        return new WireFormat(WireEncoding.Binary, List(from, first, end, repeated))
        {
            After = canBeFound ? "" : Banner(from),
        };
    }

    private static int Modulo(int value, int by) => ((value % by) + by) % by;

    private IEnumerable<int> Rows => alignment.Steps.Select(step => alignment.FirstRow + step);

    private void Take(int position, int width) => _taken.UnionWith(Enumerable.Range(position, width));

    private void Name(Column column, string field)
    {
        Take(column.Position, column.Width);
        _fields[column.Position] = (field, column.Width);
    }

    private IEnumerable<Column> Free(int from, IEnumerable<string> types) =>
        types
            .SelectMany(type => table.Columns(from, from + table.Size, [type]))
            .Where(column => column.Position + column.Width <= from + table.Size)
            .Where(column => !_taken.Overlaps(Enumerable.Range(column.Position, column.Width)));

    private bool IsConstant(int position) =>
        Rows.All(row => table.From(row, position)[0] == table.From(alignment.FirstRow, position)[0]);

    // Anywhere else, a constant C0 00 00 is as likely a sync followed by zeros.
    private Column? FindStatus(int first, int end)
    {
        int room = frameBytes - (end - first);
        return StatusTypes
            .SelectMany(type => (Column[])[table.At(first - NumberType.Binary[type].Bytes, type), table.At(end, type)])
            .OrderBy(column => column.Position > first)
            .FirstOrDefault(column => column.Width <= room && matcher.IsStatus(column, alignment));
    }

    /// <summary>A record starts where its checksum says, or else where the line has been silent longest.</summary>
    private int FindStart(int earliest, int latest)
    {
        int[] starts =
        [
            .. Enumerable
                .Range(earliest, latest - earliest + 1)
                .OrderByDescending(start => Rows.Sum(row => table.SentPs(row, start) - table.SentPs(row, start - 1))),
        ];
        return starts
            .Take(LongestMarker)
            .Where(start => FindChecksum(start) is not null)
            .DefaultIfEmpty(starts[0])
            .First();
    }

    private (Column Column, string Field)? FindChecksum(int from)
    {
        foreach ((string name, Checksum checksum) in Checksum.ByName.OrderByDescending(entry => entry.Value.Bits))
        {
            string[] types = checksum.Bits == 8 ? ["u8"] : [$"u{checksum.Bits}le", $"u{checksum.Bits}be"];
            foreach (Column column in Free(from, types).Where(column => column.Position > channels[0].Column.Position))
            {
                for (
                    int skipped = 0;
                    skipped <= Math.Min(LongestUncheckedHeader, column.Position - from - 1);
                    skipped++
                )
                {
                    int start = from + skipped;
                    int length = column.Position - start;
                    if (
                        Rows.All(row => checksum.Of(table.From(row, start)[..length]) == column.ValueAt(row))
                        && !IsConstant(
                            column.Position
                                + (column.Type.EndsWith("be", StringComparison.Ordinal) ? column.Width - 1 : 0)
                        )
                    )
                    {
                        string order = checksum.Bits == 8 ? "" : $" {column.Type[^2..]}";
                        return (column, $"checksum {name}{order}{(skipped > 0 ? $" from {skipped}" : "")}");
                    }
                }
            }
        }

        return null;
    }

    private void FindCounter(int from)
    {
        foreach (Column column in Free(from, CounterTypes))
        {
            // A wide counter cannot have got far yet. One that seems to has a neighbour's bytes on top.
            bool isLow = column.Width < 4 || column.ValueAt(alignment.FirstRow) < 1 << 16;
            foreach (int by in ((int[])[1, alignment.FramesPerRow]).Where(_ => isLow))
            {
                if (ColumnMatcher.Counts(column, alignment, by, 8 * column.Width) && HasCarried(column))
                {
                    Name(column, $"counter {column.Type}{(by > 1 ? " frames" : "")}");
                    return;
                }
            }
        }
    }

    // Until the low byte has wrapped, a byte beside it may be the counter's or not.
    private bool HasCarried(Column counter) =>
        counter.Width == 1 || Rows.Select(row => (long)counter.ValueAt(row) >> 8).Distinct().Count() > 1;

    /// <summary>Only at the two ends. A byte elsewhere that has not changed yet, and a zero, may be the top of a clock.</summary>
    private void FindMarkers(int from, int firstOfFrame)
    {
        int[] all = [.. Enumerable.Range(from, table.Size)];
        int[] sync = [.. Run(all.Where(position => position < firstOfFrame)).Reverse().SkipWhile(IsZero).Reverse()];
        NameMarker("sync", sync);
        NameMarker(
            "footer",
            [.. Run(all.Where(position => position > firstOfFrame).Reverse()).Reverse().SkipWhile(IsZero)]
        );

        IEnumerable<int> Run(IEnumerable<int> positions) =>
            positions.TakeWhile(position => !_taken.Contains(position) && IsConstant(position)).Take(LongestMarker);

        bool IsZero(int position) => table.From(alignment.FirstRow, position)[0] == 0;
    }

    private void NameMarker(string kind, int[] positions)
    {
        if (positions.Length > 0)
        {
            byte[] bytes = table.From(alignment.FirstRow, positions[0])[..positions.Length].ToArray();
            Take(positions[0], positions.Length);
            _fields[positions[0]] = (
                $"{kind} {string.Join(' ', bytes.Select(value => $"{value:X2}"))}",
                positions.Length
            );
        }
    }

    private string[] List(int from, int firstOfFrame, int endOfFrame, int repeatedBytes)
    {
        var list = new FieldList("i24be");
        for (int position = from; position < from + table.Size; )
        {
            if (position == firstOfFrame && repeatedBytes > 0)
            {
                list.Add($"repeat {alignment.FramesPerRow}");
            }

            if (channels.Find(match => match.Column.Position == position) is { } channel)
            {
                list.Add(channel);
                position += channel.Column.Width;
            }
            else if (_fields.TryGetValue(position, out (string Field, int Width) named))
            {
                list.Add(named.Field);
                position += named.Width;
            }
            else
            {
                list.Skip(1);
                position++;
            }

            position += position == endOfFrame ? repeatedBytes : 0;
        }

        return list.ToArray();
    }

    /// <summary>Records with nothing to know them by can be found only from the end of what comes before them.</summary>
    private string Banner(int from)
    {
        int end = table.PlaceOf(0, from);
        end += end < table.Origin ? table.Size * (((table.Origin - end - 1) / table.Size) + 1) : 0;
        end -= (end - table.Origin) / table.Size * table.Size;
        return FormatFinder.EndOfBanner(Encoding.Latin1.GetString(table.Sent.Bytes[..end]));
    }
}

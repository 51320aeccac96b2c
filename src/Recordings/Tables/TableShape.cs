using System.Runtime.CompilerServices;
using System.Text;
using EmgHil.Recordings.Text;

namespace EmgHil.Recordings.Tables;

/// <summary>Works out from a file's first lines how they divide into cells, and at which the numbers start.</summary>
internal sealed class TableShape
{
    private const int MostLines = 512;
    private const int MostBytes = 4 << 20;
    private const int LinesJudged = 24;
    private readonly List<byte[]> _lines = [];
    private readonly List<byte[]> _judged;

    public TableShape(TableFile file, ReadOptions options)
    {
        LineReader reader = file.Lines();
        for (
            int bytes = 0;
            _lines.Count < MostLines && bytes < MostBytes && reader.TryRead(out ArraySegment<byte> line);
            bytes += line.Count
        )
        {
            _lines.Add(line.ToArray());
        }

        List<byte[]> filled = _lines.FindAll(line =>
            !IsComment(line) && line.AsSpan().ContainsAnyInRange((byte)'0', (byte)'9')
        );
        int judged = Math.Min(filled.Count, LinesJudged);
        _judged = [.. Enumerable.Range(0, judged).Select(i => filled[(((2 * i) + 1) * filled.Count) / (2 * judged)])];
        Punctuation = file.IsWorkbook ? new Punctuation('\t') : FindPunctuation();
        IsHex = LooksHex(new Row(Punctuation));
        var row = new Row(Punctuation);

        // The commonest pattern of numbers and text is that of the data; a longer one counts for more, and a later one wins a tie.
        Pattern = _judged
            .Select(line => PatternOf(row.Split(line)))
            .Reverse()
            .GroupBy(pattern => pattern)
            .MaxBy(same => same.Count() * same.Key.Count('9'))
            ?.Key
            ?? "";
        if (!Pattern.Contains('9'))
        {
            throw _lines.TrueForAll(line => row.Split(line).Count == 0)
                ? Problem.In(file.Path, $"the file is empty. Record or export it again.")
                : Problem.In(
                    file.Path,
                    $"there are no rows of plain numbers in its first {MostLines} lines. A recording is a table with a row for each sample and no units in the cells, or a file of another format that docs/recordings.md lists."
                );
        }

        if (Pattern.Length > ChannelChoice.MostChannels)
        {
            throw Problem.In(
                file.Path,
                $"there are {Pattern.Length} columns, and the limit is {ChannelChoice.MostChannels}. Is it transposed? A row must be a sample, and a column a channel."
            );
        }

        FirstRow = FindFirstRow(row);
        if (Punctuation.Separator == ',' && Pattern == "99" && IsOneColumnOfDecimalCommas(file.Path, options))
        {
            Punctuation = Punctuation with { Separator = ';' };
            Pattern = "9";
            FirstRow = FindFirstRow(new Row(Punctuation));
        }
    }

    public IReadOnlyList<byte[]> Lines => _lines;

    public Punctuation Punctuation { get; }

    public bool IsHex { get; }

    /// <summary>A typical row: 9 for a number, A for text, a space for an empty cell.</summary>
    public string Pattern { get; }

    /// <summary>The index in <see cref="Lines"/> of the first row of numbers.</summary>
    public int FirstRow { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsComment(ReadOnlySpan<byte> line) =>
        line is [(byte)'%', ..] or [(byte)'/', (byte)'/', ..]
        || (
            line is [(byte)'#', ..]
            && !Cell.IsMissingMark(line.IndexOfAny(",;\t "u8) is >= 0 and int end ? line[..end] : line)
        );

    private Punctuation FindPunctuation()
    {
        bool stamped =
            2
                * _judged.Count(line =>
                    line.AsSpan().IndexOf(" -> "u8) is > 0 and int arrow && Cell.TryClock(line.AsSpan(0, arrow), out _)
                )
            > _judged.Count;
        (Punctuation Punctuation, double Score) best = (new Punctuation(',', stamped), 0);
        foreach (bool labelled in (bool[])[false, true])
        {
            foreach (char separator in ",\t;| ")
            {
                var punctuation = new Punctuation(separator, stamped, labelled);
                double score = Score(new Row(punctuation));
                if (score > best.Score)
                {
                    best = (punctuation, score);
                }

                if (best.Score > 0.99)
                {
                    return best.Punctuation;
                }
            }

            // "Rate: 1000" above a table does not make it a log of labelled values.
            if (best.Score > (stamped ? 0.5 : 0.1) && best.Punctuation.Separator != ' ')
            {
                break;
            }
        }

        return best.Punctuation;
    }

    // The median share of a line's cells that hold a number.
    private double Score(Row row)
    {
        bool hex = LooksHex(row);
        var shares = new List<double>();
        foreach (byte[] line in _judged)
        {
            int numbers = 0,
                others = 0;
            for (int column = row.Split(line).Count - 1; column >= 0; column--)
            {
                bool isValue =
                    (hex && Cell.TryHexCode(row[column], out _))
                    || (Cell.IsValue(row[column]) && !HoldsSeveral(row[column]));
                numbers += isValue ? 1 : 0;
                others +=
                    isValue || row[column].IsEmpty
                        ? 0
                        : 1 + row[column].Count((byte)'\t') + row[column].Count((byte)';');
            }

            shares.Add((double)numbers / Math.Max(numbers + others, 1));
        }

        shares.Sort();
        return shares.Count == 0 ? 0 : shares[shares.Count / 2];
    }

    // A clock's parser passes over what is around the time, which may be the rest of a line that was split wrongly.
    private static bool HoldsSeveral(ReadOnlySpan<byte> cell) =>
        cell.ContainsAny("\t;|"u8) || cell.Count((byte)',') > 1 || cell.Count((byte)' ') > 2;

    private bool LooksHex(Row row)
    {
        int hexLines = 0;
        foreach (byte[] line in _judged)
        {
            bool all = true,
                any = false;
            for (int column = row.Split(line).Count - 1; column >= 0 && all; column--)
            {
                all = Cell.TryHexCode(row[column], out _) || (column == 0 && Cell.IsValue(row[column]));
                any |= all && row[column].Length > 2 && !Cell.IsValue(row[column]);
            }

            hexLines += all && any ? 1 : 0;
        }

        return hexLines > 1 && hexLines * 3 > _judged.Count;
    }

    private string PatternOf(Row row)
    {
        var pattern = new StringBuilder();
        for (int column = 0; column < row.Count; column++)
        {
            pattern.Append(
                row[column].IsEmpty ? ' '
                : Cell.IsValue(row[column]) || (IsHex && Cell.TryHexCode(row[column], out _)) ? '9'
                : 'A'
            );
        }

        return pattern.ToString();
    }

    // Goes back from the first typical row over any damaged ones, so that they are reported and not taken for titles.
    private int FindFirstRow(Row row)
    {
        int first = _lines.FindIndex(line => !IsComment(line) && PatternOf(row.Split(line)) == Pattern);
        for (int above = first - 1; above >= 0; above--)
        {
            if (row.Split(_lines[above]).Count > 0 && !IsComment(_lines[above]))
            {
                if (!IsDamagedRow(row))
                {
                    break;
                }

                first = above;
            }
        }

        return first;
    }

    private bool IsDamagedRow(Row row)
    {
        string[] cells = row.Texts();
        if (
            Array.Exists(cells, cell => ChannelNames.IsTime(cell) || ChannelNames.IsCounter(cell))
            || cells is [Exports.Cortex.LastRowOfHeader, ..]
        )
        {
            return false;
        }

        int numbers = 0,
            words = 0,
            withUnits = 0;
        for (int column = 0; column < Math.Min(cells.Length, Pattern.Length); column++)
        {
            if (Pattern[column] == '9' && cells[column].Length > 0)
            {
                bool numeric =
                    Cell.IsValue(row[column])
                    || Cell.IsMissingMark(row[column])
                    || (IsHex && Cell.TryHexCode(row[column], out _))
                    || (cells[column].Any(char.IsDigit) && !cells[column].Any(char.IsLetter));
                numbers += numeric ? 1 : 0;
                words += numeric ? 0 : 1;
                withUnits += cells[column].EndsWith(" s", StringComparison.Ordinal) ? 1 : 0;
            }
        }

        return numbers > 0 && numbers >= words && withUnits == 0;
    }

    // 12,5 is one number or two.
    private bool IsOneColumnOfDecimalCommas(string path, ReadOptions options)
    {
        var row = new Row(Punctuation);
        bool leadingZero = false,
            whole = false;
        foreach (byte[] line in _lines.Skip(FirstRow).Where(line => line.Length > 0 && !IsComment(line)))
        {
            if (
                line.Contains((byte)'.')
                || line.AsSpan().Trim((byte)' ').ContainsAny(" \":"u8)
                || row.Split(line)[1] is [(byte)'-', ..]
            )
            {
                return false;
            }

            leadingZero |= row[1] is [(byte)'0', _, ..] || row[0].SequenceEqual("-0"u8);
            whole |= row.FullCount == 1 && line != _lines[FirstRow] && line != _lines[^1];
        }

        byte[]? header = _lines.Take(FirstRow).LastOrDefault(line => line.Length > 0);
        if (header is not null && !IsComment(header) && row.Split(header).Count == 2)
        {
            return false;
        }

        if (!leadingZero && !whole)
        {
            options.Tell(
                Problem.Line(path, FirstRow + 1),
                $"read {Problem.Quote(TextFile.Decode(_lines[FirstRow]))} as two columns. If it is one number, save the file with decimal points."
            );
        }

        return leadingZero || whole;
    }
}

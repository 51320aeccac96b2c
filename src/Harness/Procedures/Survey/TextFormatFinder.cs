using System.Text;
using System.Text.RegularExpressions;
using EmgHil.BoardLink.Described;

namespace EmgHil.Harness.Procedures.Survey;

/// <summary>A line that the firmware sent, without its line end.</summary>
internal sealed record SentLine(string Text, int Place, long SentPs);

/// <summary>Finds the channels in lines of numbers. A frame may take one line or several, with other lines between.</summary>
internal sealed partial class TextFormatFinder(FirmwareSurvey survey, IReadOnlyList<SentLine> lines)
{
    private readonly ColumnMatcher _matcher = new(survey);

    public FoundFormat? Find()
    {
        Part[] parts =
        [
            .. lines
                .Select(line => (Line: line, Start: LineStart().Match(line.Text).Value))
                .Select(each => (each.Line, each.Start, Words: WordsOf(each.Line.Text[each.Start.Length..])))
                .GroupBy(each => (each.Start, each.Words.Length), each => (each.Line, each.Words))
                .Where(kind => kind.Count() > ColumnMatcher.FewestRows && kind.Key.Length > 0)
                .Select(kind => Match(kind.Key.Start, [.. kind]))
                .OfType<Part>(),
        ];
        if (parts.Length == 0)
        {
            return null;
        }

        int common = parts.Max(part => part.Alignment.FirstFrame);
        parts = [.. parts.OrderBy(part => part.PlaceOf(common)).DistinctBy(part => part.Channels[0].Channel)];
        bool isOneLine =
            parts is [{ LinesPerRecord: 1 } only] && (only.Start == "" || only.Rows.Length > 0.98 * lines.Count);
        var fields = new FieldList("decimal");
        fields.Skip(isOneLine ? WordsOf(parts[0].Start).Length : 0);
        bool hasCounter = false;
        foreach (Part part in parts)
        {
            Describe(part, fields, ref hasCounter);
        }

        string[] starts = isOneLine
            ? []
            : [.. parts.SelectMany(part => Enumerable.Repeat(part.Start, part.LinesPerRecord))];

        // Lines that all start alike are told apart only by counting from the first.
        string banner = Encoding.Latin1.GetString(survey.Sent.Bytes[..parts[0].Rows[0].Line.Place]);
        var format = new WireFormat(WireEncoding.Text, fields.ToArray())
        {
            LineStarts = starts,
            After = starts.Contains("") ? FormatFinder.EndOfBanner(banner) : "",
        };
        return new(format, [.. parts.SelectMany(part => part.Channels)], parts.Min(part => part.Alignment.Rows));
    }

    private static byte[][] WordsOf(string text)
    {
        List<byte[]> words = [];
        foreach (ReadOnlySpan<byte> word in new TextColumns(Encoding.Latin1.GetBytes(text), isLenient: true))
        {
            words.Add(word.ToArray());
        }

        return [.. words];
    }

    /// <summary>The value of a number's last digit, as in 0.01 for 1.25 and 1e-5 for 1.25e-3.</summary>
    private static double StepOf(byte[] word)
    {
        string[] parts = Encoding.Latin1.GetString(word).Split('e', 'E');
        int decimals = parts[0].Contains('.') ? parts[0].Length - parts[0].IndexOf('.') - 1 : 0;
        int exponent = parts.Length == 2 && int.TryParse(parts[1], out int written) ? written : 0;
        return Math.Pow(10, exponent - decimals);
    }

    private static Column ColumnOf(byte[][][] rows, int position, string typeName, bool isSigned = true)
    {
        NumberType type = NumberType.Text[typeName];
        double[] values = [.. rows.Select(row => type.TryParse(row[position], out double value) ? value : double.NaN)];
        if (isSigned)
        {
            values = [.. values.Select(value => double.IsNaN(value) ? value : type.Signed(value))];
        }

        // Most printers drop zeros at the end, so the coarsest few say nothing.
        double step =
            type.Kind == NumberKind.Decimal
                ? rows.Select(row => StepOf(row[position])).Order().ElementAt(rows.Length * 3 / 4)
                : 1;
        return new(position, typeName, 1, step, row => values[row]);
    }

    // A label, or words before the first number. Letters that can be hex digits do not make a word.
    [GeneratedRegex(@"^(?:[^,;\t:=\d]*[A-Za-z][^,;\t:=\d]*\d{0,2}\W?\s*[:=]|[^\d]*?[G-WYZg-wyz$#>][A-Za-z]*[ ,;\t])")]
    private static partial Regex LineStart();

    private Part? Match(string start, (SentLine Line, byte[][] Words)[] kind)
    {
        int frames = survey.Frames.Count - Math.Max(0, survey.FrameAt(kind[0].Line.SentPs));
        int linesPerRecord = Math.Clamp((int)Math.Round((double)kind.Length / frames), 1, 32);
        (SentLine Line, byte[][] Words)[] rows =
        [
            .. kind.Chunk(linesPerRecord)
                .Where(chunk => chunk.Length == linesPerRecord)
                .Select(chunk => (chunk[0].Line, chunk.SelectMany(line => line.Words).ToArray())),
        ];
        byte[][][] words = [.. rows.Select(row => row.Words)];
        Column[] columns =
        [
            .. Enumerable
                .Range(0, words[0].Length)
                .SelectMany(position => NumberType.Text.Keys.Select(type => ColumnOf(words, position, type))),
        ];
        if (_matcher.Align(columns, rows.Length, 1, row => rows[row].Line.SentPs) is not var (alignment, _))
        {
            return null;
        }

        List<ChannelColumn> channels = _matcher.FindChannels(columns, alignment);

        // Channels that all lie in one line of the group are a record of one line, which the firmware sends again and again.
        int[] linesUsed = [.. channels.Select(match => match.Column.Position / kind[0].Words.Length).Distinct()];
        if (linesPerRecord > 1 && linesUsed is [int only])
        {
            return Match(start, [.. kind.Where((_, index) => index % linesPerRecord == only)]);
        }

        return channels.Count == 0 ? null : new Part(start, linesPerRecord, rows, alignment, channels);
    }

    private void Describe(Part part, FieldList fields, ref bool hasCounter)
    {
        byte[][][] words = [.. part.Rows.Select(row => row.Words)];
        bool hasStatus = false;
        for (int position = 0; position < words[0].Length; position++)
        {
            Column[] readings =
            [
                ColumnOf(words, position, "decimal"),
                ColumnOf(words, position, "hex", isSigned: false),
            ];
            if (part.Channels.Find(match => match.Column.Position == position) is { } channel)
            {
                fields.Add(channel);
            }
            else if (
                !hasStatus && readings.FirstOrDefault(column => _matcher.IsStatus(column, part.Alignment)) is { } status
            )
            {
                fields.Add($"status {status.Type}");
                hasStatus = true;
            }
            else if (!hasCounter && CounterOf(readings, part.Alignment) is { } counter)
            {
                fields.Add(counter);
                hasCounter = true;
            }
            else
            {
                fields.Skip(1);
            }
        }
    }

    // 16 bits also follow any wider counter. At 1000 SPS a clock in milliseconds looks like one, and serves as one.
    private static string? CounterOf(Column[] readings, Alignment alignment) =>
        (
            from column in readings
            from bits in (int[])[16, 8]
            where ColumnMatcher.Counts(column, alignment, 1, bits)
            select $"counter {bits}{(column.Type == "hex" ? " hex" : "")}"
        ).FirstOrDefault();

    /// <summary>The lines of one kind that carry channels.</summary>
    private sealed record Part(
        string Start,
        int LinesPerRecord,
        (SentLine Line, byte[][] Words)[] Rows,
        Alignment Alignment,
        List<ChannelColumn> Channels
    )
    {
        public int PlaceOf(int frame) =>
            Rows[Math.Min(Rows.Length - 1, Alignment.FirstRow + frame - Alignment.FirstFrame)].Line.Place;
    }
}

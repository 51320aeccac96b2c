using System.Text.RegularExpressions;

namespace EmgHil.Recordings.Text;

/// <summary>Reads a small table of text, such as a list of files, by the names of its columns.</summary>
internal static partial class NamedTable
{
    private const int LargestBytes = 16 << 20;
    private const int MostTitleLines = 50;

    /// <summary>For each row that is not blank or a comment, its line and its cells in the order of <paramref name="names"/>, then the optional column's or null.</summary>
    public static List<(long Line, string[] Cells, string? Optional)> Read(
        string path,
        string[] names,
        string? optionalName = null
    )
    {
        List<(long Number, byte[] Bytes)> lines = ReadLines(path);
        (int header, Row row, string[] found) = FindHeader(lines, names);
        int[] columns = [.. names.Select(name => Array.IndexOf(found, name))];
        string place = lines.Count == 0 ? path : Problem.Line(path, lines[header].Number);
        if (columns.Contains(-1))
        {
            string missing = Problem.List(names.Except(found));
            throw Problem.In(
                place,
                $"{(lines.Count == 0 ? "the file is empty" : $"no column is named {missing}")}. The first row must be {string.Join(',', names)}."
            );
        }

        if (names.FirstOrDefault(name => found.Count(name.Equals) > 1) is { } twice)
        {
            throw Problem.In(place, $"two columns are named '{twice}'. Rename or remove one.");
        }

        int width = row.Split(lines[header].Bytes).FullCount;
        int optional = Array.IndexOf(found, optionalName);
        var rows = new List<(long, string[], string?)>();
        foreach ((long number, byte[] bytes) in lines.Skip(header + 1))
        {
            if (row.Split(bytes).Count > width && bytes[0] != '#')
            {
                throw Problem.In(
                    Problem.Line(path, number),
                    $"this row has {row.Count} cells, and the header {width}. Put quotes around a cell that holds the separator."
                );
            }

            if (row.Count > 0 && bytes[0] != '#' && !bytes.AsSpan().StartsWith("```"u8))
            {
                rows.Add(
                    (
                        number,
                        [.. columns.Select(column => CsvCell.Unguard(row.Text(column)))],
                        optional < 0 ? null : row.Text(optional)
                    )
                );
            }
        }

        return rows;
    }

    /// <summary>The separator and the column names, in lower case, of a table that <see cref="Read"/> accepts.</summary>
    public static (char Separator, string[] Names) Layout(string path, string[] names)
    {
        (_, Row row, string[] found) = FindHeader(ReadLines(path), names);
        return (row.Separator, found);
    }

    /// <summary>Whether a file is a table that names files, or is too short to be anything else. One of samples is not.</summary>
    public static bool IsList(string path)
    {
        using FileStream stream = InputFile.Open(path);
        try
        {
            using var file = new TableFile(stream, path, new ReadOptions());
            LineReader reader = file.Lines();
            var lines = new List<(long Number, byte[] Bytes)>();
            while (reader.Number < 2 * MostTitleLines && reader.TryRead(out ArraySegment<byte> line))
            {
                lines.Add((reader.Number, [.. line]));
            }

            string[] names = ["file", "subject"];
            return 2 * lines.Count(line => FileEnding().IsMatch(TextFile.Decode(line.Bytes))) > lines.Count
                || (reader.Number < MostTitleLines && Binary.WfdbRecord.HeaderOf(path) is null)
                || names.All(FindHeader(lines, names).Names.Contains);
        }
        catch (InvalidDataException)
        {
            return false;
        }
    }

    [GeneratedRegex(@"\w\.(csv|txt|tsv|xlsx|edf|bdf|mat|np[yz]|c3d|hea|wav|anc|lvm)\b", RegexOptions.IgnoreCase)]
    private static partial Regex FileEnding();

    private static (int Line, Row Row, string[] Names) FindHeader(
        List<(long Number, byte[] Bytes)> lines,
        string[] names
    )
    {
        (int Line, Row Row, string[] Names) best = (0, new Row(new Punctuation(',')), []);
        int mostFound = 0;
        for (int line = 0; line < Math.Min(lines.Count, MostTitleLines) && mostFound < names.Length; line++)
        {
            foreach (char separator in ",;\t| ")
            {
                Row row = new Row(new Punctuation(separator)).Split(lines[line].Bytes);
                string[] cells = [.. row.Texts().Select(cell => cell.TrimStart('#', ' ').ToLowerInvariant())];
                if (names.Count(cells.Contains) is var count && count > mostFound)
                {
                    best = (line, row, cells);
                    mostFound = count;
                }
            }
        }

        return best;
    }

    private static List<(long, byte[])> ReadLines(string path)
    {
        using FileStream stream = InputFile.Open(path, LargestBytes);
        using var file = new TableFile(stream, path, new ReadOptions());
        LineReader reader = file.Lines();
        var lines = new List<(long Number, byte[] Bytes)>();
        long size = 0;
        bool inQuotes = false;
        while (reader.TryRead(out ArraySegment<byte> line))
        {
            if (
                (size += line.Count + 1) > LargestBytes
                || (inQuotes && reader.Number - lines[^1].Number > MostTitleLines)
            )
            {
                throw inQuotes
                    ? Unclosed()
                    : Problem.In(
                        path,
                        $"this file is over {LargestBytes >> 20} MiB, the limit for a list. Is it the right file?"
                    );
            }

            if (inQuotes)
            {
                lines[^1] = (lines[^1].Number, [.. lines[^1].Bytes, (byte)' ', .. line]);
            }
            else if (line.Count > 0)
            {
                lines.Add((reader.Number, [.. line]));
            }

            inQuotes = EndsInQuotes(line, inQuotes);
        }

        return inQuotes ? throw Unclosed() : lines;

        InvalidDataException Unclosed() =>
            Problem.In(
                Problem.Line(path, lines[^1].Number),
                $"a quote opens here and never closes. Close or remove it."
            );
    }

    // A quote counts only at the start of a cell: 5" is just text.
    private static bool EndsInQuotes(ReadOnlySpan<byte> line, bool inside)
    {
        bool mayOpen = true;
        foreach (byte value in line)
        {
            bool closes = inside && value == '"';
            inside = inside ? !closes : mayOpen && value == '"';
            mayOpen = closes || ",;\t|"u8.Contains(value) || (mayOpen && value == ' ');
        }

        return inside;
    }
}

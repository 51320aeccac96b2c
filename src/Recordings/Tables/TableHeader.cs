using System.Text;
using System.Text.RegularExpressions;
using EmgHil.Recordings.Text;

namespace EmgHil.Recordings.Tables;

/// <summary>Sorts the lines above a table's numbers into titles, the row of names and the rows below that.</summary>
internal sealed partial class TableHeader
{
    private readonly TableShape _shape;
    private readonly List<byte[]> _above;

    public TableHeader(TableShape shape, string path)
    {
        _shape = shape;
        _above = [.. shape.Lines.Take(shape.FirstRow).Where(line => line.AsSpan().ContainsAnyExcept(" \t,;\""u8))];
        int last = _above.Count - 1;
        for (; last >= 0 && ReadUnitsOrRates(Cells(_above[last]), isTop: last == 0); last--) { }

        int names = _above.FindLastIndex(last, line => !TableShape.IsComment(line) || NamesEveryColumn(line));
        if (shape.Punctuation.IsLabelled)
        {
            string[] labels =
            [
                .. Label()
                    .Matches(TextFile.Decode(shape.Lines[Math.Min(shape.FirstRow + 1, shape.Lines.Count - 1)]))
                    .Select(m => m.Groups[1].Value.Trim()),
            ];
            Names = shape.Punctuation.IsStamped ? ["", .. labels] : labels;
            Names = Names.Length == shape.Pattern.Length ? Names : [];
        }
        else if (names >= 0 && NamesEveryColumn(_above[names]))
        {
            Names = Cells(_above[names]);
            _above.RemoveAt(names);
        }
        else if (
            names >= 0
            && Cells(_above[names]) is [string time, _, ..] cells
            && ChannelNames.IsTime(time)
            && cells.Length < shape.Pattern.Length
        )
        {
            string hint =
                shape.Punctuation.Separator == ','
                    ? " If the numbers have decimal commas, save the file with semicolons between cells."
                    : "";
            throw Problem.In(
                Problem.Line(path, shape.FirstRow + 1),
                $"the rows have {shape.Pattern.Length} cells, and the header {cells.Length} names. Name every column.{hint}"
            );
        }
        else if (IsRowOfColumnNumbers(Cells(shape.Lines[shape.FirstRow])))
        {
            Names = Cells(shape.Lines[shape.FirstRow]);
            TookFirstRow = true;
        }

        if (Names.Length > ChannelChoice.MostChannels)
        {
            throw Problem.In(
                path,
                $"the header has {Names.Length} names, and the limit is {ChannelChoice.MostChannels}. Is it the right file?"
            );
        }

        Titles = [.. _above.Select(line => Untidied(TextFile.Decode(line)))];
    }

    /// <summary>Empty if the columns have no names.</summary>
    public string[] Names { get; } = [];

    public string[] Units { get; private set; } = [];

    /// <summary>A row like ", 1259.26 Hz, , 148.15 Hz".</summary>
    public string[] Rates { get; private set; } = [];

    /// <summary>Whether the names are numbers, and so were taken for the first samples.</summary>
    public bool TookFirstRow { get; }

    /// <summary>The lines above the numbers, other than blank ones and the names.</summary>
    public List<string> Titles { get; }

    /// <summary>The cells of the last line above the numbers that starts with this cell; empty if there is none.</summary>
    public string[] RowHeaded(string key) =>
        _shape.Lines.Take(_shape.FirstRow).Select(Cells).LastOrDefault(cells => cells.FirstOrDefault() == key) ?? [];

    public string[] CellsOfTitle(int title) => Cells(_above[title]);

    // A spreadsheet pads a title with separators, and may quote it.
    private static string Untidied(string title) =>
        title.TrimEnd(' ', '\t', ',', ';') is var text && text is ['"', .., '"']
            ? text[1..^1].Replace("\"\"", "\"")
            : text;

    // pandas heads columns 0, 1, 2.
    private bool IsRowOfColumnNumbers(string[] cells)
    {
        string[] numbers = cells is ["", ..] ? cells[1..] : cells;
        if (numbers.Length < (numbers.Length < cells.Length ? 1 : 3) || _shape.FirstRow + 1 >= _shape.Lines.Count)
        {
            return false;
        }

        bool counts = numbers.Index().All(cell => int.TryParse(cell.Item, out int number) && number == cell.Index);
        return counts
            && (
                numbers.Length < cells.Length
                || Cells(_shape.Lines[_shape.FirstRow + 1]).Any(cell => cell.Contains('.'))
            );
    }

    private bool ReadUnitsOrRates(string[] cells, bool isTop)
    {
        string[] bare = [.. cells.Select(ChannelNames.WithoutBrackets)];
        string[] filled = [.. bare.Take(_shape.Pattern.Length).Where(cell => cell is not ("" or "-"))];
        if (
            filled.Length > 0
            && !isTop
            && 2 * filled.Count(ChannelNames.IsUnit) >= filled.Length
            && bare.Length <= _shape.Pattern.Length + 1
            && !filled.Any(cell =>
                cell.Length > 12 || ChannelNames.IsCounter(cell) != (cell is "N" or "n") || cell.Contains(':')
            )
        )
        {
            Units = bare;
            return true;
        }

        // A row of units in which none is known.
        if (filled.Length == 0 && !isTop)
        {
            return true;
        }

        bool isRates =
            filled.Length > 0 && char.IsAsciiDigit(filled[0][0]) && filled[0].EndsWith("Hz", StringComparison.Ordinal);
        Rates = isRates ? bare : Rates;
        return isRates
            || (
                filled.Length > 0
                && char.IsAsciiDigit(filled[0][0])
                && filled[0].EndsWith(" s", StringComparison.Ordinal)
            );
    }

    private bool NamesEveryColumn(byte[] line)
    {
        string[] cells = Cells(line);
        string pattern = _shape.Pattern;
        if (pattern.Length == 1 || TableShape.IsComment(line) || _shape.Punctuation.Separator == ' ')
        {
            // Here a banner or a remark is easily mistaken for names.
            return cells.Length == pattern.Length
                && (cells.Length > 1 || !TableShape.IsComment(line))
                && cells.All(cell => cell.Count(' ') < 4 && !cell.Any(":=!{`".Contains) && cell is not [.., '.']);
        }

        int named = cells
            .Where((cell, column) => cell.Length > 0 && column < pattern.Length && pattern[column] == '9')
            .Count();
        bool isWideEnough =
            cells.Length > pattern.LastIndexOf('9')
            || new Row(_shape.Punctuation).Split(line).FullCount >= pattern.Length;
        return isWideEnough
            && named >= Math.Max(pattern.Count('9') - 1, Math.Min(pattern.Count('9'), cells is ["", ..] ? 1 : 2));
    }

    private string[] Cells(byte[] line)
    {
        line =
            line is [(byte)'#', (byte)',' or (byte)';' or (byte)'\t', ..] || !TableShape.IsComment(line)
                ? line
                : [.. line.AsSpan().TrimStart("#%/ "u8)];
        if (_shape.Punctuation.Separator == ' ')
        {
            line = Encoding.UTF8.GetBytes(TextFile.Decode(line).Replace(" (", "(").Replace(" [", "["));
        }

        return new Row(_shape.Punctuation with { IsLabelled = false }).Split(line).Texts();
    }

    [GeneratedRegex(@"(\p{L}[\w ]{0,40})[:=]\s*[-+.\d]")]
    private static partial Regex Label();
}

using System.Globalization;
using System.Text;
using System.Xml;

namespace EmgHil.Recordings.Xlsx;

/// <summary>A sheet as tab-separated UTF-8, a line for each row, so that a workbook is understood just as a text file is.</summary>
internal sealed class SheetText(XmlReader xml, List<string> sharedStrings, string path) : ForwardStream
{
    public const int MostRows = 1_048_576;
    private const int MostColumns = 16_384;
    private readonly StringBuilder _line = new();
    private byte[] _bytes = [];
    private int _sent;
    private int _rows;

    public override int Read(byte[] buffer, int offset, int count)
    {
        if (_sent == _bytes.Length)
        {
            _bytes = Encoding.UTF8.GetBytes(NextRows());
            _sent = 0;
        }

        count = Math.Min(count, _bytes.Length - _sent);
        _bytes.AsSpan(_sent, count).CopyTo(buffer.AsSpan(offset));
        _sent += count;
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        xml.Dispose();
        base.Dispose(disposing);
    }

    // "BC12" is in column 54, counting from 0.
    private static int ColumnOf(string reference)
    {
        int column = 0;
        for (int i = 0; i < reference.Length && char.IsAsciiLetterUpper(reference[i]) && column <= MostColumns; i++)
        {
            column = (column * 26) + reference[i] - 'A' + 1;
        }

        return column - 1;
    }

    private string NextRows()
    {
        _line.Clear();
        try
        {
            while (_line.Length < 8192 && Workbook.Next(xml))
            {
                if (xml is { NodeType: XmlNodeType.Element, LocalName: "row" })
                {
                    AppendRow();
                }
            }
        }
        catch (Exception error) when (Workbook.IsDamage(error))
        {
            throw Workbook.Damaged(path, error);
        }

        return _line.ToString();
    }

    private void AppendRow()
    {
        int number = int.TryParse(xml.GetAttribute("r"), CultureInfo.InvariantCulture, out int stated)
            ? stated
            : _rows + 1;
        if (number <= _rows || number > MostRows)
        {
            throw new InvalidDataException("its rows are out of order, or too many");
        }

        _line.Append('\n', number - _rows - 1);
        _rows = number;
        int depth = xml.Depth,
            tabs = 0,
            next = 0;
        for (bool isEmpty = xml.IsEmptyElement; !isEmpty && Workbook.Next(xml) && xml.Depth > depth; )
        {
            if (xml is { NodeType: XmlNodeType.Element, LocalName: "c" })
            {
                int column = xml.GetAttribute("r") is { } reference ? ColumnOf(reference) : next;
                if (column < next || column >= MostColumns || _line.Length > 4 << 20)
                {
                    throw new InvalidDataException("its cells are out of order, or too many");
                }

                _line.Append('\t', column - tabs).Append(CellText(xml.GetAttribute("t")));
                tabs = column;
                next = column + 1;
            }
        }

        _line.Append('\n');
    }

    private string CellText(string? type)
    {
        string text = Workbook.ReadText(xml);
        if (type is null or "n")
        {
            // Excel writes 0.001 as 1.0000000000000000208E-3 and the like, which would hide how the times were rounded.
            return
                text.Length > 15
                && double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
                ? number.ToString(CultureInfo.InvariantCulture)
                : Problem.Printable(text);
        }

        if (type == "s" && text.Length > 0)
        {
            text =
                int.TryParse(text, CultureInfo.InvariantCulture, out int index) && (uint)index < sharedStrings.Count
                    ? sharedStrings[index]
                    : throw new InvalidDataException("a cell refers to text that is missing");
        }

        text = type == "b" ? (text == "0" ? "FALSE" : "TRUE") : Problem.Printable(text);
        return text.Contains('"') ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
    }
}

using System.Globalization;
using System.Text;

namespace EmgHil.Harness.Analysis.Export;

/// <summary>Builds one C file from fixed parts, numbers and names. A user's text goes in only as a string literal.</summary>
internal sealed class CFile
{
    private const int LineWidth = 116;
    private const double SmallestNormalFloat = 1.1754944e-38;

    private readonly StringBuilder _text = new();
    private readonly HashSet<string> _parts = [];

    /// <summary>The size of its tables and names.</summary>
    public long ConstantBytes { get; private set; }

    /// <summary>What follows "static const" in a table's declaration.</summary>
    public string TableQualifier { get; init; } = "";

    /// <exception cref="ArgumentException">Single precision cannot hold it.</exception>
    public static string Float(double value)
    {
        if (!float.IsFinite((float)value))
        {
            throw new ArgumentException(
                $"the model holds the number {value:G3}, which is too large for single precision. Train it on recordings in uV."
            );
        }

        float narrow = Math.Abs(value) < SmallestNormalFloat ? 0 : (float)value;
        string digits = narrow.ToString("R", CultureInfo.InvariantCulture).ToLowerInvariant();
        return digits.AsSpan().ContainsAny('.', 'e') ? $"{digits}f" : $"{digits}.0f";
    }

    /// <summary>Octal escapes end by themselves, and an escaped question mark starts no trigraph.</summary>
    public static string Literal(string text) => $"\"{string.Concat(Encoding.UTF8.GetBytes(text).Select(Escaped))}\"";

    public void Line(string line = "") => _text.Append(line).Append('\n');

    public void Define(string name, long value, string? comment = null) => Define(name, $"{value}", comment);

    public void Define(string name, string value, string? comment = null) =>
        Line(comment is null ? $"#define {name} {value}" : $"#define {name} {value} /* {comment} */");

    /// <summary>Adds a part of <see cref="CParts"/>, once.</summary>
    public void Part(string name)
    {
        if (_parts.Add(name))
        {
            Line(CParts.Text(name, _parts));
        }
    }

    public void Floats(string name, IEnumerable<double> values, string comment) =>
        Table("float", sizeof(float), name, [.. values.Select(Float)], comment);

    public void Floats(string name, IEnumerable<float> values, string comment) =>
        Floats(name, values.Select(value => (double)value), comment);

    /// <summary>In the narrowest type that holds them.</summary>
    public void Integers(string name, IReadOnlyCollection<int> values, string comment)
    {
        int bytes = values.Max(Math.Abs) switch
        {
            <= sbyte.MaxValue => 1,
            <= short.MaxValue => 2,
            _ => 4,
        };
        Table($"int{8 * bytes}_t", bytes, name, [.. values.Select(value => $"{value}")], comment);
    }

    public void Names(string declaration, IReadOnlyList<string> names)
    {
        Line($"const char *const {declaration} = {{");
        foreach (string name in names)
        {
            Line($"    {Literal(name)},");
            ConstantBytes += Encoding.UTF8.GetByteCount(name) + 1 + sizeof(int);
        }

        Line("};");
        Line();
    }

    public override string ToString() => _text.ToString().TrimEnd() + "\n";

    private static string Escaped(byte value) =>
        (char)value switch
        {
            '"' or '\\' or '?' => $"\\{(char)value}",
            >= ' ' and <= '~' => $"{(char)value}",
            _ => $"\\{Convert.ToString(value, 8).PadLeft(3, '0')}",
        };

    private void Table(string type, int bytesEach, string name, string[] cells, string comment)
    {
        ConstantBytes += (long)bytesEach * cells.Length;
        Line($"/* {comment} */");
        _text.Append($"static const {TableQualifier}{type} {name}[{cells.Length}] = {{");
        int column = LineWidth;
        foreach (string cell in cells)
        {
            if (column + cell.Length + 2 > LineWidth)
            {
                _text.Append("\n   ");
                column = 3;
            }

            _text.Append(' ').Append(cell).Append(',');
            column += cell.Length + 2;
        }

        _text.Append("\n};\n\n");
    }
}

using System.Globalization;
using System.Text.RegularExpressions;

namespace EmgHil.Recordings.Dumps;

/// <summary>Reads a line of a serial monitor or an evaluation tool that holds a frame's bytes, or its 24-bit words, in hexadecimal.</summary>
internal static partial class HexLine
{
    private static readonly char[] Separators = [' ', '\u00A0', '\0', '\t', ',', ';', '|', '"'];

    /// <summary>The line without the time that the Arduino IDE's monitor puts before it.</summary>
    public static string WithoutTimeStamp(string line) => TimeStamp().Replace(line, "");

    /// <summary>Null unless the line is hexadecimal numbers, after an optional label that ends in a colon.</summary>
    public static byte[]? Parse(string line)
    {
        string[] cells = CellsOf(line);
        string[] numbers = [.. cells.Where(cell => cell.Length > 0 && cell.All(char.IsAsciiHexDigit))];

        // A line of bytes with a few damaged is a frame with bytes missing, and not text to pass over.
        if (numbers.Length >= 12 && numbers.Length >= 0.7 * cells.Length && numbers.All(cell => cell.Length <= 2))
        {
            cells = numbers;
        }

        if (cells.Length == 0 || numbers.Length < cells.Length)
        {
            return null;
        }

        if (cells.All(cell => cell.Length <= 2))
        {
            return [.. cells.Select(cell => byte.Parse(cell, NumberStyles.HexNumber, CultureInfo.InvariantCulture))];
        }

        if (cells is [{ Length: > 16 } joined])
        {
            return joined.Length % 2 == 0 ? Convert.FromHexString(joined) : null;
        }

        string[] words = cells[(HasCounter(cells) ? 1 : 0)..];
        return words.Length >= 3 && words.All(word => word.Length <= 20)
            ? Convert.FromHexString(string.Concat(words.Select(LowWord)))
            : null;
    }

    public static bool HasCounter(string line) => HasCounter(CellsOf(line));

    // A counter may come before the status word and 4, 6 or 8 channels.
    private static bool HasCounter(string[] cells) =>
        cells.Length is 6 or 8 or 10 && cells[0].All(char.IsAsciiDigit) && IsStatus(cells[1]) && !IsStatus(cells[0]);

    private static string[] CellsOf(string line)
    {
        line = WithoutTimeStamp(line);
        return
        [
            .. line[(line.LastIndexOf(':') + 1)..]
                .Split(Separators, StringSplitOptions.RemoveEmptyEntries)
                .Select(Digits),
        ];
    }

    // Leading zeros are often lost, and a negative word is often extended to 32 or 64 bits.
    private static string LowWord(string word) => word.PadLeft(6, '0')[^6..];

    private static bool IsStatus(string word) => LowWord(word)[0] is 'C' or 'c';

    private static string Digits(string cell) =>
        cell.StartsWith("0x", StringComparison.OrdinalIgnoreCase) ? cell[2..] : cell.TrimEnd('h');

    [GeneratedRegex(@"^\s*\[?\d\d:\d\d:\d\d[.:]\d+\]?\s*(->)?")]
    private static partial Regex TimeStamp();
}

using System.Text;
using System.Text.RegularExpressions;

namespace EmgHil.HilRunner.Views;

/// <summary>Between the bytes on a serial line and what users type and read.</summary>
internal static class SerialText
{
    private const int MostLinesShown = 12,
        MostBytesShown = 64,
        LongestLineShown = 160;

    /// <summary>UTF-8, with \n, \r, \t, \0, \\ and \xNN. Any other backslash stands for itself.</summary>
    public static byte[] Parse(string text) =>
        [
            .. Regex
                .Split(text, @"(\\x[0-9A-Fa-f]{2}|\\[nrt0\\])")
                .SelectMany(
                    (part, i) =>
                        i % 2 == 0
                            ? Encoding.UTF8.GetBytes(part)
                            : part[1] switch
                            {
                                'x' => Convert.FromHexString(part[2..]),
                                char letter => ["\n\r\t\0\\"u8[@"nrt0\".IndexOf(letter, StringComparison.Ordinal)]],
                            }
                ),
        ];

    /// <summary>The first lines of text, or the first bytes in hex. Nothing that it returns can steer a terminal.</summary>
    public static IEnumerable<string> Show(byte[] start, long totalLength)
    {
        string[] lines =
        [
            .. Encoding
                .UTF8.GetString(start)
                .TrimEnd('\r', '\n', '\uFFFD')
                .Split('\n')
                .Select(line => line.TrimEnd('\r')),
        ];
        string[] text =
        [
            .. lines
                .TakeWhile(line => !line.Any(c => (char.IsControl(c) && c != '\t') || c == '\uFFFD'))
                .Take(MostLinesShown),
        ];
        if (text.All(line => line.Length == 0))
        {
            return
            [
                string.Join(' ', start.Take(MostBytesShown).Select(value => $"{value:X2}"))
                    + (totalLength > MostBytesShown ? " ..." : ""),
            ];
        }

        return text.Select(line => line.Length > LongestLineShown ? line[..LongestLineShown] + "..." : line)
            .Concat(text.Length < lines.Length || totalLength > start.Length ? ["..."] : []);
    }
}

using System.Globalization;

namespace EmgHil.Recordings;

/// <summary>Words errors the same way everywhere: the place, the cause, the fix; numbers the same under any locale.</summary>
internal static class Problem
{
    private const int LongestQuote = 40;
    private const int MostListed = 16;

    public static InvalidDataException In(string place, FormattableString message) => new(Say(place, message));

    public static string Say(string place, FormattableString message) =>
        $"{place}: {message.ToString(CultureInfo.InvariantCulture)}";

    public static string Line(string path, long line) => string.Create(CultureInfo.InvariantCulture, $"{path}:{line}");

    public static string Samples(long count) =>
        count == 1 ? "1 sample is" : string.Create(CultureInfo.InvariantCulture, $"{count} samples are");

    /// <summary>Text from a file, shortened and with no character that a terminal would act on.</summary>
    public static string Quote(string text) =>
        $"'{Printable(text.Length > LongestQuote ? text[..LongestQuote] + "..." : text)}'";

    public static string Printable(string text) =>
        text.Any(char.IsControl) ? string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c)) : text;

    public static string List(IEnumerable<string> names)
    {
        string[] first = [.. names.Take(MostListed + 1)];
        return string.Join(", ", first.Take(MostListed).Select(Quote)) + (first.Length > MostListed ? ", ..." : "");
    }
}

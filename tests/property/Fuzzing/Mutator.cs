using System.Text;
using System.Text.RegularExpressions;

namespace EmgHil.PropertyTests.Fuzzing;

/// <summary>Damages valid input: its bytes, and its numbers, words and lines, which reaches further into a parser.</summary>
internal sealed class Mutator(int seed) : Random(seed)
{
    public static readonly string[] EdgeNumbers =
    [
        "0",
        "-0",
        "1",
        "-1",
        "2",
        "3",
        "8",
        "9",
        "33",
        "100",
        "255",
        "256",
        "4097",
        "65536",
        "1000000",
        "99999999",
        "2147483647",
        "2147483648",
        "-2147483648",
        "4294967296",
        "9223372036854775807",
        "99999999999999999999999999999",
        "0.5",
        "0.001",
        "0.000001",
        "1e-12",
        "1e-320",
        "1e9",
        "1e18",
        "1e30",
        "1e308",
        "-1e308",
        "1e999",
    ];

    private static readonly string[] Oddities =
    [
        "",
        " ",
        "\0",
        "\n",
        "\r",
        "\t",
        "\"",
        "'",
        "\\",
        ",",
        ";",
        ":",
        "#",
        "*",
        "&",
        "-",
        ".",
        "%",
        "[",
        "]",
        "{",
        "}",
        "(",
        "<",
        "NaN",
        "Infinity",
        "null",
        "\\ud800",
        "\u00FF",
        "\u00D9\u00A3",
        "\u00F0\u009F\u0092\u00AA",
    ];

    private static readonly Regex Numbers = new(@"-?[0-9]+(\.[0-9]+)?"),
        Words = new("[A-Za-z][A-Za-z_-]*"),
        Lines = new(".*\n");

    public T Pick<T>(IReadOnlyList<T> choices) => choices[Next(choices.Count)];

    public bool OneIn(int times) => Next(times) == 0;

    public byte[] Damage(byte[] bytes) => Encoding.Latin1.GetBytes(Damage(Encoding.Latin1.GetString(bytes)));

    /// <param name="text">Each character stands for a byte.</param>
    public string Damage(string text)
    {
        do
        {
            text = DamageOnce(text);
        } while (OneIn(2));
        return text;
    }

    private string DamageOnce(string text)
    {
        (int start, string number) = (Place(text.Length + 1), Pick(EdgeNumbers));
        int length = Math.Min(text.Length - start, 1 << Next(6));
        return Next(13) switch
        {
            0 => Splice(text, start, 1, $"{(char)Next(256)}"),
            1 => Splice(text, start, 1, $"{(char)(text.ElementAtOrDefault(start) ^ (1 << Next(8)))}"),
            2 => Splice(text, start, Next(2), Pick(Oddities)),
            3 => Splice(text, start, OneIn(3) ? text.Length : length, ""),
            4 => Splice(text, start, 0, string.Concat(Enumerable.Repeat(text.Substring(start, length), 1 << Next(9)))),
            5 => Change(text, Numbers, (old, _) => Splice(text, old.Index, number.Length, number)),
            6 or 7 or 8 => Change(text, Numbers, (old, _) => Splice(text, old.Index, old.Length, number)),
            9 => Change(text, OneIn(2) ? Numbers : Words, (old, _) =>
                Splice(text, old.Index, old.Length, Pick(Oddities))
            ),
            10 => Change(text, Words, (old, other) => Splice(text, old.Index, old.Length, other)),
            11 => Change(text, Lines, (old, other) => Splice(text, old.Index, 0, other)),
            _ => Change(text, Lines, (old, _) => Splice(text, old.Index, old.Length, "")),
        };
    }

    private static string Splice(string text, int start, int length, string insert) =>
        text[..start] + insert + text[Math.Min(text.Length, start + length)..];

    // Headers come first, and hold most of a format's rules.
    private int Place(int count) => Next(OneIn(3) ? 1 + Next(count) : count);

    private string Change(string text, Regex kind, Func<Match, string, string> change) =>
        kind.Matches(text) is { Count: > 0 } found
            ? change(found[Place(found.Count)], found[Next(found.Count)].Value)
            : text;
}

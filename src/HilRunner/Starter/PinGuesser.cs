using System.Text.RegularExpressions;

namespace EmgHil.HilRunner.Starter;

/// <summary>Guesses a sketch's wiring from the names of its constants, such as PIN_CS or adsDataReady.</summary>
internal static partial class PinGuesser
{
    private static readonly (string Pin, string Spellings)[] Pins =
    [
        ("cs", "n?cs|ss|chip select|slave select"),
        ("drdy", "n?drdy|data ready"),
        ("start", "start"),
        ("reset", "n?reset|n?rst"),
        ("pwdn", "n?pwdn|power down"),
    ];

    /// <summary>By the chip's pin. Where a sketch has one constant for each board, the last is taken, which is usually that of the #else.</summary>
    public static IEnumerable<(string Pin, string Number)> Guess(IEnumerable<string> sources)
    {
        (string Words, string Number)[] constants =
        [
            .. sources
                .SelectMany(text => Constant().Matches(Comment().Replace(text, "")))
                .Select(match =>
                    (
                        WordBreak().Replace(match.Groups["name"].Value, " ").ToLowerInvariant().Trim(),
                        match.Groups["number"].Value
                    )
                ),
        ];
        foreach ((string pin, string spellings) in Pins)
        {
            // A bare START or RESET is as often the opcode as the pin.
            string marks = $"((i?pin|ads ?(129[0-9x])?r?|afe|adc|spi|k) ){{{(pin is "start" or "reset" ? 1 : 0)},3}}";
            string pattern = $"^({marks}({spellings})( n)?( pin)?|({spellings})( n)? pin)$";
            if (constants.LastOrDefault(constant => Regex.IsMatch(constant.Words, pattern)).Number is { } number)
            {
                yield return (pin, number);
            }
        }
    }

    // Decimal only: opcodes are written in hex or binary.
    [GeneratedRegex(@"(#define[ \t]+(?<name>\w+)[ \t]+\(?|\b(?<name>\w+)\s*=\s*)(?<number>A?[0-9]{1,2})\b")]
    private static partial Regex Constant();

    [GeneratedRegex(@"//.*|/\*(?s:.*?)\*/")]
    private static partial Regex Comment();

    [GeneratedRegex("_+|(?<=[a-z0-9])(?=[A-Z][a-zA-Z])")]
    private static partial Regex WordBreak();
}

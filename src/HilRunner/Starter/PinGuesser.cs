using System.Text.RegularExpressions;

namespace EmgHil.HilRunner.Starter;

/// <summary>Guesses firmware's wiring from the names of its constants, such as PIN_CS or adsDataReady.</summary>
internal static partial class PinGuesser
{
    private const string PinWords = "pin|gpio|io|line|pin num";
    private const string Marks = "i?pin|num|gpio|config|ads ?(129[0-9x])?r?|afe|adc|spi|k|[0-2]";

    private static readonly (string Pin, string Spellings)[] Pins =
    [
        ("cs", "n?cs|n?ss|chip ?select|slave select"),
        ("drdy", "n?drdy|data ?ready"),
        ("start", "start"),
        ("reset", "n?reset|[np]?rst"),
        ("pwdn", "n?pwr?dw?n|n?pdwn|power down"),
    ];

    /// <summary>By the chip's pin. Where a sketch has one constant for each board, the last is taken, which is usually that of the #else.</summary>
    public static IEnumerable<(string Pin, string Number)> Guess(IReadOnlyList<string> sources, bool hasPorts = false)
    {
        string scheme = PiSchemeOf(sources);
        (string Words, string Number)[] constants =
        [
            .. sources
                .Select(text => Comment().Replace(text, ""))
                .SelectMany(text => hasPorts ? PortPins(text) : Constants(text, scheme))
                .Select(constant => (WordBreak().Replace(constant.Name, " ").ToLowerInvariant().Trim(), constant.Pin)),
        ];
        foreach ((string pin, string spellings) in Pins)
        {
            // A bare START or RESET is as often the opcode as the pin.
            string marks = $"(({Marks}) ?){{{(pin is "start" or "reset" ? 1 : 0)},4}}";
            string pattern =
                $"^({marks}(n )?({spellings})( n)?( ?({PinWords}))?|(n )?({spellings})( n)? ?({PinWords}))$";
            if (constants.LastOrDefault(constant => Regex.IsMatch(constant.Words, pattern)).Number is { } number)
            {
                yield return (pin, number);
            }
        }
    }

    /// <summary>What a bare number means in a Raspberry Pi's program, as it is written before one in a scenario.</summary>
    private static string PiSchemeOf(IReadOnlyList<string> sources)
    {
        if (sources.Any(HeaderNumbering().IsMatch))
        {
            return "J8-";
        }

        return sources.Any(text => Regex.IsMatch(text, @"\bwiringPiSetup\s*\(")) ? "WPI" : "";
    }

    private static IEnumerable<(string Name, string Pin)> Constants(string text, string scheme) =>
        from match in Constant().Matches(text)
        let prefix = match.Groups["header"].Success ? "J8-" : scheme
        select (match.Groups["name"].Value, prefix + match.Groups["number"].Value);

    /// <summary>An STM32's pin is two constants, as CubeMX writes them (CS_Pin and CS_GPIO_Port), or one macro that uses it.</summary>
    private static IEnumerable<(string Name, string Pin)> PortPins(string text)
    {
        IEnumerable<(string, string)> inMacros =
            from macro in PinMacro().Matches(text)
            select (
                $"{macro.Groups["name"].Value}_pin",
                $"P{macro.Groups["port"].Value}{macro.Groups["number"].Value}"
            );
        IEnumerable<(string, string)> inPairs =
            from pin in PortPin().Matches(text)
            let name = pin.Groups["name"].Value
            let port = Regex.Match(
                text,
                $@"\b{name}_?(?:GPIO_?)?(?:Port|GPIO)[\s=]+GPIO([A-K])\b",
                RegexOptions.IgnoreCase
            )
            where port.Success
            select ($"{name}_pin", $"P{port.Groups[1].Value}{pin.Groups["number"].Value}");
        return inMacros.Concat(inPairs);
    }

    // Decimal only: opcodes are written in hex or binary.
    [GeneratedRegex(
        @"(#define[ \t]+(?<name>\w+)[ \t]+|\b(?<name>\w+)(\s*:\s*int)?\s*=\s*)\(?(\(gpio_num_t\)\s*)?(GPIO_NUM_|(?<header>RPI_\w+_(J8|P1)_0?))?(?<number>A?[0-9]{1,2})\b(?![.\w])"
    )]
    private static partial Regex Constant();

    [GeneratedRegex(
        @"\b(?<name>\w+?)(_GPIO)?_?Pin[\s=]+(LL_)?GPIO_Pin_(?<number>[0-9]{1,2})\b",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex PortPin();

    [GeneratedRegex(
        @"#define\s+(?<name>\w+?)(_(H|L|HIGH|LOW|0|1))?(\(\))?[ \t]+(P(?<port>[A-K])(out|in)\(|\w+\(GPIO(?<port>[A-K]),\s*GPIO_Pin_)(?<number>[0-9]{1,2})\b",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex PinMacro();

    [GeneratedRegex(@"^[^#\n]*setmode\s*\(\s*\w+\.BOARD|\bwiringPiSetupPhys\b", RegexOptions.Multiline)]
    private static partial Regex HeaderNumbering();

    [GeneratedRegex(@"//.*|/\*(?s:.*?)\*/|(?m:^)[ \t]*#(?![ \t]*define).*")]
    private static partial Regex Comment();

    [GeneratedRegex("_+|(?<=[a-z0-9])(?=[A-Z][a-zA-Z])")]
    private static partial Regex WordBreak();
}

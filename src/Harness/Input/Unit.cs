using System.Globalization;
using System.Text.RegularExpressions;

namespace EmgHil.Harness.Input;

/// <summary>A kind of quantity: how it is written, and the unit in which the program and result files hold it.</summary>
/// <param name="Symbol">The unit that values are held in.</param>
/// <param name="Example">A well-written value, for messages.</param>
/// <param name="Suffixes">What may follow the number, with its size; an empty suffix allows a bare number.</param>
internal sealed partial record Unit(string Symbol, string Example, params (string Text, decimal Size)[] Suffixes)
{
    public static readonly Unit Seconds = new(
        "s",
        "250ms",
        ("s", 1),
        ("ms", 1e-3m),
        ("us", 1e-6m),
        ("ns", 1e-9m),
        ("min", 60),
        ("h", 3600)
    );
    public static readonly Unit Hertz = new(
        "Hz",
        "2000 or 2kHz",
        ("Hz", 1),
        ("kHz", 1e3m),
        ("MHz", 1e6m),
        ("SPS", 1),
        ("kSPS", 1e3m),
        ("", 1)
    );
    public static readonly Unit Microvolts = new("uV", "10uV", ("uV", 1), ("nV", 1e-3m), ("mV", 1e3m), ("V", 1e6m));
    public static readonly Unit Ohms = new(
        "ohm",
        "20kohm",
        ("ohm", 1),
        ("kohm", 1e3m),
        ("Mohm", 1e6m),
        ("Gohm", 1e9m),
        ("k", 1e3m),
        ("M", 1e6m)
    );
    public static readonly Unit Share = new("", "95% or 0.95", ("", 1), ("%", 1e-2m), ("ppm", 1e-6m));
    public static readonly Unit Count = new("", "32", ("", 1));
    public static readonly Unit Bytes = new(
        "B",
        "512 or 2KiB",
        ("B", 1),
        ("bytes", 1),
        ("KiB", 1024),
        ("kB", 1000),
        ("", 1)
    );
    public static readonly Unit Decibels = new("dB", "20dB", ("dB", 1), ("", 1));
    public static readonly Unit HertzPerSecond = new("Hz/s", "-0.2Hz/s", ("Hz/s", 1), ("", 1));

    /// <summary>Reads a number and its unit. Zero needs no unit.</summary>
    public double Parse(string text, Place place)
    {
        Match match = NumberAndSuffix().Match(text.Trim().Replace('−', '-'));
        if (
            !match.Success
            || !decimal.TryParse(
                match.Groups[1].Value,
                NumberStyles.Float,
                CultureInfo.InvariantCulture,
                out decimal number
            )
            || Math.Abs(number) > 1e18m
        )
        {
            string hint = text.Contains(',') ? " Use a decimal point, and no thousands separator." : "";
            throw new InputException(place, $"'{text}' is not a usable number.{hint} Write it like {Example}.");
        }

        string suffix = match
            .Groups[2]
            .Value.Replace('µ', 'u')
            .Replace('μ', 'u')
            .Replace("\u03A9", "ohm")
            .Replace("\u2126", "ohm");
        foreach ((string name, decimal size) in Suffixes)
        {
            if (SameSuffix(name, suffix))
            {
                // Decimal arithmetic keeps 256ms equal to 0.256s.
                return (double)(number * size);
            }
        }

        if (suffix.Length == 0 && number == 0)
        {
            return 0;
        }

        string[] names = [.. Suffixes.Select(s => s.Text).Where(name => name.Length > 0)];
        throw new InputException(
            place,
            suffix.Length == 0 ? $"'{text}' needs a unit: write it like {Example}."
                : names.Length == 0 ? $"'{text}' takes no unit: write it like {Example}."
                : Spelling.Unknown(suffix, names, "unit")
        );
    }

    /// <summary>A value for people to read, to four significant digits.</summary>
    public string Format(double value)
    {
        double size = Math.Abs(value);
        (double scaled, string symbol) =
            this == Seconds && size is > 0 and < 1 ? (value * 1e3, "ms")
            : this == Ohms && size >= 1e3 ? (value / 1e3, "kohm")
            : this == Share ? (value * 100, "%")
            : (value, Symbol);
        string digits = scaled.ToString(
            Math.Abs(scaled) is >= 1000 and < 1e15 ? "0.#" : "G4",
            CultureInfo.InvariantCulture
        );
        return $"{digits} {symbol}".TrimEnd();
    }

    // Letter case is free, except where it is all that tells milli from mega.
    private static bool SameSuffix(string name, string typed) =>
        name.Equals(typed, StringComparison.OrdinalIgnoreCase)
        && !(name.StartsWith('M') && typed.StartsWith('m') && typed != "mhz");

    [GeneratedRegex(@"^([+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)\s*([^\d\s,.]*)$")]
    private static partial Regex NumberAndSuffix();
}

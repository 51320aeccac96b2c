using System.Text.RegularExpressions;
using EmgHil.Harness.Input;
using EmgHil.Pipeline;

namespace EmgHil.Harness.Scenarios;

/// <summary>20-450, 20Hz-1kHz or none.</summary>
internal readonly partial record struct BandText(FrequencyBand? Band) : IScalar<BandText>
{
    public static BandText Parse(string text, Place place) =>
        None.Is(text) ? new(null)
        : Separator().Split(text) is [{ Length: > 0 } low, { Length: > 0 } high]
            ? new(new FrequencyBand(Unit.Hertz.Parse(low, place), Unit.Hertz.Parse(high, place)))
        : throw new InputException(place, $"'{text}' is not a band. Write its edges in Hz, like 20-450, or none.");

    [GeneratedRegex(@"[-–—−]|\.\.")]
    private static partial Regex Separator();
}

/// <summary>50, 60Hz or none.</summary>
internal readonly record struct NotchText(double? Hz) : IScalar<NotchText>
{
    public static NotchText Parse(string text, Place place) =>
        None.Is(text) ? new(null)
        : text.Any(char.IsAsciiDigit) ? new(Unit.Hertz.Parse(text, place))
        : throw new InputException(place, $"'{text}' is not a mains frequency. Write 50, 60 or none.");
}

/// <summary>mean 50ms, rms 50ms, low-pass 6Hz or none. A colon may stand for the space, which spares quotes on a command line.</summary>
internal readonly record struct EnvelopeText(Envelope? Envelope) : IScalar<EnvelopeText>
{
    public static EnvelopeText Parse(string text, Place place)
    {
        if (None.Is(text))
        {
            return new(null);
        }

        if (
            text.Split([' ', ':'], 2, StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            is not [string kind, string size]
        )
        {
            throw new InputException(
                place,
                $"'{text}' is not an envelope. Write it like mean:50ms, rms:50ms or low-pass:6Hz, or none."
            );
        }

        return new(
            Spelling.Match(kind, ["mean", "rms", "low-pass"], "envelope", place) switch
            {
                "mean" => new Envelope(EnvelopeKind.Mean, Unit.Seconds.Parse(size, place)),
                "rms" => new Envelope(EnvelopeKind.Rms, Unit.Seconds.Parse(size, place)),
                _ => new Envelope(EnvelopeKind.LowPass, CutoffHz: Unit.Hertz.Parse(size, place)),
            }
        );
    }
}

/// <summary>A size of the signal: a voltage, held in microvolts; a number of counts; a bare number; or none.</summary>
internal readonly record struct Level(double? Value, LevelUnit Unit, string Text, Place Place) : IScalar<Level>
{
    private static readonly Unit Amplitudes = new(
        "uV",
        "10uV",
        [.. Input.Unit.Microvolts.Suffixes, ("counts", 1), ("", 1)]
    );

    public static Level Parse(string text, Place place)
    {
        if (None.Is(text))
        {
            return new(null, LevelUnit.Any, text, place);
        }

        double value = Amplitudes.Parse(text, place);
        return new(
            value,
            value == 0
                ? LevelUnit.Any
                : text.TrimEnd()[^1] switch
                {
                    'v' or 'V' => LevelUnit.Voltage,
                    's' or 'S' => LevelUnit.Counts,
                    _ => LevelUnit.Bare,
                },
            text,
            place
        );
    }
}

internal enum LevelUnit
{
    Any,
    Voltage,
    Counts,
    Bare,
}

internal static class None
{
    public static bool Is(string text) => Spelling.Find(text, ["none", "off"]) is not null;
}

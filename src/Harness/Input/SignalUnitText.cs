using EmgHil.Recordings;

namespace EmgHil.Harness.Input;

/// <summary>The unit of a recording, as a flag or a scenario gives it.</summary>
internal static class SignalUnitText
{
    public static SignalUnit Parse(string text, Place place) =>
        SignalUnits.Parse(text)
        ?? throw new InputException(place, Spelling.Unknown(text, ["uV", "mV", "V", "nV", "counts"], "unit"));
}

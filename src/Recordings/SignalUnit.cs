namespace EmgHil.Recordings;

/// <summary>What a recording's numbers stand for.</summary>
public enum SignalUnit
{
    /// <summary>The scale is not known.</summary>
    Counts,

    /// <summary>nV.</summary>
    Nanovolts,

    /// <summary>uV.</summary>
    Microvolts,

    /// <summary>mV.</summary>
    Millivolts,

    /// <summary>V.</summary>
    Volts,
}

/// <summary>How units are written.</summary>
public static class SignalUnits
{
    /// <summary>One of counts, nV, uV, mV and V.</summary>
    public static string Symbol(this SignalUnit unit) =>
        unit switch
        {
            SignalUnit.Nanovolts => "nV",
            SignalUnit.Microvolts => "uV",
            SignalUnit.Millivolts => "mV",
            SignalUnit.Volts => "V",
            _ => "counts",
        };

    /// <summary>Reads a symbol or a unit's name, in any letter case; null if it is not a voltage or counts.</summary>
    public static SignalUnit? Parse(string text) =>
        text.Trim().ToLowerInvariant() switch
        {
            "v" or "volt" or "volts" => SignalUnit.Volts,
            "mv" or "millivolt" or "millivolts" => SignalUnit.Millivolts,
            "uv" or "\u00B5v" or "\u03BCv" or "microv" or "microvolt" or "microvolts" or "uvolt" or "uvolts" =>
                SignalUnit.Microvolts,

            // The micro sign of DOS, Shift-JIS, GBK and EUC-KR read as Windows-1252, of UTF-8 decoded twice, and one that was lost.
            "æv" or "ƒêv" or "¦ìv" or "¥ìv" or "âµv" or "î¼v" or "\uFFFDv" or "?v" => SignalUnit.Microvolts,
            "nv" or "nanovolt" or "nanovolts" => SignalUnit.Nanovolts,
            "counts" or "count" or "lsb" or "adu" or "codes" => SignalUnit.Counts,
            _ => null,
        };

    /// <summary>The power of ten that turns this unit into microvolts; 0 for counts.</summary>
    internal static int MicrovoltExponent(this SignalUnit unit) =>
        unit switch
        {
            SignalUnit.Nanovolts => -3,
            SignalUnit.Millivolts => 3,
            SignalUnit.Volts => 6,
            _ => 0,
        };
}

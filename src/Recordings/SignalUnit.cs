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
        Narrow(text.Trim()).ToLowerInvariant() switch
        {
            "v" or "volt" or "volts" => SignalUnit.Volts,
            "mv" or "millivolt" or "millivolts" => SignalUnit.Millivolts,
            "uv" or "\u00B5v" or "\u03BCv" or "microv" or "microvolt" or "microvolts" or "uvolt" or "uvolts" =>
                SignalUnit.Microvolts,

            // The micro sign of DOS, Shift-JIS, GBK and EUC-KR read as Windows-1252, of UTF-8 decoded twice, and one that was lost.
            "æv" or "ƒêv" or "¦ìv" or "¥ìv" or "âµv" or "î¼v" or "\uFFFDv" or "?v" => SignalUnit.Microvolts,
            "в" or "伏" or "伏特" or "ボルト" => SignalUnit.Volts,
            "мв" or "毫伏" or "ミリボルト" or "㎷" or "mvolt" or "mvolts" => SignalUnit.Millivolts,
            "мкв" or "微伏" or "マイクロボルト" or "㎶" or "mikrovolt" or "mkv" => SignalUnit.Microvolts,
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

    /// <summary>East Asian keyboards can type letters and digits in full width.</summary>
    internal static string Narrow(string text) =>
        string.Concat(text.Select(c => c is >= '\uFF01' and <= '\uFF5E' ? (char)(c - 0xFEE0) : c));
}

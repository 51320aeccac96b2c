using System.Globalization;

namespace EmgHil.Ads1298Emulator.Timing;

/// <summary>The unit of virtual time.</summary>
internal static class Picoseconds
{
    public const long PerMicrosecond = 1_000_000,
        PerMillisecond = 1_000_000_000,
        PerSecond = 1_000_000_000_000;
    public const long PerTimeSpanTick = 100_000;

    /// <summary>The time of an event that is not coming.</summary>
    public const long Never = long.MaxValue;

    /// <summary>The time of an event that has not happened, which can be subtracted from any other without overflow.</summary>
    public const long LongAgo = -1000 * PerSecond;

    /// <summary>Virtual time ends after 100 days, which leaves room below the range of a long.</summary>
    public const long Latest = 100 * 86_400 * PerSecond;

    // Edges are rounded to whole picoseconds, which must not turn an exact limit into a breach.
    private const long Rounding = 4;

    public static bool IsShorter(long durationPs, long limitPs) => durationPs < limitPs - Rounding;

    public static string Format(long ps)
    {
        (double unit, string name) =
            ps >= PerMillisecond ? (1e9, "ms")
            : ps >= PerMicrosecond ? (1e6, "us")
            : (1e3, "ns");
        return string.Create(CultureInfo.InvariantCulture, $"{ps / unit:0.###} {name}");
    }
}

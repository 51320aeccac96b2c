using System.Runtime.CompilerServices;

namespace EmgHil.SignalSynth;

internal static class Curves
{
    /// <summary>Rises from 0 at 0 to 1 at 1, and is level at and beyond both ends.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double SmoothStep(double x) =>
        x <= 0 ? 0
        : x >= 1 ? 1
        : x * x * (3 - (2 * x));

    /// <summary>The part of a cycle, from 0 up to 1.</summary>
    public static double Wrap(double cycles) => cycles - Math.Floor(cycles);
}

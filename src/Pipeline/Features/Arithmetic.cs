using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace EmgHil.Pipeline.Features;

/// <summary>Two samples in a row.</summary>
internal readonly record struct SamplePair(Vector<double> First, Vector<double> Second);

/// <summary>Small operations on each channel of a <see cref="ChannelGroup"/>.</summary>
internal static class Arithmetic
{
    private const double LogFloor = 1e-12;

    public static Vector<double> Root(Vector<double> value) => Vector.SquareRoot(value);

    /// <summary>0 where there is nothing to divide by.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Ratio(Vector<double> above, Vector<double> below)
    {
        Vector<double> ratio = above / below;
        return Where(Vector.LessThan(Vector.Abs(ratio), Vector.Create(double.PositiveInfinity)), ratio);
    }

    /// <summary>The value where the condition holds, else 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Where(Vector<long> condition, Vector<double> value) =>
        Vector.AsVectorDouble(condition) & value;

    /// <summary>The samples two by two, without the last of an odd number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<SamplePair> Pairs(ReadOnlySpan<Vector<double>> x) =>
        MemoryMarshal.Cast<Vector<double>, SamplePair>(x);

    public static Vector<double> FlooredLog(Vector<double> value) => Map(value, x => Math.Log(Math.Max(x, LogFloor)));

    public static Vector<double> Map(Vector<double> value, Func<double, double> function)
    {
        foreach (ref double element in ChannelGroup.Elements(new Span<Vector<double>>(ref value)))
        {
            element = function(element);
        }

        return value;
    }
}

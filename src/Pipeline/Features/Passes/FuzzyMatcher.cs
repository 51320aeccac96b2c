using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static System.Numerics.Vector;

namespace EmgHil.Pipeline.Features.Passes;

/// <summary>Chen's fuzzy entropy with m = 2: every pair of templates, each less its own mean, is alike by exp(-distance² / r).</summary>
internal sealed class FuzzyMatcher(int length)
{
    // A template so far from all others that it is like none. It fills the last vector.
    private const double Nowhere = 1e6;

    private readonly int _templates = length - 2;

    // The two coordinates of a template of two are opposites, so one is enough.
    private readonly double[] _ofTwo = new double[length + Vector<double>.Count];
    private readonly double[] _first = new double[length + Vector<double>.Count];
    private readonly double[] _second = new double[length + Vector<double>.Count];
    private readonly double[] _third = new double[length + Vector<double>.Count];

    /// <param name="z">The window, standardised.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Entropy(ReadOnlySpan<double> z)
    {
        // In this unit, exp(-distance² / r) is 2 to the power -distance².
        double unit = 1 / Math.Sqrt(TemplateMatcher.Tolerance * Math.Log(2));
        for (int i = 0; i < _templates; i++)
        {
            double mean = (z[i] + z[i + 1] + z[i + 2]) / 3;
            _ofTwo[i] = (z[i] - z[i + 1]) / 2 * unit;
            (_first[i], _second[i], _third[i]) = ((z[i] - mean) * unit, (z[i + 1] - mean) * unit, (z[i + 2] - mean) * unit);
        }

        _ofTwo.AsSpan(_templates).Fill(Nowhere);
        _first.AsSpan(_templates).Fill(Nowhere);
        Vector<double> likeOfTwo = default, likeOfThree = default;
        for (int i = 0; i < _templates - 1; i++)
        {
            ReadOnlySpan<Vector<double>> ofTwo = After(_ofTwo, i), first = After(_first, i), second = After(_second, i), third = After(_third, i);
            Vector<double> own = Create(_ofTwo[i]), ownFirst = Create(_first[i]), ownSecond = Create(_second[i]), ownThird = Create(_third[i]);
            for (int j = 0; j < ofTwo.Length; j++)
            {
                likeOfTwo += Likeness(ofTwo[j] - own);
                likeOfThree += Likeness(MaxNative(MaxNative(Abs(first[j] - ownFirst), Abs(second[j] - ownSecond)), Abs(third[j] - ownThird)));
            }
        }

        return Math.Log(Sum(likeOfTwo) / Sum(likeOfThree));
    }

    /// <summary>2 to the power -distance², to 11 digits, without the care of Vector.Exp for cases that cannot occur here.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Likeness(Vector<double> distance)
    {
        // Adding this rounds to a whole number, and leaves that number in the lowest bits.
        Vector<double> rounder = Create(1.5 * (1L << 52));
        Vector<double> exponent = MinNative(distance * distance, Create(1000.0)), whole = exponent + rounder, rest = exponent - (whole - rounder);

        // A Chebyshev fit of 2^-rest from -0.5 to 0.5, in two halves that do not wait for each other.
        Vector<double> square = rest * rest;
        Vector<double> terms01 = FusedMultiplyAdd(Create(-0.693147180545933), rest, Create(0.9999999999999999));
        Vector<double> terms23 = FusedMultiplyAdd(Create(-0.055504109412074364), rest, Create(0.24022650695814302));
        Vector<double> terms45 = FusedMultiplyAdd(Create(-0.0013333450567516697), rest, Create(0.009618129159382724));
        Vector<double> terms678 = FusedMultiplyAdd(Create(1.325522538940681e-06), square, FusedMultiplyAdd(Create(-1.5310079308821718e-05), rest, Create(0.0001540345583129641)));
        Vector<double> power = FusedMultiplyAdd(FusedMultiplyAdd(terms678, square, terms45), square * square, FusedMultiplyAdd(terms23, square, terms01));
        return AsVectorDouble(AsVectorInt64(power) - (AsVectorInt64(whole) << 52));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<Vector<double>> After(double[] coordinates, int template) =>
        MemoryMarshal.Cast<double, Vector<double>>(coordinates.AsSpan(template + 1, _templates - template - 2 + Vector<double>.Count));
}

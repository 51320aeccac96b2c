using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static System.Runtime.Intrinsics.Vector256;

namespace EmgHil.Pipeline.Features.Passes;

/// <summary>
/// Chen's fuzzy entropy with m = 2: every pair of templates, each less its own mean, is alike by exp(-distance² / r).
/// The vectors' width is fixed, so that every processor adds in the same order.
/// </summary>
internal sealed class FuzzyMatcher(int length)
{
    private const int Lanes = 4;
    private const double MostHalvings = 1000;

    // A template so far from all others that it is like none. It fills the last vector.
    private const double Nowhere = 1e6;

    // With fewer templates, going through the pairs is as quick, and they may all be too unlike to show beside the self-matches.
    private const int LeastForGrid = 160;

    private readonly int _templates = length - 2;

    // The two coordinates of a template of two are opposites, and the three of one of three add up to 0, so the last is not kept.
    private readonly double[] _ofTwo = new double[length + Lanes];
    private readonly double[] _first = new double[length + Lanes];
    private readonly double[] _second = new double[length + Lanes];
    private readonly double[] _zeros = new double[length + Lanes];
    private readonly double[] _squares = new double[length + Lanes];

    /// <param name="z">The window, standardised.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Entropy(ReadOnlySpan<double> z)
    {
        // In this unit, exp(-distance² / r) is 2 to the power -distance².
        double unit = 1 / Math.Sqrt(TemplateMatcher.Tolerance * Math.Log(2)), reach = 0;
        for (int i = 0; i < _templates; i++)
        {
            double mean = (z[i] + z[i + 1] + z[i + 2]) / 3;
            (_ofTwo[i], _first[i], _second[i]) = ((z[i] - z[i + 1]) / 2 * unit, (z[i] - mean) * unit, (z[i + 1] - mean) * unit);
            reach = double.MaxNative(reach, Math.Abs(_ofTwo[i]));
        }

        _ofTwo.AsSpan(_templates).Fill(Nowhere);
        _first.AsSpan(_templates).Fill(Nowhere);
        return Math.Log((_templates < LeastForGrid ? SumOverPairs(_ofTwo, _zeros) : SumOverGrid(reach)) / SumOverPairs(_first, _second));
    }

    /// <summary>2 to the power -exponent, to 11 digits, without the care of Vector.Exp for cases that cannot occur here.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> HalfToThe(Vector256<double> exponent)
    {
        // Adding this rounds to a whole number, and leaves that number in the lowest bits.
        Vector256<double> rounder = Create(1.5 * (1L << 52));
        Vector256<double> whole = exponent + rounder, rest = exponent - (whole - rounder);

        // A Chebyshev fit of 2^-rest from -0.5 to 0.5, in two halves that do not wait for each other.
        Vector256<double> square = rest * rest;
        Vector256<double> terms01 = FusedMultiplyAdd(Create(-0.693147180545933), rest, Create(0.9999999999999999));
        Vector256<double> terms23 = FusedMultiplyAdd(Create(-0.055504109412074364), rest, Create(0.24022650695814302));
        Vector256<double> terms45 = FusedMultiplyAdd(Create(-0.0013333450567516697), rest, Create(0.009618129159382724));
        Vector256<double> terms678 = FusedMultiplyAdd(Create(1.325522538940681e-06), square, FusedMultiplyAdd(Create(-1.5310079308821718e-05), rest, Create(0.0001540345583129641)));
        Vector256<double> power = FusedMultiplyAdd(FusedMultiplyAdd(terms678, square, terms45), square * square, FusedMultiplyAdd(terms23, square, terms01));
        return (power.AsInt64() - (whole.AsInt64() << 52)).AsDouble();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Total(Vector256<double> sums) => sums[0] + sums[1] + (sums[2] + sums[3]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double SumOverPairs(double[] firsts, double[] seconds)
    {
        // Distances and powers are taken in two loops, each short enough for the processor to overlap its turns.
        Span<Vector256<double>> squares = MemoryMarshal.Cast<double, Vector256<double>>(_squares.AsSpan());
        Vector256<double> sum = default;
        for (int i = 0; i < _templates - 1; i++)
        {
            ReadOnlySpan<Vector256<double>> first = From(firsts, i + 1), second = From(seconds, i + 1)[..first.Length];
            Vector256<double> ownFirst = Create(firsts[i]), ownSecond = Create(seconds[i]);
            squares = squares[..first.Length];
            for (int j = 0; j < first.Length; j++)
            {
                Vector256<double> a = first[j] - ownFirst, b = second[j] - ownSecond, distance = MaxNative(MaxNative(Abs(a), Abs(b)), Abs(a + b));
                squares[j] = MinNative(distance * distance, Create(MostHalvings));
            }

            foreach (Vector256<double> square in squares)
            {
                sum += HalfToThe(square);
            }
        }

        return Total(sum);
    }

    // On a line, the likeness of two points is the integral of the product of two narrower bells around them. So the sum over all pairs is
    // the integral of the square of the sum of all bells, which a coarse grid gives to 13 digits.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double SumOverGrid(double reach)
    {
        const double Spacing = 0.34, BellReach = 3.5;
        ReadOnlySpan<Vector256<double>> points = From(_ofTwo, 0);
        double squares = 0;
        for (int last = (int)((reach + BellReach) / Spacing) + 1, step = -last; step <= last; step++)
        {
            Vector256<double> at = Create(step * Spacing), bells = default;
            foreach (Vector256<double> point in points)
            {
                Vector256<double> distance = point - at;
                bells += HalfToThe(MinNative(distance * (distance + distance), Create(MostHalvings)));
            }

            squares += Total(bells) * Total(bells);
        }

        return (squares * Spacing * Math.Sqrt(4 * Math.Log(2) / Math.PI) - _templates) / 2;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<Vector256<double>> From(double[] coordinates, int template) =>
        MemoryMarshal.Cast<double, Vector256<double>>(coordinates.AsSpan(template, _templates - template - 1 + Lanes));
}

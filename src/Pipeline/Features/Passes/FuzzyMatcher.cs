using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static System.Runtime.Intrinsics.Vector512;

namespace EmgHil.Pipeline.Features.Passes;

/// <summary>
/// Chen's fuzzy entropy with m = 2: every pair of templates, each less its own mean, is alike by exp(-distance² / r).
/// The vectors' width is fixed, so that every processor adds in the same order.
/// </summary>
internal sealed class FuzzyMatcher(int length)
{
    private const int Lanes = 8;
    private const int MantissaBits = 52;
    private const int ExponentBias = 1023;
    private const double MostHalvings = 1000;

    // A template so far from all others that it is like none. It fills the last vector.
    private const double Nowhere = 1e6;

    // With fewer templates, going through the pairs is as quick, and they may all be too unlike to show beside the self-matches.
    private const int LeastForGrid = 160;
    private const double GridSpacing = 0.34;
    private const int BellSteps = 3 * Lanes;

    // In this unit, exp(-distance² / r) is 2 to the power -distance².
    private static readonly double Unit = 1 / Math.Sqrt(TemplateMatcher.Tolerance * Math.Log(2));

    private readonly int _templates = length - 2;

    // The two coordinates of a template of two are opposites. The three of one of three add up to 0, so they are 2p, q - p and -q - p, and the
    // largest in size is |p| + max(|p|, |q|).
    private readonly double[] _ofTwo = new double[length + Lanes];
    private readonly double[] _p = new double[length + Lanes];
    private readonly double[] _q = new double[length + Lanes];
    private readonly double[] _zeros = new double[length + Lanes];

    // The squares of a standardised window add up to less than its length, which bounds every coordinate.
    private readonly double[] _grid = new double[2 * ((int)(Math.Sqrt(length) * Unit / GridSpacing) + BellSteps)];

    /// <param name="z">The window, standardised.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Entropy(ReadOnlySpan<double> z)
    {
        double half = Unit / 2, sixth = Unit / 6;
        for (int i = 0; i < _templates; i++)
        {
            double change = z[i] - z[i + 1], nextChange = z[i + 1] - z[i + 2];
            (_ofTwo[i], _p[i], _q[i]) = (change * half, (2 * change + nextChange) * sixth, nextChange * half);
        }

        _ofTwo.AsSpan(_templates).Fill(Nowhere);
        _q.AsSpan(_templates).Fill(Nowhere);
        return Math.Log((_templates < LeastForGrid ? SumOverPairs(_zeros, _ofTwo) : SumOverGrid()) / SumOverPairs(_p, _q));
    }

    /// <summary>Adds 2 to the power -exponent, to 10 digits, without the care of Vector.Exp for cases that cannot occur here.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> AddHalfToThe(Vector512<double> sum, Vector512<double> exponent)
    {
        // Adding this rounds to a whole number, and leaves that number in the lowest bits, biased as an exponent is.
        Vector512<double> rounder = Create(1.5 * (1L << MantissaBits) + ExponentBias);
        Vector512<double> whole = rounder - exponent, rest = exponent + (whole - rounder);

        // A Chebyshev fit of 2^-rest from -0.5 to 0.5.
        Vector512<double> power = FusedMultiplyAdd(Create(-1.519557780219316e-05), rest, Create(0.00015469236475696167));
        power = FusedMultiplyAdd(power, rest, Create(-0.0013333950082600877));
        power = FusedMultiplyAdd(power, rest, Create(0.009618027458001973));
        power = FusedMultiplyAdd(power, rest, Create(-0.055504103194892455));
        power = FusedMultiplyAdd(power, rest, Create(0.24022651196252473));
        power = FusedMultiplyAdd(power, rest, Create(-0.6931471807388317));
        power = FusedMultiplyAdd(power, rest, Create(0.9999999999619431));
        return FusedMultiplyAdd(power, (whole.AsInt64() << MantissaBits).AsDouble(), sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double SumOverPairs(double[] ps, double[] qs)
    {
        // Each power is taken a turn after its distance, so that neither waits for the other.
        Vector512<double> sum = default, waiting = Create(MostHalvings);
        for (int i = 0; i < _templates - 1; i++)
        {
            ReadOnlySpan<Vector512<double>> laterP = From(ps, i + 1), laterQ = From(qs, i + 1)[..laterP.Length];
            Vector512<double> ownP = Create(ps[i]), ownQ = Create(qs[i]);
            for (int j = 0; j < laterP.Length; j++)
            {
                Vector512<double> p = Abs(laterP[j] - ownP), distance = p + MaxNative(p, Abs(laterQ[j] - ownQ));
                sum = AddHalfToThe(sum, waiting);
                waiting = MinNative(distance * distance, Create(MostHalvings));
            }
        }

        sum = AddHalfToThe(sum, waiting);
        return sum[0] + sum[1] + sum[2] + sum[3] + sum[4] + sum[5] + sum[6] + sum[7];
    }

    // On a line, the likeness of two points is the integral of the product of two narrower bells around them. So the sum over all pairs is
    // the integral of the square of the sum of all bells, which a coarse grid gives to 13 digits.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double SumOverGrid()
    {
        Span<double> grid = _grid;
        grid.Clear();
        foreach (double point in _ofTwo.AsSpan(0, _templates))
        {
            double steps = point * (1 / GridSpacing), firstStep = Math.Ceiling(steps) - BellSteps / 2;
            Vector512<double> stepsAway = Vector512<double>.Indices + Create(firstStep - steps);
            foreach (ref Vector512<double> bells in MemoryMarshal.Cast<double, Vector512<double>>(grid.Slice(grid.Length / 2 + (int)firstStep, BellSteps)))
            {
                bells = AddHalfToThe(bells, stepsAway * stepsAway * (2 * GridSpacing * GridSpacing));
                stepsAway += Create((double)Lanes);
            }
        }

        double squares = 0;
        foreach (double bells in grid)
        {
            squares += bells * bells;
        }

        return (squares * GridSpacing * Math.Sqrt(4 * Math.Log(2) / Math.PI) - _templates) / 2;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<Vector512<double>> From(double[] coordinates, int template) =>
        MemoryMarshal.Cast<double, Vector512<double>>(coordinates.AsSpan(template, _templates - template - 1 + Lanes));
}

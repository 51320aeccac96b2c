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

    // The last vector is filled with templates this far from the others and from each other, so that they are like none.
    private const double FarApart = 1e6;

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
        double half = Unit / 2,
            sixth = Unit / 6;
        for (int i = 0; i < _templates; i++)
        {
            double change = z[i] - z[i + 1],
                nextChange = z[i + 1] - z[i + 2];
            _ofTwo[i] = change * half;
            _p[i] = (2 * change + nextChange) * sixth;
            _q[i] = nextChange * half;
        }

        for (int i = _templates; i < _q.Length; i++)
        {
            _ofTwo[i] = _q[i] = FarApart * i;
        }

        return Math.Log(
            (_templates < LeastForGrid ? Total(SumOverPairs(_zeros, _ofTwo)) : SumOverGrid())
                / Total(SumOverPairs(_p, _q))
        );
    }

    /// <summary>2 to the power -exponent is scale x <see cref="HalfToThe"/>(fraction), without the care of Vector.Exp for cases that cannot occur here.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector512<double> Scale, Vector512<double> Fraction) Split(Vector512<double> exponent)
    {
        // Subtracting from this rounds to a whole number, and leaves that number in the lowest bits, biased as an exponent is.
        Vector512<double> rounder = Create(1.5 * (1L << MantissaBits) + ExponentBias),
            whole = rounder - exponent;
        return ((whole.AsInt64() << MantissaBits).AsDouble(), exponent + (whole - rounder));
    }

    /// <summary>A Chebyshev fit of 2 to the power -fraction, from -0.5 to 0.5, to 10 digits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> HalfToThe(Vector512<double> fraction)
    {
        Vector512<double> power = FusedMultiplyAdd(
            Create(-1.519557780219316e-05),
            fraction,
            Create(0.00015469236475696167)
        );
        power = FusedMultiplyAdd(power, fraction, Create(-0.0013333950082600877));
        power = FusedMultiplyAdd(power, fraction, Create(0.009618027458001973));
        power = FusedMultiplyAdd(power, fraction, Create(-0.055504103194892455));
        power = FusedMultiplyAdd(power, fraction, Create(0.24022651196252473));
        power = FusedMultiplyAdd(power, fraction, Create(-0.6931471807388317));
        return FusedMultiplyAdd(power, fraction, Create(0.9999999999619431));
    }

    private static double Total(Vector512<double> sums) =>
        sums[0] + sums[1] + sums[2] + sums[3] + sums[4] + sums[5] + sums[6] + sums[7];

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private Vector512<double> SumOverPairs(double[] ps, double[] qs)
    {
        // A pair's square, its split and its power are taken in three turns, so that none waits for another. The last turn only moves them on.
        Vector512<double> sum = default,
            scale = default,
            fraction = default,
            square = Create(MostHalvings);
        ref double firstP = ref ps[0],
            firstQ = ref qs[0];
        for (nuint own = 0, templates = (nuint)_templates; own < templates; own += Lanes)
        {
            Vector512<double> ownP = LoadUnsafe(ref firstP, own),
                ownQ = LoadUnsafe(ref firstQ, own);
            for (nuint later = own + 1; later <= templates; later++)
            {
                Vector512<double> p = Abs(LoadUnsafe(ref firstP, later) - ownP),
                    distance = p + MaxNative(p, Abs(LoadUnsafe(ref firstQ, later) - ownQ));
                sum = FusedMultiplyAdd(HalfToThe(fraction), scale, sum);
                (scale, fraction) = Split(square);
                square = MinNative(distance * distance, Create(MostHalvings));
            }
        }

        return FusedMultiplyAdd(HalfToThe(fraction), scale, sum);
    }

    // On a line, the likeness of two points is the integral of the product of two narrower bells around them. So the sum over all pairs is
    // the integral of the square of the sum of all bells, which a coarse grid gives to 10 digits.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double SumOverGrid()
    {
        Span<double> grid = _grid;
        grid.Clear();
        foreach (double point in _ofTwo.AsSpan(0, _templates))
        {
            double steps = point * (1 / GridSpacing),
                firstStep = Math.Ceiling(steps) - BellSteps / 2;
            Vector512<double> stepsAway = Vector512<double>.Indices + Create(firstStep - steps);
            foreach (
                ref Vector512<double> bells in MemoryMarshal.Cast<double, Vector512<double>>(
                    grid.Slice(grid.Length / 2 + (int)firstStep, BellSteps)
                )
            )
            {
                (Vector512<double> scale, Vector512<double> fraction) = Split(
                    stepsAway * stepsAway * (2 * GridSpacing * GridSpacing)
                );
                bells = FusedMultiplyAdd(HalfToThe(fraction), scale, bells);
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
}

using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Numerics.Vector;
using static EmgHil.Pipeline.Features.Arithmetic;

namespace EmgHil.Pipeline.Features.Passes;

/// <summary>Passes over the distribution of a window's values.</summary>
internal static class Amplitude
{
    public const int HistogramBins = 5;

    private const int MantissaBits = 52;
    private const int ExponentBias = 1023;

    // A product of half this many numbers below 2 cannot overflow.
    private const int FactorsAtOnce = 2000;

    // Times 2 to this power, the product of two samples from 1e-268 to 1e39 in size is a normal number.
    private const int PairExponent = 760;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (Vector<double> Mean, Vector<double> Variance) Spread(ReadOnlySpan<Vector<double>> x)
    {
        // Measured from the first sample, a flat window has a variance of exactly 0.
        Vector<double> first = x[0],
            sum = x.Length % 2 == 0 ? default : x[^1] - first;
        foreach (ref readonly SamplePair pair in Pairs(x))
        {
            sum += pair.First - first + (pair.Second - first);
        }

        Vector<double> mean = first + sum / x.Length,
            squareSum = x.Length % 2 == 0 ? default : (x[^1] - mean) * (x[^1] - mean);
        foreach (ref readonly SamplePair pair in Pairs(x))
        {
            squareSum += (pair.First - mean) * (pair.First - mean) + (pair.Second - mean) * (pair.Second - mean);
        }

        return (mean, squareSum / (x.Length - 1));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Vector<double>[] Histogram(
        ReadOnlySpan<Vector<double>> x,
        in PowerSums powers,
        Vector<double>[] counts
    )
    {
        Vector<double> least = powers.Least,
            width = (powers.Greatest - least) / HistogramBins;
        Vector<double> edge1 = least + width,
            edge2 = least + 2 * width,
            edge3 = least + 3 * width,
            edge4 = least + 4 * width;
        Vector<long> from1 = default,
            from2 = default,
            from3 = default,
            from4 = default;
        foreach (Vector<double> sample in x)
        {
            from1 -= GreaterThanOrEqual(sample, edge1);
            from2 -= GreaterThanOrEqual(sample, edge2);
            from3 -= GreaterThanOrEqual(sample, edge3);
            from4 -= GreaterThanOrEqual(sample, edge4);
        }

        Vector<long> hasBins = LessThan(least, powers.Greatest);
        counts[0] = ConvertToDouble(hasBins & (Create((long)x.Length) - from1));
        counts[1] = ConvertToDouble(hasBins & (from1 - from2));
        counts[2] = ConvertToDouble(hasBins & (from2 - from3));
        counts[3] = ConvertToDouble(hasBins & (from3 - from4));
        counts[4] = ConvertToDouble(hasBins & from4);
        return counts;
    }

    /// <summary>exp(mean(ln |x|)) with one logarithm in place of N: the mantissas are multiplied and the exponents added.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Vector<double> GeometricMean(ReadOnlySpan<Vector<double>> x)
    {
        Vector<double> logSum = x.Length % 2 == 0 ? default : Map(Abs(x[^1]), Math.Log);
        for (int start = 0; start < x.Length - 1; start += FactorsAtOnce)
        {
            (Vector<double> mantissas, Vector<double> exponents) = Multiply(
                Pairs(x.Slice(start, Math.Min(FactorsAtOnce, x.Length - start)))
            );
            logSum += Map(mantissas, Math.Log) + exponents * Math.Log(2);
        }

        return Map(logSum / x.Length, Math.Exp);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static (Vector<double> Mantissas, Vector<double> Exponents) Multiply(ReadOnlySpan<SamplePair> pairs)
    {
        // Two products in turn, so that neither waits for the other.
        Vector<double> mantissa = AsVectorDouble(Create((1L << MantissaBits) - 1)),
            one = Vector<double>.One,
            product = one,
            other = one,
            smallest = one;
        Vector<double> scale = AsVectorDouble(Create((long)(ExponentBias + PairExponent) << MantissaBits));
        Vector<long> exponents = Create((long)-(ExponentBias + PairExponent) * pairs.Length);
        foreach (ref readonly SamplePair pair in pairs)
        {
            Vector<double> size = Abs(pair.First * scale * pair.Second),
                next = product * ((size & mantissa) | one);
            exponents += AsVectorInt64(size) >>> MantissaBits;
            smallest = MinNative(smallest, size);
            product = other;
            other = next;
        }

        return (Where(GreaterThan(smallest, Vector<double>.Zero), product * other), ConvertToDouble(exponents));
    }
}

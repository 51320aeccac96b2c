using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Numerics.Vector;
using static EmgHil.Pipeline.Features.Arithmetic;

namespace EmgHil.Pipeline.Features.Passes;

/// <summary>Fits x[i] = sum a[k] x[i-k] + noise to the biased autocorrelation, by the Levinson-Durbin recursion.</summary>
internal sealed class YuleWalker(int order)
{
    private const int LagsAtOnce = 4;

    private readonly Vector<double>[] _correlation = new Vector<double>[order + LagsAtOnce];
    private readonly Vector<double>[] _previous = new Vector<double>[order];

    public Vector<double>[] Coefficients { get; } = new Vector<double>[order];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector<double>[] Fit(ReadOnlySpan<Vector<double>> x, Vector<double> squareSum)
    {
        Span<Vector<double>> r = _correlation,
            a = Coefficients;
        for (int lag = 1; lag <= order; lag += LagsAtOnce)
        {
            Correlate(x, lag, r.Slice(lag, LagsAtOnce));
        }

        Vector<double> error = squareSum;
        for (int k = 0; k < order; k++)
        {
            Vector<double> unexplained = r[k + 1];
            for (int j = 0; j < k; j++)
            {
                unexplained -= a[j] * r[k - j];
                _previous[j] = a[j];
            }

            Vector<double> reflection = a[k] = Ratio(unexplained, error);
            for (int j = 0; j < k; j++)
            {
                a[j] -= reflection * _previous[k - 1 - j];
            }

            error *= Vector<double>.One - reflection * reflection;
        }

        return Coefficients;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Correlate(ReadOnlySpan<Vector<double>> x, int firstLag, Span<Vector<double>> sums)
    {
        // Two samples a turn, so that no sum waits for its last addition.
        ReadOnlySpan<Vector<double>> later = x[Math.Min(firstLag, x.Length)..],
            earlier = x[..later.Length];
        ReadOnlySpan<SamplePair> laterPairs = Pairs(later),
            earlierPairs = Pairs(earlier)[..laterPairs.Length];
        Vector<double> sum0 = default,
            sum1 = default,
            sum2 = default,
            sum3 = default,
            back1 = default,
            back2 = default,
            back3 = default;
        for (int i = 0; i < laterPairs.Length; i++)
        {
            Vector<double> sample = laterPairs[i].First,
                next = laterPairs[i].Second,
                back0 = earlierPairs[i].First,
                ahead = earlierPairs[i].Second;
            sum0 += FusedMultiplyAdd(sample, back0, next * ahead);
            sum1 += FusedMultiplyAdd(sample, back1, next * back0);
            sum2 += FusedMultiplyAdd(sample, back2, next * back1);
            sum3 += FusedMultiplyAdd(sample, back3, next * back2);
            back3 = back1;
            back2 = back0;
            back1 = ahead;
        }

        if (later.Length % 2 == 1)
        {
            sum0 += later[^1] * earlier[^1];
            sum1 += later[^1] * back1;
            sum2 += later[^1] * back2;
            sum3 += later[^1] * back3;
        }

        (sums[0], sums[1], sums[2], sums[3]) = (sum0, sum1, sum2, sum3);
    }
}

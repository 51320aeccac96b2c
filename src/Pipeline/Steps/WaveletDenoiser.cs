using System.Runtime.CompilerServices;

namespace EmgHil.Pipeline.Steps;

/// <summary>
/// Wavelet shrinkage of stretches of one length: db4, 4 levels, symmetric extension, and a soft threshold on all details at
/// median(|finest details|) / 0.6745 x sqrt(2 ln N).
/// </summary>
public sealed class WaveletDenoiser
{
    private const int Levels = 4;
    private const int Taps = 8;
    private const double MedianOfUnitNoise = 0.6745;

    private static readonly double[] LowPass =
    [
        -0.010597401785069032,
        0.0328830116668852,
        0.030841381835560764,
        -0.18703481171909309,
        -0.027983769416859854,
        0.6308807679298589,
        0.7148465705529157,
        0.2303778133088965,
    ];

    private static readonly double[] HighPass =
    [
        .. LowPass.Select((_, tap) => (tap % 2 == 0 ? -1 : 1) * LowPass[Taps - 1 - tap]),
    ];

    private readonly int _length;
    private readonly double[][] _approximations = new double[Levels][];
    private readonly double[][] _details = new double[Levels][];
    private readonly double[] _sizes;

    /// <summary>Prepares for stretches of <paramref name="length"/> samples.</summary>
    public WaveletDenoiser(int length)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(length);
        _length = length;
        for (int level = 0; level < Levels; level++)
        {
            length = (length + Taps - 1) / 2;
            _approximations[level] = new double[length];
            _details[level] = new double[length];
        }

        _sizes = new double[_details[0].Length];
    }

    /// <summary>Denoises one channel in place.</summary>
    public void Process(Span<double> samples)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(samples.Length, _length);
        for (int level = 0; level < Levels; level++)
        {
            Split(level == 0 ? samples : _approximations[level - 1], _approximations[level], _details[level]);
        }

        for (int i = 0; i < _sizes.Length; i++)
        {
            _sizes[i] = Math.Abs(_details[0][i]);
        }

        _sizes.AsSpan().Sort();
        double threshold = Median.OfSorted(_sizes) / MedianOfUnitNoise * Math.Sqrt(2 * Math.Log(_length));
        for (int level = Levels - 1; level >= 0; level--)
        {
            foreach (ref double detail in _details[level].AsSpan())
            {
                detail = Math.CopySign(Math.Max(Math.Abs(detail) - threshold, 0), detail);
            }

            Join(_approximations[level], _details[level], level == 0 ? samples : _approximations[level - 1]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Split(ReadOnlySpan<double> signal, Span<double> approximation, Span<double> detail)
    {
        ReadOnlySpan<double> low = LowPass,
            high = HighPass;
        for (int i = 0; i < approximation.Length; i++)
        {
            double slow = 0,
                fast = 0;
            for (int tap = 0; tap < Taps; tap++)
            {
                int at = 2 * i + 1 - tap;
                while ((uint)at >= (uint)signal.Length)
                {
                    at = at < 0 ? -1 - at : 2 * signal.Length - 1 - at;
                }

                slow += low[tap] * signal[at];
                fast += high[tap] * signal[at];
            }

            approximation[i] = slow;
            detail[i] = fast;
        }
    }

    // The wavelet is orthogonal, so joining is the transpose of splitting.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Join(ReadOnlySpan<double> approximation, ReadOnlySpan<double> detail, Span<double> signal)
    {
        ReadOnlySpan<double> low = LowPass,
            high = HighPass;
        for (int at = 0; at < signal.Length; at++)
        {
            double sum = 0;
            for (int i = at / 2, tap = 1 - at % 2; tap < Taps; i++, tap += 2)
            {
                sum += low[tap] * approximation[i] + high[tap] * detail[i];
            }

            signal[at] = sum;
        }
    }
}

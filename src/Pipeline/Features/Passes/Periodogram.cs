using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Numerics.Vector;
using static EmgHil.Pipeline.Features.Arithmetic;

namespace EmgHil.Pipeline.Features.Passes;

/// <summary>The one-sided periodogram of a window as it is, padded with zeros to a power of two. It sums to the mean square.</summary>
internal sealed class Periodogram
{
    private readonly GroupFft _fft;
    private readonly VectorBuffer _power;
    private readonly double[] _frequenciesHz;
    private readonly double _scale;
    private readonly double _binHz;

    public Periodogram(int samples, double rateHz)
    {
        int padded = (int)BitOperations.RoundUpToPowerOf2((uint)samples);
        _fft = new GroupFft(padded);
        _scale = 2.0 / samples / padded;
        _binHz = rateHz / padded;
        _power = new VectorBuffer(padded / 2 + 1);
        _frequenciesHz = new double[padded / 2 + 1];
        for (int bin = 0; bin < _frequenciesHz.Length; bin++)
        {
            _frequenciesHz[bin] = bin * _binHz;
        }
    }

    public ReadOnlySpan<Vector<double>> Power => _power.Span;

    public ReadOnlySpan<double> FrequenciesHz => _frequenciesHz;

    public Periodogram Load(ReadOnlySpan<Vector<double>> x)
    {
        Span<Vector<double>> power = _power.Span;
        _fft.SquaredSpectrum(x, _scale, power);

        // The two end bins have no mirror image.
        power[0] /= 2;
        power[^1] /= 2;
        return this;
    }

    public Span<Vector<double>> CopyRoots(Span<Vector<double>> roots)
    {
        ReadOnlySpan<Vector<double>> power = Power;
        for (int bin = 0; bin < power.Length; bin++)
        {
            roots[bin] = SquareRoot(power[bin]);
        }

        return roots;
    }

    /// <summary>The lowest frequency at which the running sum of a spectrum reaches half its total.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector<double> MedianHz(ReadOnlySpan<Vector<double>> spectrum, Vector<double> total)
    {
        Vector<double> half = total / 2,
            sum = default;
        Vector<long> binsBelow = default;
        foreach (Vector<double> value in spectrum)
        {
            sum += value;
            if (GreaterThanOrEqualAll(sum, half))
            {
                break;
            }

            binsBelow -= LessThan(sum, half);
        }

        return ConvertToDouble(binsBelow) * _binHz;
    }

    public Vector<double> PowerIn(FrequencyBand band, bool withUpperEdge) =>
        Total(
            Power[FirstBinFrom(band.LowHz)..FirstBinFrom(withUpperEdge ? Math.BitIncrement(band.HighHz) : band.HighHz)]
        );

    public Vector<double> PowerAround(Vector<double> centreHz, double reachHz)
    {
        // A bin to spare on each side leaves the edges to the exact comparison.
        Range bins = FirstBinFrom(-ChannelGroup.Largest(-centreHz) - reachHz - _binHz)..FirstBinFrom(
            ChannelGroup.Largest(centreHz) + reachHz + _binHz
        );
        return TotalAround(Power[bins], FrequenciesHz[bins], centreHz, Create(reachHz));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static Vector<double> Total(ReadOnlySpan<Vector<double>> power)
    {
        Vector<double> sum = power.Length % 2 == 0 ? default : power[^1];
        foreach (ref readonly SamplePair pair in Pairs(power))
        {
            sum += pair.First + pair.Second;
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static Vector<double> TotalAround(
        ReadOnlySpan<Vector<double>> power,
        ReadOnlySpan<double> hz,
        Vector<double> centreHz,
        Vector<double> reachHz
    )
    {
        Vector<double> sum = default;
        for (int bin = 0; bin < power.Length; bin++)
        {
            sum += Where(LessThanOrEqual(Abs(Create(hz[bin]) - centreHz), reachHz), power[bin]);
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int FirstBinFrom(double hz)
    {
        int bin = (int)Math.Clamp(hz / _binHz - 1, 0, _frequenciesHz.Length);
        while (bin < _frequenciesHz.Length && _frequenciesHz[bin] < hz)
        {
            bin++;
        }

        return bin;
    }
}

/// <summary>The sums of a spectrum times f to the powers 0 to 3, and its first largest bin.</summary>
internal readonly record struct SpectralMoments(
    Vector<double> Total,
    Vector<double> First,
    Vector<double> Second,
    Vector<double> Third,
    Vector<double> Peak,
    Vector<double> PeakHz
)
{
    public Vector<double> MeanHz => Ratio(First, Total);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static SpectralMoments Of(ReadOnlySpan<Vector<double>> spectrum, ReadOnlySpan<double> frequenciesHz)
    {
        Vector<double> total = default,
            first = default,
            second = default,
            third = default,
            peak = default,
            peakHz = default;
        for (int bin = 0; bin < spectrum.Length; bin++)
        {
            Vector<double> value = spectrum[bin],
                hz = Create(frequenciesHz[bin]),
                once = value * hz,
                twice = once * hz;
            total += value;
            first += once;
            second += twice;
            third += twice * hz;
            peakHz = ConditionalSelect(GreaterThan(value, peak), hz, peakHz);
            peak = MaxNative(peak, value);
        }

        return new(total, first, second, third, peak, peakHz);
    }
}

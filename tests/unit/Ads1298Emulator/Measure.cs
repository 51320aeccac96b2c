using System.Numerics;
using EmgHil.Ads1298Emulator;

namespace EmgHil.UnitTests.Ads1298Emulator;

internal static class Measure
{
    public static double Deviation(double[] samples)
    {
        double mean = samples.Average();
        return Math.Sqrt(samples.Average(sample => (sample - mean) * (sample - mean)));
    }

    /// <summary>The peak and phase of a cosine that fits the record a whole number of times.</summary>
    public static Complex Tone(ReadOnlySpan<double> samples, double cyclesPerSample)
    {
        Complex sum = 0,
            turn = Complex.FromPolarCoordinates(1, -2 * Math.PI * cyclesPerSample),
            phasor = 1;
        foreach (double sample in samples)
        {
            sum += sample * phasor;
            phasor *= turn;
        }

        return 2 * sum / samples.Length;
    }

    /// <summary>The one-sided periodogram, in squared units per hertz, in even steps from 0 to half the rate.</summary>
    public static double[] PowerDensity(double[] samples, double rateHz)
    {
        double mean = samples.Average();
        var bins = new Complex[BitOperations.RoundUpToPowerOf2((uint)samples.Length)];
        Complex[] turns =
        [
            .. Enumerable
                .Range(0, bins.Length / 2)
                .Select(i => Complex.FromPolarCoordinates(1, -2 * Math.PI * i / bins.Length)),
        ];
        Transform(bins, 0, 1);
        return [.. bins[..turns.Length].Select(bin => 2 * bin.Magnitude * bin.Magnitude / samples.Length / rateHz)];

        void Transform(Span<Complex> output, int first, int stride)
        {
            int half = output.Length / 2;
            if (half == 0)
            {
                output[0] = first < samples.Length ? samples[first] - mean : 0;
                return;
            }

            Transform(output[..half], first, 2 * stride);
            Transform(output[half..], first + stride, 2 * stride);
            for (int i = 0; i < half; i++)
            {
                (Complex even, Complex odd) = (output[i], output[half + i] * turns[i * stride]);
                (output[i], output[half + i]) = (even + odd, even - odd);
            }
        }
    }

    public static double Correlation(double[] first, double[] second)
    {
        (double firstMean, double secondMean) = (first.Average(), second.Average());
        return first.Zip(second, (a, b) => (a - firstMean) * (b - secondMean)).Average()
            / Deviation(first)
            / Deviation(second);
    }
}

/// <summary>A source from functions of time in seconds. Every channel carries the same signal.</summary>
internal sealed class FunctionSource(double rateHz, Func<double, double> differential) : IElectrodeSource
{
    private long _next;

    public double SampleRateHz => rateHz;

    public int ChannelCount { get; init; } = 8;

    public int BlockLength { get; init; } = int.MaxValue;

    public double Seconds { get; init; } = double.PositiveInfinity;

    public Func<double, double> CommonMode { get; init; } = _ => 0;

    public Action<double, ElectrodeBlock>? Contact { get; init; }

    public int Read(ElectrodeBlock block)
    {
        Contact?.Invoke(_next / rateHz, block);
        int count = 0;
        for (; count < Math.Min(BlockLength, block.Capacity) && _next / rateHz < Seconds; count++, _next++)
        {
            block.CommonModeVolts[count] = CommonMode(_next / rateHz);
            for (int channel = 0; channel < ChannelCount; channel++)
            {
                block.DifferentialVolts(channel)[count] = differential(_next / rateHz);
            }
        }

        return count;
    }
}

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
        Complex sum = 0, turn = Complex.FromPolarCoordinates(1, -2 * Math.PI * cyclesPerSample), phasor = 1;
        foreach (double sample in samples)
        {
            sum += sample * phasor;
            phasor *= turn;
        }

        return 2 * sum / samples.Length;
    }

    public static double Correlation(double[] first, double[] second)
    {
        (double firstMean, double secondMean) = (first.Average(), second.Average());
        return first.Zip(second, (a, b) => (a - firstMean) * (b - secondMean)).Average() / Deviation(first) / Deviation(second);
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

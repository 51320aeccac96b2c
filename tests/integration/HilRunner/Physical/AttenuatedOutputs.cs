using EmgHil.Ads1298Emulator;

namespace EmgHil.IntegrationTests.HilRunner.Physical;

/// <summary>An instrument's outputs, through an attenuator, at the chip's inputs. It starts late, and has a clock of its own.</summary>
internal sealed class AttenuatedOutputs : IElectrodeSource
{
    private Burst? _burst;
    private long _position;

    public double Attenuation { get; init; } = 1000;

    /// <summary>From the trigger to the first sample. It must be longer than the chip reads ahead.</summary>
    public double DelaySeconds { get; init; } = 0.137;

    /// <summary>The share by which the instrument's clock is fast.</summary>
    public double ClockError { get; init; }

    /// <summary>The instrument falls silent so long after it began.</summary>
    public double StopsAfterSeconds { get; init; } = double.PositiveInfinity;

    public double SampleRateHz => 8000;

    public int ChannelCount => 2;

    public void Play(double[][] volts, double rateHz, double nowSeconds) =>
        Volatile.Write(ref _burst, new Burst(volts, rateHz * (1 + ClockError), nowSeconds + DelaySeconds));

    public int Read(ElectrodeBlock block)
    {
        Burst? burst = Volatile.Read(ref _burst);
        for (int i = 0; i < block.Capacity; i++, _position++)
        {
            for (int output = 0; output < burst?.Volts.Length; output++)
            {
                double seconds = (_position / SampleRateHz) - burst.StartSeconds;
                block.DifferentialVolts(output)[i] =
                    seconds < StopsAfterSeconds
                        ? Between(burst.Volts[output], seconds * burst.RateHz) / Attenuation
                        : 0;
            }
        }

        return block.Capacity;
    }

    private static double Between(double[] samples, double place) =>
        place >= 0 && place < samples.Length - 1
            ? double.Lerp(samples[(int)place], samples[(int)place + 1], place % 1)
            : 0;

    private sealed record Burst(double[][] Volts, double RateHz, double StartSeconds);
}

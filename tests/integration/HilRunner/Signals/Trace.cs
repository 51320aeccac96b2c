using System.Numerics;
using EmgHil.Pipeline;
using EmgHil.Pipeline.Filters;
using MathNet.Numerics.IntegralTransforms;
using MathNet.Numerics.Statistics;

namespace EmgHil.IntegrationTests.HilRunner.Signals;

/// <summary>One channel, real or synthetic, and the measures by which the two are compared.</summary>
internal sealed record Trace(double[] Samples, double RateHz)
{
    public double Seconds => Samples.Length / RateHz;

    public double Rms => Samples.RootMeanSquare();

    /// <summary>3 for a Gaussian.</summary>
    public double Kurtosis => Samples.PopulationKurtosis() + 3;

    public Trace MiddleSecond => Between((Seconds - 1) / 2, (Seconds + 1) / 2);

    public Trace Between(double fromSeconds, double toSeconds) =>
        new(Samples[Count(fromSeconds)..Count(toSeconds)], RateHz);

    /// <summary>Mean removed, then an order-4 Butterworth band-pass from 20 to 450 Hz.</summary>
    public Trace Filtered(bool zeroPhase = false)
    {
        double mean = Samples.Mean();
        double[] samples = Array.ConvertAll(Samples, value => value - mean);
        var filter = new SignalFilter(new PipelineSettings { Band = new(20, 450), Order = 4 }, RateHz, 1);
        if (zeroPhase)
        {
            filter.ProcessZeroPhase(samples);
        }
        else
        {
            filter.Process(samples);
        }

        return new(samples, RateHz);
    }

    /// <summary>The RMS of every whole stretch of this length, by where it starts.</summary>
    public double[] RunningRms(double seconds)
    {
        int length = Count(seconds);
        double[] sums = new double[Samples.Length + 1],
            rms = new double[Samples.Length - length + 1];
        for (int i = 0; i < Samples.Length; i++)
        {
            sums[i + 1] = sums[i] + (Samples[i] * Samples[i]);
        }

        for (int i = 0; i < rms.Length; i++)
        {
            rms[i] = Math.Sqrt((sums[i + length] - sums[i]) / length);
        }

        return rms;
    }

    /// <summary>From the untapered periodogram, padded to a power of two.</summary>
    public (double MeanHz, double MedianHz) Frequencies()
    {
        (double[] power, double binHz) = Periodogram();
        double total = power.Sum();
        double running = 0;
        return (
            binHz * power.Select((value, bin) => value * bin).Sum() / total,
            binHz * Array.FindIndex(power, value => (running += value) >= total / 2)
        );
    }

    /// <summary>The spectrum's standard deviation, and the % of its power in 20-40 and 80-160 Hz, all within 20-450 Hz.</summary>
    public (double SpreadHz, double LowPercent, double MiddlePercent) SpectralShape()
    {
        (double[] power, double binHz) = Periodogram();
        double Moment(double fromHz, double toHz, int order) =>
            power
                .Select(
                    (value, bin) =>
                        bin * binHz >= fromHz && bin * binHz < toHz ? value * Math.Pow(bin * binHz, order) : 0
                )
                .Sum();
        double total = Moment(20, 450, 0);
        double meanHz = Moment(20, 450, 1) / total;
        return (
            Math.Sqrt((Moment(20, 450, 2) / total) - (meanHz * meanHz)),
            100 * Moment(20, 40, 0) / total,
            100 * Moment(80, 160, 0) / total
        );
    }

    /// <summary>Stretches of 256 ms, 128 ms apart, whose RMS is over 0.7 of the 95th percentile.</summary>
    public IEnumerable<Trace> Bursts()
    {
        Trace[] all =
        [
            .. Enumerable.Range(1, (int)(Seconds / 0.128) - 3).Select(i => Between(i * 0.128, (i + 2) * 0.128)),
        ];
        double loud = 0.7 * all.Select(part => part.Rms).Percentile(95);
        return all.Where(part => part.Rms > loud);
    }

    private (double[] Power, double BinHz) Periodogram()
    {
        var bins = new Complex[BitOperations.RoundUpToPowerOf2((uint)Samples.Length)];
        Array.ConvertAll(Samples, value => new Complex(value, 0)).CopyTo(bins, 0);
        Fourier.Forward(bins);
        double[] power = Array.ConvertAll(bins[..((bins.Length / 2) + 1)], bin =>
            (bin.Real * bin.Real) + (bin.Imaginary * bin.Imaginary)
        );
        return (power, RateHz / bins.Length);
    }

    private int Count(double seconds) => (int)Math.Round(seconds * RateHz);
}

using MathNet.Numerics.Statistics;

namespace EmgHil.Harness.Procedures.SelfTest;

/// <summary>The test signal, as one channel showed it.</summary>
/// <param name="AmplitudeMicrovolts">Half the distance between its two levels.</param>
/// <param name="PeriodSamples">NaN if no whole period was seen.</param>
internal sealed record SquareWave(double AmplitudeMicrovolts, double PeriodSamples)
{
    /// <summary>The fast test signal's period, in cycles of the chip's clock (9.6.1.3).</summary>
    public const int PeriodCycles = 1 << 20;

    /// <summary>A little over one and a half periods, which hold three edges wherever they begin.</summary>
    public const double SecondsForAPeriod = 0.8;

    public static SquareWave Of(Capture capture, int channel)
    {
        // Each level takes at least a third of the samples, so these are near its middle.
        IReadOnlyList<double> values = capture[channel];
        double low = values.Quantile(0.2),
            high = values.Quantile(0.8),
            middle = (low + high) / 2;
        List<double> edges = [];
        int side = Math.Sign(values[0] - middle);
        for (int i = 1; i < values.Count; i++)
        {
            if (Math.Sign(values[i] - middle) != side && Math.Abs(values[i] - middle) > (high - low) / 4)
            {
                side = Math.Sign(values[i] - middle);
                edges.Add(capture.Samples[i]);
            }
        }

        return new SquareWave((high - low) / 2, edges.Count >= 3 ? edges[^1] - edges[^3] : double.NaN);
    }
}

using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace EmgHil.IntegrationTests.HilRunner.Signals;

/// <summary>Repeated flexions of the elbow: the means of the first three and of the last three, and the fitted slope of the median frequency.</summary>
internal sealed record Flexions(
    int Count,
    double FirstMedianHz,
    double LastMedianHz,
    double SlopeHzPerSecond,
    double FirstRms,
    double LastRms,
    double Kurtosis
)
{
    public static Flexions Real() => Of(Take.Read(Repository.OptionalData("fatigue/biceps_cyclic.csv")).Channels[0]);

    public static Flexions Synthetic(int seed) =>
        Of(
            Take.Synthesise(
                "biceps-brachii",
                string.Join(',', Enumerable.Repeat("rest 1.1s, hold 40% 2.9s", 30)) + ", rest 1s",
                seed
            ).Channels[0]
        );

    // A flexion lasts over a second, with its 250 ms RMS above a quarter of the 95th percentile.
    private static Flexions Of(Trace raw)
    {
        Trace signal = raw.Filtered();
        double[] rms = signal.RunningRms(0.25);
        double level = rms.Percentile(95) / 4;
        List<(double Seconds, Trace Signal)> found = [];
        for (
            int start = 0, end;
            (start = Array.FindIndex(rms, start, value => value > level)) >= 0
                && (end = Array.FindIndex(rms, start, value => value <= level)) >= 0;
            start = end
        )
        {
            if (end - start > raw.RateHz)
            {
                found.Add(
                    (
                        (start + end) / 2.0 / raw.RateHz,
                        signal.Between((start / raw.RateHz) + 0.125, (end / raw.RateHz) + 0.125)
                    )
                );
            }
        }

        double[] hz = [.. found.Select(flexion => flexion.Signal.Frequencies().MedianHz)],
            sizes = [.. found.Select(flexion => flexion.Signal.Rms)];
        double slope = Fit.Line([.. found.Select(flexion => flexion.Seconds)], hz).B;
        return new(
            found.Count,
            hz[..3].Mean(),
            hz[^3..].Mean(),
            slope,
            sizes[..3].Mean(),
            sizes[^3..].Mean(),
            found.Select(flexion => flexion.Signal.MiddleSecond.Kurtosis).Median()
        );
    }
}

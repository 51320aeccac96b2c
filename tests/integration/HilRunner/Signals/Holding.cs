using MathNet.Numerics;

namespace EmgHil.IntegrationTests.HilRunner.Signals;

/// <summary>One muscle in a strong and a weak hold of a minute each. Changes are in % of the value at the start.</summary>
internal sealed record Holding(
    double StrongKurtosis,
    double WeakKurtosis,
    double StrongFall,
    double RmsRise,
    double FallAfterRest,
    double WeakFall
)
{
    private const string Muscles = "biceps-brachii, vastus-lateralis, tibialis-anterior";

    public static Holding[] Synthetic(int seed) => OfModel(seed, model: 2);

    public static Holding[] OfModel(int seed, int model)
    {
        Take strong = Take.Synthesise(Muscles, "hold 50% 60s, rest 120s, hold 50% 6s", seed, model: model),
            weak = Take.Synthesise(Muscles, "hold 5% 60s", seed, model: model);
        return [.. strong.Channels.Zip(weak.Channels, (first, second) => Of(first.Filtered(), second.Filtered()))];
    }

    private static Holding Of(Trace strong, Trace weak)
    {
        Trace start = strong.Between(0.5, 5.5),
            end = strong.Between(55, 60),
            rested = strong.Between(180.5, 185.5);
        double Fall(Trace later) => 100 * (1 - (later.Frequencies().MedianHz / start.Frequencies().MedianHz));

        // Five seconds of so few units give too rough a median for a limit of 5 %, so a line is fitted through the whole minute.
        double[] seconds = [.. Enumerable.Range(1, 59).Select(second => (double)second)];
        (double first, double slope) = Fit.Line(
            seconds,
            [.. seconds.Select(second => weak.Between(second, second + 1).Frequencies().MedianHz)]
        );
        return new(
            strong.Between(1, 11).Kurtosis,
            weak.Between(1, 11).Kurtosis,
            Fall(end),
            100 * ((end.Rms / start.Rms) - 1),
            Fall(rested),
            -100 * 60 * slope / first
        );
    }
}

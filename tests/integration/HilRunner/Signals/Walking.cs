using MathNet.Numerics.Statistics;

namespace EmgHil.IntegrationTests.HilRunner.Signals;

/// <summary>One muscle in a walk: where its mean envelope peaks, and for each stride the quietest and loudest 100 ms and the spectrum.</summary>
internal sealed record MuscleInGait(int PeakPercent, double[] Rest, double[] Burst, double[] MeanHz, double[] MedianHz);

internal sealed record Walking(double[] StrideSeconds, MuscleInGait[] Muscles)
{
    /// <summary>In the order of the real recording's columns.</summary>
    public static readonly string[] MuscleNames =
    [
        "gluteus-medius",
        "gluteus-maximus",
        "tensor-fasciae-latae",
        "rectus-femoris",
        "vastus-medialis",
        "vastus-lateralis",
        "semitendinosus",
        "biceps-femoris",
        "tibialis-anterior",
        "fibularis-longus",
        "gastrocnemius-medialis",
        "gastrocnemius-lateralis",
        "soleus",
    ];

    public double StrideVariationPercent => 100 * StrideSeconds.StandardDeviation() / StrideSeconds.Mean();

    public static Walking Real() =>
        Of(
            Take.Read(Repository.PathOf("data/gait/walking/treadmill.csv")) with
            {
                HeelStrikeSeconds =
                [
                    .. File.ReadLines(Repository.PathOf("data/gait/walking/events.csv"))
                        .Select(line => line.Split(','))
                        .Where(cells => cells[1] == "heel_strike")
                        .Select(cells => double.Parse(cells[2])),
                ],
            }
        );

    public static Walking Synthetic(int seed) => OfModel(seed, model: 2);

    public static Walking OfModel(int seed, int model) =>
        Of(
            Take.Synthesise(string.Join(',', MuscleNames), "walk 14s, rest 0.1s", seed, withStrides: true, model: model)
        );

    private static Walking Of(Take take)
    {
        (double From, double To)[] strides = [.. take.HeelStrikeSeconds.Zip(take.HeelStrikeSeconds.Skip(1))];
        return new(
            [.. strides.Select(stride => stride.To - stride.From)],
            [.. take.Channels.Select(channel => Measure(channel, strides))]
        );
    }

    private static MuscleInGait Measure(Trace raw, (double From, double To)[] strides)
    {
        const double EnvelopeSeconds = 0.051;
        double[] envelope = raw.Filtered(zeroPhase: true).RunningRms(EnvelopeSeconds);
        int peak = Enumerable
            .Range(0, 100)
            .MaxBy(percent =>
                strides.Average(stride =>
                    envelope[
                        (int)Math.Round((double.Lerp(stride.From, stride.To, percent / 100.0) - 0.025) * raw.RateHz)
                    ]
                )
            );

        Trace filtered = raw.Filtered();
        Trace[] cycles = [.. strides.Select(stride => filtered.Between(stride.From, stride.To))];
        double[][] rms = [.. cycles.Select(cycle => cycle.RunningRms(0.1))];
        (double MeanHz, double MedianHz)[] spectra = [.. cycles.Select(cycle => cycle.Frequencies())];
        return new(
            peak,
            [.. rms.Select(r => r.Min())],
            [.. rms.Select(r => r.Max())],
            [.. spectra.Select(s => s.MeanHz)],
            [.. spectra.Select(s => s.MedianHz)]
        );
    }
}

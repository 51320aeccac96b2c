using EmgHil.Pipeline;
using EmgHil.Pipeline.Filters;
using FsCheck;

namespace EmgHil.PropertyTests.Pipeline;

internal sealed class PipelineProperties
{
    private const double RateHz = 1000;

    [FsCheck.NUnit.Property(Replay = "11,13", MaxTest = 60)]
    public void A_filter_gives_the_same_bits_in_any_blocks(DoNotSize<int> seed, PositiveInt[] blocks)
    {
        var random = new Random(seed.Item);
        int channels = random.Next(1, 11);
        PipelineSettings settings = AnySettings(random);
        double[] whole = Noise(random, 700 * channels),
            split = [.. whole];
        new SignalFilter(settings, RateHz, channels).Process(whole);
        var filter = new SignalFilter(settings, RateHz, channels);
        foreach ((int start, int count) in Split(700, blocks))
        {
            filter.Process(split.AsSpan(start * channels, count * channels));
        }

        Assert.That(Bits(split).SequenceEqual(Bits(whole)));
    }

    [FsCheck.NUnit.Property(Replay = "17,19", MaxTest = 60)]
    public void The_whole_pipeline_gives_the_same_bits_in_any_blocks(DoNotSize<int> seed, PositiveInt[] blocks)
    {
        const int Frames = 500;
        var random = new Random(seed.Item);
        int channels = random.Next(2, 8),
            gap = random.Next(40);
        PipelineSettings settings = AnySettings(random);
        double[] frames = Noise(random, Frames * channels),
            damaged = [.. frames];
        damaged[random.Next(damaged.Length)] = double.NaN;

        List<long> Run(PositiveInt[] sizes)
        {
            List<long> seen = [];
            var pipeline = new FeaturePipeline(settings, RateHz, Names(channels), window =>
                seen.AddRange([
                    window.StartSample,
                    window.IsValid ? 1 : 0,
                    window.IsIdle ? 1 : 0,
                    window.IsSettled ? 1 : 0,
                    .. Bits(window.Row.ToArray()),
                ])
            );
            pipeline.ActivityChanged += change => seen.AddRange([change.Channel, change.Sample]);
            for (int part = 0; part < 4; part++)
            {
                pipeline.MarkGap(part == 1 ? gap : 0);
                pipeline.SetDetached(0, part == 2);
                foreach ((int start, int count) in Split(Frames, sizes))
                {
                    pipeline.Push((part == 3 ? damaged : frames).AsSpan(start * channels, count * channels));
                }
            }

            return seen;
        }

        List<long> whole = Run([]);
        Assert.That(whole.Count > 0 && Run(blocks).SequenceEqual(whole));
    }

    [FsCheck.NUnit.Property(Replay = "23,29", MaxTest = 30)]
    public void A_channels_features_do_not_depend_on_the_other_channels(DoNotSize<int> seed)
    {
        var random = new Random(seed.Item);
        int channels = random.Next(2, 11),
            length = random.Next(4, 200),
            chosen = random.Next(channels);
        double[] frames = Noise(random, length * channels);
        double[] alone = [.. FeaturesOf([.. frames.Where((_, index) => index % channels == chosen)]).Values],
            among = [];
        FeaturePipeline.RunWhole(OneWindow(length), RateHz, Names(channels), frames, window =>
            among = window.Row.Slice(chosen * alone.Length, alone.Length).ToArray()
        );
        Assert.That(among, Is.EqualTo(alone));
    }

    [FsCheck.NUnit.Property(Replay = "31,37", MaxTest = 40)]
    public void Features_scale_by_their_own_power_of_the_gain(DoNotSize<int> seed)
    {
        var random = new Random(seed.Item);
        double[] x = Noise(random, random.Next(8, 300));

        // A power of two rounds nothing, so no count can tip over.
        double gain = Math.ScaleB(1, random.Next(-12, 13));
        Dictionary<string, double> plain = FeaturesOf(x),
            scaled = FeaturesOf([.. x.Select(value => gain * value)], threshold: 10 * gain);
        foreach (
            (double power, string names) in (ReadOnlySpan<(double, string)>)
                [
                    (
                        0,
                        "ZC MYOP WAMP SSC H1 H2 H3 H4 H5 AR1 AR2 AR3 AR4 MNF VCF MDF PKF FR PSR MFMN MFMD APEN SAMPEN FUZZYEN LZC"
                    ),
                    (0.5, "ASS MSR DASS DMSR"),
                    (1, "IEMG MAV MAV1 MAV2 MAVS RMS SD LOG WL AAC DAMV DASDV MVO DMVO"),
                    (2, "SSI VAR VARC M2 DVARV TTP MNP SM1 SM2 SM3 PKP"),
                    (3, "TM3"),
                    (4, "TM4"),
                    (5, "TM5"),
                ]
        )
        {
            Assert.That(
                names.Split(' ').Select(name => scaled[name] / Math.Pow(gain, power)),
                Is.EqualTo(names.Split(' ').Select(name => plain[name])).Within(1e-8).Percent
            );
        }

        Assert.That(
            FeatureNames.Expand("Quraishi").Select(name => scaled[name] - plain[name]),
            Is.All.EqualTo(Math.Log(gain)).Within(1e-12)
        );
    }

    [FsCheck.NUnit.Property(Replay = "41,43", MaxTest = 60)]
    public void The_spectrum_sums_to_the_mean_square_and_the_histogram_to_the_length(
        DoNotSize<int> seed,
        PositiveInt extra
    )
    {
        double[] x = Noise(new Random(seed.Item), 3 + extra.Get * extra.Get % 1200 + 1);
        Dictionary<string, double> row = FeaturesOf(x);
        Assert.That(row["TTP"], Is.EqualTo(x.Average(value => value * value)).Within(1e-9).Percent);
        Assert.That(row["H1"] + row["H2"] + row["H3"] + row["H4"] + row["H5"], Is.EqualTo(x.Length));
        Assert.That(
            row["LOG"],
            Is.EqualTo(Math.Exp(x.Average(value => Math.Log(Math.Abs(value))))).Within(1e-9).Percent
        );
    }

    [FsCheck.NUnit.Property(Replay = "47,53", MaxTest = 300)]
    public void No_feature_of_a_finite_window_is_nan(DoNotSize<int> seed)
    {
        var random = new Random(seed.Item);
        double[] values = random.GetItems<double>(
            [0, -0.0, 1, -1, 0.1, 1 + 1e-15, 1e30, -1e30, 1e-160, double.Epsilon],
            random.Next(1, 4)
        );
        Assert.That(
            FeaturesOf(random.GetItems<double>(values, random.Next(4, 70)))
                .Where(feature => !double.IsFinite(feature.Value)),
            Is.Empty
        );
    }

    [FsCheck.NUnit.Property(Replay = "59,61", MaxTest = 60)]
    public void The_entropies_equal_a_comparison_of_every_pair(DoNotSize<int> seed)
    {
        var random = new Random(seed.Item);
        double coarseness = random.Next(1, 40);
        double[] x =
        [
            1000,
            .. Noise(random, random.Next(3, 200)).Select(value => Math.Round(value / coarseness) * coarseness),
        ];
        x[0] = random.Next(2) == 0 ? x[0] : x[1] + 1;
        double mean = x.Average(),
            deviation = Math.Sqrt(x.Sum(value => (value - mean) * (value - mean)) / (x.Length - 1));
        double[][] Templates(int m, int count) =>
            [
                .. Enumerable
                    .Range(0, count)
                    .Select(i => x[i..(i + m)].Select(value => (value - mean) / deviation).ToArray()),
            ];
        static double Distance(double[] a, double[] b) =>
            Math.Max(Math.Max(Math.Abs(a[0] - b[0]), Math.Abs(a[1] - b[1])), Math.Abs(a[^1] - b[^1]));
        static double[] Matches(double[][] all) => [.. all.Select(a => (double)all.Count(b => Distance(a, b) <= 0.2))];
        double Phi(int m) =>
            Matches(Templates(m, x.Length - m + 1)).Average(count => Math.Log(count / (x.Length - m + 1)));
        double Pairs(int m) => Matches(Templates(m, x.Length - 2)).Sum(count => count - 1);
        double Likeness(int m)
        {
            double[][] all =
            [
                .. Templates(m, x.Length - 2)
                    .Select(template => template.Select(value => value - template.Average()).ToArray()),
            ];
            return all.Index().Sum(a => all.Take(a.Index).Sum(b => Math.Exp(-Math.Pow(Distance(a.Item, b), 2) / 0.2)));
        }

        Dictionary<string, double> row = FeaturesOf(x);
        double[] expected =
        [
            Phi(2) - Phi(3),
            Pairs(3) == 0 ? 0 : Math.Log(Pairs(2) / Pairs(3)),
            Math.Log(Likeness(2) / Likeness(3)),
        ];
        Assert.That(new[] { row["APEN"], row["SAMPEN"], row["FUZZYEN"] }, Is.EqualTo(expected).Within(1e-10));
    }

    private static PipelineSettings AnySettings(Random random) =>
        new()
        {
            Band = random.Next(5) == 0 ? null : new(random.Next(2) * random.Next(40, 100), random.Next(150, 600)),
            Order = random.Next(1, 7),
            NotchHz = random.Next(4) == 0 ? 60 : null,
            NotchHarmonics = random.Next(1, 4),
            OnsetLevel = random.Next(2) == 0 ? random.Next(20, 60) : null,
            Rectify = random.Next(4) == 0,
            Envelope = random.Next(3) == 0 ? new((EnvelopeKind)random.Next(3), random.Next(1, 30) / RateHz, 40) : null,
            WindowSeconds = random.Next(4, 300) / RateHz,
            StepSeconds = random.Next(100, 400) / RateHz,
            Denoise = random.Next(4) == 0,
            Normalisation = (Normalisation)random.Next(3),
            ReferenceAmplitudes = [300],
            Features = FeatureNames.Features,
        };

    private static PipelineSettings OneWindow(int length) =>
        new()
        {
            Band = null,
            WindowSeconds = length / RateHz,
            Features = [.. FeatureNames.Features.Except(["AMR", "AMPI"])],
        };

    private static Dictionary<string, double> FeaturesOf(double[] x, double threshold = 10)
    {
        double[] row = [];
        return FeaturePipeline
            .RunWhole(OneWindow(x.Length) with { Threshold = threshold }, RateHz, ["x"], x, window =>
                row = window.Row.ToArray()
            )
            .Columns.Zip(row)
            .ToDictionary(cell => cell.First.Feature, cell => cell.Second);
    }

    private static double[] Noise(Random random, int count) =>
        [.. Enumerable.Range(0, count).Select(_ => 200 * (random.NextDouble() - random.NextDouble()) + 5)];

    private static string[] Names(int channels) => [.. Enumerable.Range(1, channels).Select(number => $"c{number}")];

    private static IEnumerable<long> Bits(double[] values) => values.Select(BitConverter.DoubleToInt64Bits);

    private static IEnumerable<(int Start, int Count)> Split(int total, PositiveInt[] sizes)
    {
        for (int start = 0, turn = 0, count; start < total; start += count, turn++)
        {
            count = Math.Min(total - start, sizes.Length == 0 ? total : sizes[turn % sizes.Length].Get);
            yield return (start, count);
        }
    }
}

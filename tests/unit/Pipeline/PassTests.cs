using System.Numerics;
using EmgHil.Pipeline;
using EmgHil.Pipeline.Features.Passes;
using static EmgHil.UnitTests.Pipeline.SignalOracle;

namespace EmgHil.UnitTests.Pipeline;

/// <summary>Each pass against its plain formula, at lengths that leave every remainder of its unrolled loops.</summary>
internal sealed class PassTests
{
    private static readonly int[] Lengths = [4, 5, 6, 7, 8, 9, 10, 11, 33, 162, 255, 256, 257, 514];

    [Test]
    public void Sums_and_counts_equal_their_definitions([ValueSource(nameof(Lengths))] int n)
    {
        // Multiples of 5, so that samples, changes and their products meet the threshold exactly.
        double[] x = [.. Noise(n).Select(value => 5 * Math.Round(value / 40))],
            d = [.. x.Zip(x[1..], (a, b) => b - a)];
        double Weighted(Func<int, double> atEnds) =>
            x.Select((value, i) => Math.Abs(value) * (i + 1 >= n / 4.0 && i + 1 <= 0.75 * n ? 1 : atEnds(i + 1)))
                .Average();
        Agree(
            x,
            1e-12,
            new()
            {
                ["IEMG"] = x.Sum(Math.Abs),
                ["WL"] = d.Sum(Math.Abs),
                ["ZC"] = d.Where((change, i) => x[i] * x[i + 1] < 0 && Math.Abs(change) >= 10).Count(),
                ["SSC"] = d.Zip(d[1..]).Count(pair => pair.First * pair.Second <= -100),
                ["M2"] = d.Sum(change => change * change),
                ["WAMP"] = d.Count(change => Math.Abs(change) >= 10),
                ["MYOP"] = x.Count(value => Math.Abs(value) >= 10) / (double)n,
                ["SSI"] = x.Sum(value => value * value),
                ["TM3"] = Math.Abs(x.Average(value => Math.Pow(value, 3))),
                ["TM4"] = x.Average(value => Math.Pow(value, 4)),
                ["TM5"] = Math.Abs(x.Average(value => Math.Pow(value, 5))),
                ["MAV1"] = Weighted(_ => 0.5),
                ["MAV2"] = Weighted(i => 4.0 * Math.Min(i, n - i) / n),
                ["MAVS"] = x[(n / 2)..].Average(Math.Abs) - x[..(n / 2)].Average(Math.Abs),
            }
        );
    }

    [Test]
    public void A_change_below_the_threshold_is_no_crossing() =>
        Agree([4, -5, 5, 0, -20, -30], 0, new() { ["ZC"] = 1, ["WAMP"] = 3 });

    [Test]
    public void The_range_is_found_wherever_its_ends_are([Values(4, 5)] int n, [Range(0, 3)] int turn)
    {
        Vector<double>[] x = [.. Enumerable.Range(turn, n).Select(i => Vector.Create(1.0 + i % n))];
        PowerSums sums = PowerSums.Of(x);
        Assert.That((sums.Least[0], sums.Greatest[0]), Is.EqualTo((1.0, (double)n)));
    }

    [Test]
    public void The_geometric_mean_holds_for_any_length_and_size(
        [Values(4, 5, 2000, 2001, 2002, 9003)] int n,
        [Values(1e-260, 1, 1e27)] double size
    )
    {
        double[] x = [.. Noise(n).Select(value => value * size)];
        double expected = Math.Exp(x.Average(value => Math.Log(Math.Abs(value / size)))) * size;
        Assert.That(
            FeaturesOf(Unfiltered with { Features = ["LOG"] }, x)["c1_LOG"],
            Is.EqualTo(expected).Within(1e-9).Percent
        );
    }

    [Test]
    public void One_zero_makes_the_geometric_mean_zero([Range(0, 4)] int at) =>
        Agree([.. Noise(5).Select((value, i) => i == at ? 0 : value)], 0, new() { ["LOG"] = 0 });

    [Test]
    public void The_autoregression_solves_the_yule_walker_equations(
        [Values(4, 9, 10, 33)] int n,
        [Values(4, 7)] int order
    )
    {
        double[] x = Noise(n);
        double Correlation(int lag) => x.Zip(x.Skip(Math.Abs(lag)), (a, b) => a * b).Sum();
        Vector<double>[] a = new YuleWalker(order).Fit([.. x.Select(Vector.Create)], Vector.Create(Correlation(0)));
        IEnumerable<int> lags = Enumerable.Range(1, order);
        Assert.That(
            lags.Select(lag => lags.Sum(k => a[k - 1][0] * Correlation(lag - k))),
            Is.EqualTo(lags.Select(Correlation)).Within(1e-7)
        );
    }

    [Test]
    public void The_spectrum_equals_a_direct_transform([Values(4, 8, 16, 32, 128, 256)] int n)
    {
        double[] x = Noise(n);
        var squares = new Vector<double>[n / 2 + 1];
        new GroupFft(n).SquaredSpectrum([.. x.Select(Vector.Create)], 3, squares);
        Complex Bin(int j) =>
            x.Select((value, i) => Complex.FromPolarCoordinates(value, -2 * Math.PI * i * j / n))
                .Aggregate(Complex.Add);
        Assert.That(
            squares.Select(square => square[0]),
            Is.EqualTo(squares.Select((_, j) => 3 * Math.Pow(Bin(j).Magnitude, 2))).Within(1e-7).Percent
        );
    }

    [Test]
    public void Each_channel_is_sorted_even_where_samples_differ_in_their_last_bits(
        [ValueSource(nameof(Lengths))] int n
    )
    {
        double[] noise = Noise(n),
            x = [.. noise.Select((value, i) => Math.Round(value / 100) + (n - i) % 7 * 1e-15)],
            sorted = new double[n];
        Vector<double>[] group = [.. x.Select((value, i) => Vector.Create(noise[i]).WithElement(1, value))];
        var sorter = new GroupSorter(n);
        sorter.Load(group);
        int[] order = sorter.Order(1, group, sorted).ToArray();
        Assert.That(sorted, Is.EqualTo(x.Order()).And.EqualTo(order.Select(index => x[index])));
        Assert.That(order, Is.Unique);
    }

    [Test]
    public void A_run_holds_the_samples_within_the_tolerance_and_at_it([ValueSource(nameof(Lengths))] int n)
    {
        var runs = new NearRuns(n);
        foreach (double coarseness in new[] { 30, 4 })
        {
            double[] x = [.. Noise(n).Select(value => Math.Round(value / coarseness))];
            Assert.That(
                runs.Find([.. x.Order()], [.. Enumerable.Range(0, n).OrderBy(i => x[i])], tolerance: 2)[..n].ToArray(),
                Is.EqualTo(x.Select(own => (x.Count(other => other < own - 2), x.Count(other => other <= own + 2))))
            );
        }
    }

    [Test]
    public void Columns_of_bits_are_summed([Values(2, 3, 4, 5, 15, 16, 17, 64, 257)] int rowPairs)
    {
        int words = Vector<ushort>.Count;
        var random = new Random(rowPairs);
        ushort[][] rows =
        [
            .. Enumerable
                .Range(0, 2 * rowPairs)
                .Select(_ => Enumerable.Range(0, words).Select(_ => (ushort)(random.Next() | 1)).ToArray()),
        ];
        var columns = new BitColumns(rowPairs, words);
        Vector<ushort> lowest = default;
        for (int pair = 0; pair < rowPairs; pair++)
        {
            columns.Carries[pair] = BitColumns.Add(ref lowest, new(rows[2 * pair]), new(rows[2 * pair + 1]));
        }

        columns.Sum(lowest, 0);
        Assert.That(
            columns.Sums.ToArray(),
            Is.EqualTo(
                Enumerable.Range(0, 16 * words).Select(at => rows.Sum(row => (row[at % words] >> (at / words)) & 1))
            )
        );
    }

    [Test]
    public void The_entropies_equal_a_comparison_of_every_pair(
        [ValueSource(nameof(Lengths))] int n,
        [Values] bool hasSpike
    )
    {
        // Two opposite spikes in a quiet window are as far out as a template can be.
        double[] x = hasSpike ? [.. Noise(n - 2), 1e5, -1e5] : Noise(n);
        double mean = x.Average(),
            deviation = Math.Sqrt(x.Sum(value => (value - mean) * (value - mean)) / (n - 1));
        double[][] Templates(int m, int count) =>
            [.. Enumerable.Range(0, count).Select(i => x[i..(i + m)].Select(value => value / deviation).ToArray())];
        static double Distance(double[] a, double[] b) =>
            Math.Max(Math.Max(Math.Abs(a[0] - b[0]), Math.Abs(a[1] - b[1])), Math.Abs(a[^1] - b[^1]));
        static double[] Matches(double[][] all) => [.. all.Select(a => (double)all.Count(b => Distance(a, b) <= 0.2))];
        double Phi(int m) => Matches(Templates(m, n - m + 1)).Average(count => Math.Log(count / (n - m + 1)));
        double Pairs(int m) => Matches(Templates(m, n - 2)).Sum(count => count - 1);
        double Likeness(int m)
        {
            double[][] all =
            [
                .. Templates(m, n - 2)
                    .Select(template => template.Select(value => value - template.Average()).ToArray()),
            ];
            return all.Index().Sum(a => all.Take(a.Index).Sum(b => Math.Exp(-Math.Pow(Distance(a.Item, b), 2) / 0.2)));
        }

        Agree(
            x,
            1e-10,
            new()
            {
                ["APEN"] = Phi(2) - Phi(3),
                ["SAMPEN"] = Pairs(3) == 0 ? 0 : Math.Log(Pairs(2) / Pairs(3)),
                ["FUZZYEN"] = Math.Log(Likeness(2) / Likeness(3)),
            }
        );
    }

    [Test]
    public void A_window_holds_its_own_samples_at_any_step(
        [Values(1, 7, 299, 300, 301, 700)] int step,
        [Values(1, 333, 5000)] int block
    )
    {
        const int Length = 300,
            Channels = 9;
        double[] frames = Noise(2500 * Channels);
        List<double> actual = [],
            expected = [];
        PipelineSettings settings = Unfiltered with
        {
            WindowSeconds = Length / RateHz,
            StepSeconds = step / RateHz,
            Features = ["IEMG"],
        };
        var pipeline = new FeaturePipeline(
            settings,
            RateHz,
            [.. Enumerable.Range(0, Channels).Select(channel => $"c{channel}")],
            window =>
            {
                int start = (int)window.StartSample;
                actual.AddRange([window.Row[1], window.Row[^1]]);
                expected.AddRange(
                    new[] { 1, Channels - 1 }.Select(channel =>
                        Enumerable.Range(start, Length).Sum(i => Math.Abs(frames[i * Channels + channel]))
                    )
                );
            }
        );
        foreach (double[] chunk in frames.Chunk(block * Channels))
        {
            pipeline.Push(chunk);
        }

        Assert.That(actual, Has.Count.EqualTo(2 * ((2500 - Length) / step + 1)).And.EqualTo(expected).Within(1e-7));
    }

    [Test]
    public void A_missing_sample_spoils_its_channel_and_is_no_peak(
        [Values(double.NaN, -double.NaN, double.NegativeInfinity, 1.1e30)] double missing,
        [Values(1, 8)] int channel
    )
    {
        double[] frames = new double[10 * 9];
        (frames[3 * 9 + channel], frames[4 * 9 + channel], frames[8 * 9 + 2]) = (missing, -7, 1e-3);
        bool[] valid = [];
        FeaturePipeline pipeline = FeaturePipeline.RunWhole(
            Unfiltered with
            {
                WindowSeconds = 10 / RateHz,
            },
            RateHz,
            [.. Enumerable.Range(0, 9).Select(number => $"c{number}")],
            frames,
            window => valid = window.ValidChannels.ToArray()
        );
        Assert.That(valid, Is.EqualTo(Enumerable.Range(0, 9).Select(number => number != channel)));
        Assert.That(pipeline.SettledPeak, Is.EqualTo(7));
    }

    private static double[] Noise(int count)
    {
        var random = new Random(count);
        return [.. Enumerable.Range(0, count).Select(_ => 200 * (random.NextDouble() - random.NextDouble()) + 5)];
    }

    private static void Agree(double[] x, double tolerance, Dictionary<string, double> expected)
    {
        Dictionary<string, double> actual = FeaturesOf(
            Unfiltered with
            {
                Threshold = 10,
                Features = [.. expected.Keys],
            },
            x
        );
        using (Assert.EnterMultipleScope())
        {
            foreach ((string name, double value) in expected)
            {
                Assert.That(
                    actual[$"c1_{name}"],
                    Is.EqualTo(value).Within(tolerance * Math.Max(1, Math.Abs(value))),
                    name
                );
            }
        }
    }
}

using EmgHil.Ads1298Emulator;
using static EmgHil.UnitTests.Ads1298Emulator.Host;

namespace EmgHil.UnitTests.Ads1298Emulator;

public class NoiseTests
{
    private const double MicrovoltsPerCode = 2.4e6 / 6 / FullScale;

    // CONFIG1, the reference, and the datasheet's uV rms at gains 1, 2, 3, 4, 6, 8 and 12 (Tables 1 to 4).
    [TestCase(0x80, 2.4, 335, 168, 112, 85, 58, 42.5, 28.6)]
    [TestCase(0x81, 2.4, 56, 28, 18.8, 14.3, 9.7, 7.4, 5.2)]
    [TestCase(0x82, 2.4, 12.4, 6.5, 4.5, 3.5, 2.6, 2.2, 1.8)]
    [TestCase(0x83, 2.4, 6.1, 3.2, 2.4, 1.9, 1.5, 1.3, 1.2)]
    [TestCase(0x84, 2.4, 4.1, 2.2, 1.6, 1.3, 1.1, 1, 0.9)]
    [TestCase(0x85, 2.4, 2.9, 1.6, 1.2, 1, 0.8, 0.7, 0.6)]
    [TestCase(0x86, 2.4, 2.1, 1.1, 0.9, 0.7, 0.6, 0.5, 0.5)]
    [TestCase(0x00, 2.4, 333, 166, 111, 84, 56, 42, 28)]
    [TestCase(0x01, 2.4, 56, 28, 19, 14.3, 9.7, 7.4, 5)]
    [TestCase(0x02, 2.4, 12.5, 6.5, 4.5, 3.4, 2.4, 2, 1.5)]
    [TestCase(0x03, 2.4, 6.1, 3.2, 2.3, 1.8, 1.4, 1.2, 1)]
    [TestCase(0x04, 2.4, 4.1, 2.2, 1.6, 1.3, 1, 0.8, 0.7)]
    [TestCase(0x05, 2.4, 3, 1.6, 1.1, 0.9, 0.7, 0.6, 0.5)]
    [TestCase(0x06, 2.4, 2.1, 1.1, 0.8, 0.7, 0.5, 0.5, 0.4)]
    [TestCase(0x80, 4, 521, 260, 173, 130, 87, 65, 44)]
    [TestCase(0x81, 4, 86, 43, 29, 22, 15, 11, 7)]
    [TestCase(0x82, 4, 17, 9, 6, 4, 3, 3, 2)]
    [TestCase(0x83, 4, 6.4, 3.4, 2.4, 1.9, 1.5, 1.3, 1.1)]
    [TestCase(0x84, 4, 4.2, 2.3, 1.6, 1.3, 1, 0.9, 0.8)]
    [TestCase(0x85, 4, 2.9, 1.6, 1.1, 0.9, 0.7, 0.6, 0.6)]
    [TestCase(0x86, 4, 2, 1.1, 0.8, 0.7, 0.5, 0.5, 0.4)]
    [TestCase(0x00, 4, 526, 263, 175, 132, 88, 66, 44)]
    [TestCase(0x01, 4, 88, 44, 29, 22, 15, 11, 7)]
    [TestCase(0x02, 4, 17, 9, 6, 4, 3, 2, 2)]
    [TestCase(0x03, 4, 6, 3.3, 2.2, 1.8, 1.3, 1.1, 0.9)]
    [TestCase(0x04, 4, 4.1, 2.3, 1.5, 1.2, 0.9, 0.8, 0.7)]
    [TestCase(0x05, 4, 2.9, 1.6, 1.1, 0.9, 0.7, 0.6, 0.5)]
    [TestCase(0x06, 4, 2.1, 1.1, 0.8, 0.6, 0.5, 0.4, 0.4)]
    public void Shorted_inputs_show_the_datasheets_noise(int config1, double referenceVolts, params double[] microvolts)
    {
        int[] gains = [1, 2, 3, 4, 6, 8, 12];
        Host host = Streaming(
            $"41 00 {config1:X2}, 43 00 {(referenceVolts == 4 ? "E0" : "C0")}, 45 06 11 21 31 41 01 51 61",
            new ChipOptions { Seed = config1 }
        );
        double[][] codes = host.Record(4000);
        Assert.That(
            gains.Select((gain, i) => Measure.Deviation(codes[i]) * referenceVolts * 1e6 / gain / FullScale),
            Is.EqualTo(microvolts).Within(10).Percent
        );
    }

    [TestCase(0x80, 529.0 / 58)]
    [TestCase(0x84, 7.3 / 1.1)]
    public void Peaks_are_heavier_at_the_fastest_rates(int config1, double peakToPeakOverRms) =>
        Assert.That(
            Streaming($"41 00 {config1:X2}", new())
                .Record(1000)
                .Average(codes => (codes.Max() - codes.Min()) / Measure.Deviation(codes)),
            Is.EqualTo(peakToPeakOverRms).Within(15).Percent
        );

    // The figures of one real ADS1298 at 500 SPS and gain 6, from a public 50 s capture (docs/chip.md).
    [Test]
    public void The_spectrum_is_that_of_a_real_chip()
    {
        double[][] channels = Streaming("41 00 86, 45 07 01*8", new()).Record(25000);
        (double From, double To, double Nanovolts)[] bands =
        [
            (0.2, 1, 189),
            (1, 5, 92),
            (5, 20, 59),
            (20, 45, 48),
            (65, 110, 40),
            (125, 135, 32),
            (200, 250, 18),
        ];
        double[][] densities = [.. channels.Select(codes => Measure.PowerDensity(codes, rateHz: 500))];
        foreach ((double from, double to, double nanovolts) in bands)
        {
            double power = densities.Average(density =>
                density[(int)(density.Length * from / 250)..(int)(density.Length * to / 250)].Average()
            );
            Assert.That(
                Math.Sqrt(power) * MicrovoltsPerCode * 1e3,
                Is.EqualTo(nanovolts).Within(12).Percent,
                $"{from} to {to} Hz"
            );
        }

        Assert.That(channels.Average(codes => Measure.Correlation(codes[1..], codes[..^1])), Is.InRange(0.57, 0.67));
        Assert.That(channels.Average(Measure.Deviation) * MicrovoltsPerCode, Is.InRange(0.6, 0.74));
        Assert.That(channels[1..].Select(codes => Measure.Correlation(codes, channels[0])), Is.All.InRange(-0.1, 0.1));
    }

    [Test]
    public void Noise_depends_on_the_seed_and_differs_between_chips()
    {
        static double[] Noise(long seed) => Streaming(options: new() { Seed = seed }).Record(500)[0];
        Assert.That(Noise(1), Is.EqualTo(Noise(1)));
        Assert.That(Measure.Correlation(Noise(1), Noise(2)), Is.InRange(-0.25, 0.25));

        Host chain = Streaming(options: new(), chips: 2);
        List<double> second = [];
        chain.Bus.Chips[1].Converted += conversion => second.Add(conversion.Codes[0]);
        Assert.That(Measure.Correlation(chain.Record(500)[0], [.. second]), Is.InRange(-0.25, 0.25));
    }

    // No outside value exists for these. They are pinned because users' goldens hold a seed's noise, on any CPU.
    [TestCase(0x80, new[] { 123648, 116224, 50048 })]
    [TestCase(0x06, new[] { 117740, 117649, 59058 })]
    public void A_seeds_noise_never_changes(int config1, int[] sums) =>
        Assert.That(
            Streaming($"41 00 {config1:X2}, 4C 00 61", new() { Seed = 1298 })
                .Record(100)[7]
                .Chunk(40)
                .Select(part => part.Sum()),
            Is.EqualTo(sums)
        );

    [Test]
    public void Noise_follows_a_change_of_rate()
    {
        Host host = Streaming("41 00 86, 45 00 11", new()).Drdy().Send("11, 41 00 82");
        Assert.That(
            Measure.Deviation(host.Record(1000)[0]) * MicrovoltsPerCode * 6,
            Is.EqualTo(12.4).Within(10).Percent
        );
    }
}

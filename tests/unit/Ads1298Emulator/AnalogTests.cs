using System.Numerics;
using EmgHil.Ads1298Emulator;
using static EmgHil.UnitTests.Ads1298Emulator.Host;

namespace EmgHil.UnitTests.Ads1298Emulator;

public class AnalogTests
{
    private const double CodesPerVolt = 6 * FullScale / 2.4;

    [TestCase(0x00, 6)]
    [TestCase(0x10, 1)]
    [TestCase(0x20, 2)]
    [TestCase(0x30, 3)]
    [TestCase(0x40, 4)]
    [TestCase(0x50, 8)]
    [TestCase(0x60, 12)]
    [TestCase(0x70, 12)]
    [TestCase(0x81, 0)]
    [TestCase(0x01, 0)]
    public void Codes_follow_the_gain(int ch1Set, int gain) =>
        Assert.That(
            Streaming($"45 00 {ch1Set:X2}").With(h => h.Chip.SetInput(1, -0.1)).Settled()[1],
            Is.EqualTo(-0.1 * gain * FullScale / 2.4).Within(0.5)
        );

    [TestCase("43 00 E0", 0, 4)]
    [TestCase("43 00 40", 2.5, 2.5)]
    [TestCase("43 00 C0", 2.5, 2.4)]
    public void Codes_follow_the_reference(string setup, double external, double volts)
    {
        Host host = Streaming(setup, Ideal with { ExternalReferenceVolts = external })
            .With(h => h.Chip.SetInput(1, 0.1));
        Assert.That(host.Settled()[1], Is.EqualTo(0.6 * FullScale / volts).Within(0.5));
        Assert.That(host.Chip.VoltsPerCode(1), Is.EqualTo(volts / 6 / FullScale).Within(1e-18));
    }

    [TestCase("", 0.5)]
    [TestCase("", 50)]
    [TestCase("43 00 40", 1e-6)]
    public void Codes_clip_and_never_wrap(string setup, double volts) =>
        Assert.That(
            Streaming(setup).With(h => h.Chip.SetInput(1, volts)).With(h => h.Chip.SetInput(2, -volts)).Settled()[1..3],
            Is.EqualTo(new[] { 0x7FFFFF, -0x800000 })
        );

    [Test]
    public void Codes_are_too_large_while_the_reference_starts()
    {
        double[] codes = Booted().With(h => h.Chip.SetInput(1, 1e-3)).Send("41 00 85, 43 00 C0, 08").Record(150)[0];
        Assert.That(codes, Is.Ordered.Descending);
        Assert.That(codes[0], Is.GreaterThan(2 * 20972));
        Assert.That(codes[^1], Is.EqualTo(20972));
    }

    [Test]
    public void Outside_the_common_mode_range_the_signal_distorts_short_of_full_scale() =>
        Assert.That(
            Streaming().With(h => h.Chip.SetInput(1, 0.2)).With(h => h.Chip.SetCommonMode(2)).Settled()[1],
            Is.EqualTo((4.8 - (4.5 - 0.6)) * FullScale / 2.4).Within(1)
        );

    [Test]
    public void The_supply_input_is_half_AVDD_but_a_quarter_of_DVDD_on_3_and_4() =>
        Assert.That(
            Streaming("45 07 13*8", Ideal with { AnalogSupplyVolts = 3, DigitalSupplyVolts = 1.8 })
                .Frame()[1..]
                .Select(code => code * 2.4 / FullScale),
            Is.EqualTo(new[] { 1.5, 1.5, 0.45, 0.45, 1.5, 1.5, 1.5, 1.5 }).Within(1e-6)
        );

    [TestCase(25, 507860)]
    [TestCase(35, 524987)]
    public void The_temperature_input_follows_the_die(double celsius, int code) =>
        Assert.That(
            Streaming("45 00 14", Ideal with { TemperatureCelsius = celsius }).Frame()[1],
            Is.EqualTo(code).Within(1)
        );

    [TestCase("42 00 10", 3495.25, 1024)]
    [TestCase("42 00 15, 43 00 E0", 6990.5, 512)]
    public void The_test_signal_is_a_square_wave_of_the_same_codes_at_any_reference(
        string setup,
        double peak,
        int halfPeriod
    )
    {
        double[] codes = Streaming($"45 00 15, {setup}").Record(3500)[0];
        int[] edges = [.. Enumerable.Range(1, codes.Length - 1).Where(i => codes[i] > 0 != codes[i - 1] > 0)];
        Assert.That(new[] { codes.Max(), -codes.Min() }, Is.All.EqualTo(peak).Within(1));
        Assert.That(edges.Zip(edges[1..], (a, b) => b - a), Is.Not.Empty.And.All.EqualTo(halfPeriod));
    }

    [TestCase("42 00 13", -3495)]
    [TestCase("42 00 03", 0)]
    public void The_steady_test_level_is_negative_and_needs_INT_TEST(string setup, int code) =>
        Assert.That(Streaming($"45 00 15, {setup}").Frame()[1], Is.EqualTo(code));

    [Test]
    public void A_step_on_a_sample_boundary_reads_one_sixth_five_sixths_one()
    {
        Host host = Streaming().Drdy(2).With(h => h.Chip.SetInput(1, 0.06));
        List<bool> settled = [];
        host.Chip.Converted += conversion => settled.Add(conversion.Settled);
        Assert.That(
            host.Record(4)[0].Select(code => code / CodesPerVolt),
            Is.EqualTo(new[] { 0.01, 0.05, 0.06, 0.06 }).Within(1e-7)
        );
        Assert.That(settled, Is.EqualTo(new[] { false, false, true, true }));
    }

    [Test]
    public void A_change_of_gain_settles_by_the_fourth_frame()
    {
        double[] codes = Streaming().With(h => h.Chip.SetInput(1, 1e-3)).Drdy(4).Us(250).Send("11, 45 00 60").Record(4)[
            0
        ];
        Assert.That(codes[..3], Is.Ordered.And.All.InRange(20973, 41942));
        Assert.That(codes[3], Is.EqualTo(41943));
    }

    [TestCase(524, 524, -3.0)]
    [TestCase(500, 500, -2.74)]
    [TestCase(1500, 500, -31.36)]
    [TestCase(512_100, 100, -0.11 - 18.13)] // The passband repeats at fMOD, where the amplifier's 64 kHz takes 18 dB.
    public void Sines_droop_and_alias_as_the_sinc3_says(double hz, double seenHz, double decibels)
    {
        double[] codes = Streaming().With(h => h.Chip.SetSine(1, hz, 0.01)).Drdy(4).Record(500)[0];
        Assert.That(
            20 * Math.Log10(Measure.Tone(codes, seenHz / 2000).Magnitude / CodesPerVolt / 0.01),
            Is.EqualTo(decibels).Within(0.02)
        );
    }

    [Test]
    public void A_sine_at_the_data_rate_is_nulled() =>
        Assert.That(Streaming().With(h => h.Chip.SetSine(1, 2000, 0.1)).Record(20)[0], Is.All.Zero);

    [TestCase(8000, 400)]
    [TestCase(11025, 400)]
    [TestCase(2000, 400)]
    [TestCase(1000, 200)]
    [TestCase(4410, 1400)]
    [TestCase(32000, 2900)]
    public void A_source_at_any_rate_is_delayed_by_one_and_a_half_periods(double sourceHz, double hz)
    {
        Host host = Streaming()
            .With(h =>
                h.Bus.ConnectAtNextConversion(new FunctionSource(sourceHz, t => 0.01 * Math.Cos(2 * Math.PI * hz * t)))
            );
        Complex seen = Measure.Tone(host.Record(300)[7].AsSpan(100), hz / 2000) / CodesPerVolt / 0.01;
        double x = Math.PI * hz / 2000;
        Complex expected = Math.Pow(Math.Sin(x) / (256 * Math.Sin(x / 256)), 3) * Complex.Exp(new Complex(0, -3 * x));
        Assert.That((seen / expected - 1).Magnitude, Is.LessThan(0.003));
    }

    [Test]
    public void Boards_that_boot_differently_get_the_same_samples()
    {
        static double[][] Capture(double bootMs, int blockLength) =>
            Streaming(options: new() { Seed = 5, ClockHz = 2.0481e6 })
                .Ms(bootMs)
                .Send("0A")
                .Ms(2)
                .Send("08")
                .With(h =>
                    h.Bus.ConnectAtNextConversion(
                        new FunctionSource(8000, t => 1e-3 * Math.Cos(700 * t)) { BlockLength = blockLength }
                    )
                )
                .Record(200);
        Assert.That(Capture(0, 7), Is.EqualTo(Capture(13.37, 128)));
    }

    [Test]
    public void One_source_feeds_a_chain_and_its_last_value_is_held()
    {
        Host host = Streaming(chips: 2);
        int[] last = [];
        host.Bus.Chips[1].Converted += conversion => last = conversion.Codes.ToArray();
        host.Bus.Connect(new FunctionSource(8000, _ => 1e-3) { ChannelCount = 10, Seconds = 0.01 });
        host.Ms(200);
        Assert.That(last, Is.EqualTo(new[] { 20972, 20972, 0, 0, 0, 0, 0, 0 }));
    }

    [TestCase(0x80, 7)]
    [TestCase(0x00, 7)]
    [TestCase(0x81, 5)]
    [TestCase(0x82, 0)]
    public void The_two_fastest_rates_lose_low_bits(int config1, int bits) =>
        Assert.That(
            int.TrailingZeroCount(
                Streaming($"41 00 {config1:X2}", new()).Record(50)[0].Aggregate(0, (all, code) => all | (int)code)
            ),
            Is.EqualTo(bits)
        );

    [Test]
    public void Each_seed_is_a_specimen_within_the_datasheet()
    {
        List<double> offsets = [],
            gains = [];
        for (int seed = 0; seed < 20; seed++)
        {
            Host host = Streaming(options: new() { Seed = seed });
            int[] zero = host.Frame()[1..];
            Array.ForEach([1, 2, 3, 4, 5, 6, 7, 8], channel => host.Chip.SetInput(channel, 0.3));
            double[] own = [.. host.Settled()[1..].Zip(zero, (code, offset) => (code - offset) / CodesPerVolt / 0.3)];
            Assert.That(own.Max() - own.Min(), Is.InRange(1e-4, 0.003), "channels match to 0.3 %");
            offsets.AddRange(zero.Select(code => code / CodesPerVolt * 1e6));
            gains.AddRange(own);
        }

        Assert.That(Measure.Deviation([.. offsets]), Is.InRange(250, 500));
        Assert.That(gains, Is.All.EqualTo(1).Within(0.005));
    }

    [Test]
    public void Common_mode_is_rejected_by_about_115_dB()
    {
        Host host = Streaming(options: new())
            .With(h =>
                h.Bus.Connect(new FunctionSource(8000, _ => 0) { CommonMode = t => 2 * Math.Sin(2 * Math.PI * 50 * t) })
            );
        Assert.That(
            host.Record(2000)
                .Select(codes => -20 * Math.Log10(Measure.Tone(codes, 50 / 2000.0).Magnitude / CodesPerVolt / 2)),
            Is.All.InRange(111, 121)
        );
    }

    [Test]
    public void Defects_show_where_they_are_put()
    {
        var defects = new ChipDefects
        {
            DeadChannels = [1],
            NoisyChannels = [3],
            ReferenceError = 0.25,
            StuckBit = 0,
            StuckBitHigh = true,
        };
        double[][] codes = Streaming(options: Ideal with { Defects = defects })
            .With(h => h.Chip.SetInput(1, 1e-3))
            .With(h => h.Chip.SetInput(2, 1e-3))
            .Drdy(4)
            .Record(2000);
        Assert.That(codes[0], Is.All.EqualTo(1));
        Assert.That(codes[1], Is.All.EqualTo(16777));
        Assert.That(Measure.Deviation(codes[2]) / CodesPerVolt * 1.25, Is.EqualTo(11e-6).Within(10).Percent);
    }
}

using EmgHil.Ads1298Emulator;
using EmgHil.Ads1298Emulator.Analog;
using static EmgHil.UnitTests.Ads1298Emulator.Host;

namespace EmgHil.UnitTests.Ads1298Emulator;

/// <summary>The sinc3 in time. Three moving averages make the quadratic B-spline, whose integral gives the values here.</summary>
public class FilterTests
{
    private const double CodesPerVolt = 6 * FullScale / 2.4;

    [TestCase(-1, 0, 0)]
    [TestCase(0.5, 1 / 8.0, 1 / 48.0)]
    [TestCase(1.25, 11 / 16.0, 61 / 192.0)]
    [TestCase(1.5, 3 / 4.0, 1 / 2.0)]
    [TestCase(2.5, 1 / 8.0, 47 / 48.0)]
    [TestCase(4, 0, 1)]
    public void Impulse_and_step_are_the_splines(double age, double impulse, double step) =>
        Assert.That(new[] { Sinc3.Impulse(age), Sinc3.Step(age) }, Is.EqualTo(new[] { impulse, step }).Within(1e-15));

    [TestCase(0, 1)]
    [TestCase(16, -1)]
    [TestCase(32, 1)]
    public void The_passband_repeats_in_full_at_each_multiple_of_fMOD(double cyclesPerPeriod, double gain) =>
        Assert.That(Sinc3.Response(cyclesPerPeriod, 16), Is.EqualTo(gain));

    [Test]
    public void Steps_that_overlap_in_the_filter_add_up()
    {
        Host host = Streaming()
            .Drdy(2)
            .With(h => h.Chip.SetInput(1, 0.048))
            .Us(250)
            .With(h => h.Chip.SetInput(1, 0.144));
        Assert.That(
            host.Record(4)[0].Select(code => code / CodesPerVolt),
            Is.EqualTo(new[] { 0.008 + 0.002, 0.040 + 0.048, 0.048 + 0.094, 0.144 }).Within(1e-7)
        );
    }

    [Test]
    public void A_ramp_of_many_small_steps_comes_through_late_but_straight()
    {
        Host host = Streaming().Drdy(2);
        for (int step = 1; step < 40; step++)
        {
            host.Chip.SetInput(1, step * 1e-3);
            host.Us(step < 39 ? 125 : 0);
        }

        // The frame at 5 ms centres on 4.25 ms, between steps 34 and 35; the missing step 40 would have come through by 1 / 384.
        Assert.That(host.Record(1)[0][0] / CodesPerVolt, Is.EqualTo((34.5 - (1 / 384.0)) * 1e-3).Within(1e-6));
    }

    [Test]
    public void A_sources_change_of_contact_is_a_step_at_its_own_sample()
    {
        Host host = Streaming("44 00 03, 4F 00 01").Drdy(2);
        host.Bus.Connect(
            new FunctionSource(8000, _ => 0)
            {
                BlockLength = 2,
                Contact = (t, block) => block.PositiveOhms[0] = t < 0.0007 ? 0 : 8e6,
            }
        );
        Assert.That(
            host.Record(5)[0].Select(code => code / CodesPerVolt),
            Is.EqualTo(new[] { 0, 0.001, 0.024, 0.047, 0.048 }).Within(1e-7)
        );
    }

    // The level turns 2^19 tCLK, 256 ms, after the reset. Conversions start so that it turns half-way between two frames.
    [Test]
    public void The_test_signal_starts_high_at_reset_and_turns_through_the_filter()
    {
        Host host = new Host(OutsideReference).Ms(150).Low(ChipPin.Reset).Us(2).High(ChipPin.Reset);
        long resetPs = host.Bus.NowPs;
        host.Us(10).Send("11, 41 01 84 11, 45 00 65").Bus.AdvanceTo(resetPs + 255_750_000_000 - (long)(4616 * TclkPs));
        Assert.That(
            host.High(ChipPin.Start).Record(5)[0].Select(code => code / 41943),
            Is.EqualTo(new[] { 1, 23 / 24.0, 0, -23 / 24.0, -1 }).Within(1e-4)
        );
    }

    [Test]
    public void The_test_signal_counts_the_cycles_of_a_clock_that_changes()
    {
        // 200 ms pass at 2.048 MHz, so the other 56 ms of the half period take 112 at half the clock.
        Host host = Booted(OutsideReference)
            .Send("41 01 84 11, 45 00 05")
            .Ms(200)
            .With(h => h.Bus.SetClock(1.024e6))
            .Ms(100)
            .Send("08");
        Assert.That((host.Ms(10).Record(1)[0][0], host.Ms(5).Record(1)[0][0]), Is.EqualTo((20972.0, -20972.0)));
    }

    [Test]
    public void A_ramp_stays_straight_when_a_slower_rate_needs_a_longer_memory()
    {
        Host host = Streaming("41 00 82").Drdy();
        long startPs = host.Bus.NowPs;
        host.Bus.Connect(new FunctionSource(64_000, t => t) { ChannelCount = 1, BlockLength = 50 });
        Assert.That(host.Bus.SourceStartPs, Is.EqualTo(startPs));
        foreach (
            (string config1, double periodSeconds) in new[]
            {
                ("82", 125e-6),
                ("85", 1e-3),
                ("06", 4e-3),
                ("83", 250e-6),
            }
        )
        {
            double volts = host.Send($"11, 41 00 {config1}").Drdy(4).Record(1)[0][0] / CodesPerVolt;
            Assert.That(
                volts,
                Is.EqualTo(((host.Bus.NowPs - startPs) / 1e12) - (1.5 * periodSeconds)).Within(2e-7),
                config1
            );
        }
    }

    [Test]
    public void A_source_holds_its_first_value_before_it_starts_and_its_last_after_it_ends()
    {
        Host host = Streaming("46 00 16");
        host.Bus.ConnectAtNextConversion(
            new FunctionSource(8000, t => t < 0.002 ? 0.01 : 0.02) { Seconds = 0.003, CommonMode = _ => 0.6 }
        );
        Assert.That(host.Bus.SourceStartPs, Is.Null);
        double[][] codes = host.Record(12);
        Assert.That(
            new[] { codes[0][0], codes[0][^1], codes[1][^1] }.Select(code => code / CodesPerVolt),
            Is.EqualTo(new[] { 0.01, 0.02, -0.1 }).Within(1e-7)
        );
    }

    [Test]
    public void A_sources_channels_count_on_through_different_parts()
    {
        Host host = Chain(ChipPart.Ads1294, ChipPart.Ads1296, ChipPart.Ads1294).Send("44 00 03, 4F 00 FF, 08");
        int[] codes = [];
        host.Bus.Chips[1].Converted += conversion => codes = conversion.Codes.ToArray();
        host.Bus.ConnectAtNextConversion(
            new FunctionSource(8000, _ => 0) { ChannelCount = 7, Contact = (_, block) => block.PositiveOhms[5] = 1e6 }
        );
        host.Drdy();
        Assert.That(codes, Is.EqualTo(new[] { 0, 125829, 0, 0, 0, 0 }));
    }
}

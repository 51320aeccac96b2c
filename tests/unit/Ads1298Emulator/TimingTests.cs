using EmgHil.Ads1298Emulator;
using static EmgHil.Ads1298Emulator.ChipPin;
using static EmgHil.UnitTests.Ads1298Emulator.Host;

namespace EmgHil.UnitTests.Ads1298Emulator;

public class TimingTests
{
    [TestCase(0x80, 32000, 296)]
    [TestCase(0x81, 16000, 584)]
    [TestCase(0x82, 8000, 1160)]
    [TestCase(0x83, 4000, 2312)]
    [TestCase(0x84, 2000, 4616)]
    [TestCase(0x85, 1000, 9224)]
    [TestCase(0x86, 500, 18440)]
    [TestCase(0x00, 16000, 584)]
    [TestCase(0x01, 8000, 1160)]
    [TestCase(0x02, 4000, 2312)]
    [TestCase(0x03, 2000, 4616)]
    [TestCase(0x04, 1000, 9224)]
    [TestCase(0x05, 500, 18440)]
    [TestCase(0x06, 250, 36872)]
    [TestCase(0x87, 500, 18440)]
    public void Each_rate_has_its_period_and_settling_time(int config1, int rate, int settlingTclk)
    {
        Host host = Booted().Send($"41 00 {config1:X2}").High(Start);
        Assert.That(TclkToDrdy(host), Is.EqualTo(settlingTclk).Within(1e-5));
        Assert.That(TclkToDrdy(host), Is.EqualTo(2_048_000.0 / rate).Within(1e-5));
        Assert.That(host.Chip.SampleRateHz, Is.EqualTo(rate));
    }

    [Test]
    public void The_START_command_counts_from_its_seventh_clock() =>
        Assert.That(TclkToDrdy(Booted().Low(Cs).Clock("08")), Is.EqualTo(36872 - (250e3 / TclkPs)).Within(1e-5));

    [Test]
    public void With_START_tied_high_DRDY_pulses_before_any_command()
    {
        Host host = new Host().High(Start);
        Assert.That(TclkToDrdy(host), Is.EqualTo((1 << 18) + 36872).Within(1e-5));
        Assert.That(TclkToDrdy(host), Is.EqualTo(8192).Within(1e-5));
    }

    [Test]
    public void An_unread_DRDY_rises_only_for_tUPDATE()
    {
        Host host = Streaming().Drdy();
        Assert.That(
            (host.Tclk(1019.9).Bus.ReadPin(Drdy), host.Tclk(0.2).Bus.ReadPin(Drdy), host.Tclk(4).Bus.ReadPin(Drdy)),
            Is.EqualTo((false, true, false))
        );
    }

    [TestCase(16.1, 1)]
    [TestCase(15.9, 2)]
    public void A_stop_in_the_last_16_tCLK_gives_one_more_frame(double tclkBefore, int frames)
    {
        Host host = Booted().High(Start).Drdy().Tclk(8192 - tclkBefore).Low(Start);
        Assert.That(host.Drdy(frames).TryDrdy(), Is.False);
        Assert.That(host.Chip.WhyNoData, Is.EqualTo("conversions were stopped"));
    }

    [Test]
    public void STOP_does_not_stop_the_START_pin() =>
        Assert.That(Booted().High(Start).Send("0A").Drdy(3).TryDrdy(), Is.True);

    [Test]
    public void START_while_running_changes_nothing()
    {
        Host host = Streaming().Drdy();
        long fellPs = host.Bus.NowPs;
        Assert.That(host.Send("08").Drdy().Bus.NowPs - fellPs, Is.EqualTo(500_000_000));
    }

    [Test]
    public void A_single_shot_gives_one_frame_for_each_start()
    {
        Host host = Booted().Send("57 00 08, 08").Drdy();
        Assert.That((host.TryDrdy(), host.Bus.ReadPin(Drdy)), Is.EqualTo((false, false)));
        Assert.That(host.Send("08").Drdy().TryDrdy(), Is.False);
        Assert.That(TclkToDrdy(host.High(Start)), Is.EqualTo(36872).Within(1e-5));
        Assert.That(host.TryDrdy(), Is.False);
    }

    [TestCase("41 00 85", 9224)]
    [TestCase("56 00 20", 4616)]
    [TestCase("41 00 84", 1024 - (8e6 / TclkPs))]
    [TestCase("45 00 60", 1024 - (8e6 / TclkPs))]
    public void Only_a_new_CONFIG1_or_RESP_restarts_the_filter(string write, double tclk) =>
        Assert.That(TclkToDrdy(Streaming().Drdy().Low(Cs).Clock($"11 {write}")), Is.EqualTo(tclk).Within(1e-5));

    [Test]
    public void A_reset_restores_the_defaults_and_forgets_the_START_command()
    {
        Host host = Streaming().Send("06").Us(10);
        Assert.That((host.TryDrdy(), host.Send("11").Register(1), host.Register(3)), Is.EqualTo((false, 0x06, 0x40)));
    }

    [Test]
    public void After_a_reset_the_START_pin_resumes_conversions()
    {
        Host host = Booted().High(Start).Drdy().Low(Reset);
        Assert.That(host.TryDrdy(), Is.False);
        Assert.That(TclkToDrdy(host.High(Reset)), Is.EqualTo(18 + 36872).Within(1e-5));
    }

    [Test]
    public void A_spontaneous_reset_ends_the_stream()
    {
        Host host = Streaming().Read().With(h => h.Chip.InjectReset());
        Assert.That((host.TryDrdy(), host.Chip.PeekRegister(1)), Is.EqualTo((false, (byte)0x06)));
    }

    [Test]
    public void Power_down_loses_the_registers()
    {
        Host host = Streaming().Low(Pwdn);
        Assert.That(
            (host.TryDrdy(), host.Send("11").Register(0), host.Chip.WhyNoData),
            Is.EqualTo((false, 0, "/PWDN is low"))
        );
        Assert.That(host.High(Pwdn).Ms(150).Send("11").Register(1), Is.EqualTo(0x06));
    }

    [Test]
    public void Standby_keeps_registers_and_resumes_9_ms_after_WAKEUP()
    {
        Host host = Streaming().Send("11, 04, 45 00 60");
        Assert.That((host.TryDrdy(), host.Register(1), host.Register(5)), Is.EqualTo((false, 0x84, 0x60)));
        Assert.That(TclkToDrdy(host.Low(Cs).Clock("02")), Is.EqualTo(18432).Within(1));
    }

    [Test]
    public void Everything_scales_with_the_clock()
    {
        Host host = Booted(Ideal with { ClockHz = 2e6 }).High(Start);
        Assert.That(TclkToDrdy(host) * TclkPs, Is.EqualTo(36872 * 500e3).Within(1));
        host.Ps(4096 * 500e3).Bus.SetClock(1e6);
        Assert.That(TclkToDrdy(host) * TclkPs, Is.EqualTo(4096 * 1e6).Within(1));
        Assert.That(TclkToDrdy(host) * TclkPs, Is.EqualTo(8192 * 1e6).Within(1));
        Assert.That(host.With(h => h.Bus.SetClock(0)).TryDrdy(), Is.False);
    }

    // At 4 MHz the seventh clock falls 1.75 us into the byte, and 16 tCLK are 7.8125 us.
    [TestCase(490.4, 1)]
    [TestCase(490.5, 2)]
    public void The_STOP_command_counts_from_its_seventh_clock(double afterUs, int frames) =>
        Assert.That(Streaming().Drdy().Us(afterUs).Send("0A").Drdy(frames).TryDrdy(), Is.False);

    [Test]
    public void The_START_pin_neither_restarts_nor_stops_what_the_command_started()
    {
        Host host = Streaming().Drdy();
        Assert.That(TclkToDrdy(host.High(Start)), Is.EqualTo(1024).Within(1e-5));
        Assert.That(host.Low(Start).Drdy(3).TryDrdy(), Is.True);
    }

    [Test]
    public void A_START_pulse_during_power_up_converts_nothing() =>
        Assert.That(new Host().High(Start).Ms(127).Low(Start).TryDrdy(), Is.False);

    [Test]
    public void WAKEUP_does_nothing_to_a_chip_that_is_awake() =>
        Assert.That(TclkToDrdy(Streaming().Drdy().Low(Cs).Clock("02")), Is.EqualTo(1024 - (2e6 / TclkPs)).Within(1e-5));

    [TestCase("0A, 04, 02")]
    [TestCase("04, 0A, 02")]
    public void A_stopped_chip_stays_stopped_after_standby(string commands) =>
        Assert.That(Streaming().Drdy().Send(commands).TryDrdy(), Is.False);

    [Test]
    public void START_just_after_WAKEUP_still_waits_9_ms() =>
        Assert.That(
            TclkToDrdy(Booted().Send("41 00 84, 04").Low(Cs).Clock("02 08")),
            Is.EqualTo(18432 - (2.25e6 / TclkPs)).Within(1e-5)
        );

    [Test]
    public void A_reset_ends_standby() =>
        Assert.That(TclkToDrdy(Booted().Send("04, 06").Us(10).High(Start)), Is.EqualTo(36872).Within(1e-5));

    [Test]
    public void RESET_low_takes_hold_after_2_tCLK()
    {
        Host host = Streaming().Drdy().Low(Reset).Tclk(1.9);
        Assert.That((host.Chip.PeekRegister(1), host.Bus.ReadPin(Drdy)), Is.EqualTo(((byte)0x84, false)));
        Assert.That(
            (host.Tclk(0.2).Chip.PeekRegister(1), host.Bus.ReadPin(Drdy), host.Chip.WhyNoData),
            Is.EqualTo(((byte)0x06, true, "/RESET is low"))
        );
    }

    [Test]
    public void Starting_drives_DRDY_high() =>
        Assert.That(Booted().Send("57 00 08, 08").Drdy().High(Start).Bus.ReadPin(Drdy), Is.True);

    [TestCase("", null)]
    [TestCase("04", "the chip is in standby")]
    [TestCase("11, 57 00 08", "SINGLE_SHOT was changed and no new start followed")]
    [TestCase("11, 57 00 08, 0A, 08", "in single-shot mode each frame needs a new START")]
    [TestCase(
        "06",
        "conversions were not started after the last reset: the START pin is low, and no START command came"
    )]
    public void Silence_is_explained(string commands, string? why) =>
        Assert.That(Streaming().Drdy().Send(commands).Ms(5).Chip.WhyNoData, Is.EqualTo(why));

    [Test]
    public void A_clock_that_returns_finds_the_registers_kept_and_the_filter_empty()
    {
        Host host = Streaming().Drdy().With(h => h.Bus.SetClock(0)).Ms(5).With(h => h.Bus.SetClock(2.048e6));
        Assert.That(TclkToDrdy(host), Is.EqualTo(4616).Within(1e-5));
    }

    [Test]
    public void Conversions_are_numbered_and_timed_across_a_reset()
    {
        Host host = Booted().High(Start);
        List<(long Number, long TimePs, int Status)> seen = [];
        host.Chip.Converted += conversion => seen.Add((conversion.Number, conversion.TimePs, conversion.Status));
        long firstPs = host.Drdy().Bus.NowPs,
            secondPs = host.Send("06").Drdy().Bus.NowPs;
        Assert.That(seen, Is.EqualTo(new[] { (0L, firstPs, 0xC00000), (1L, secondPs, 0xC00000) }));
        Assert.That((host.Chip.ConversionCount, host.Bus.DrdyFallCount), Is.EqualTo((2L, 2L)));
    }

    [Test]
    public void A_wait_for_DRDY_includes_its_limit_and_time_never_runs_back()
    {
        Ads1298Bus bus = Streaming().Read().Drdy().Bus;
        long nextPs = bus.NowPs + 500_000_000;
        Assert.That((bus.WaitForDrdy(nextPs - 1), bus.NowPs), Is.EqualTo((false, nextPs - 1)));
        Assert.That(bus.WaitForDrdy(nextPs), Is.True);
        bus.AdvanceTo(0);
        Assert.That(bus.NowPs, Is.EqualTo(nextPs));
    }

    private static double TclkToDrdy(Host host)
    {
        long fromPs = host.Bus.NowPs;
        return (host.Drdy().Bus.NowPs - fromPs) / TclkPs;
    }
}

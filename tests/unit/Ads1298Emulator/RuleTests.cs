using EmgHil.Ads1298Emulator;
using static EmgHil.Ads1298Emulator.ChipPin;
using static EmgHil.UnitTests.Ads1298Emulator.Host;

namespace EmgHil.UnitTests.Ads1298Emulator;

/// <summary>Each case plays one host twice: just outside a limit of the datasheet, and just inside it.</summary>
internal sealed class RuleTests
{
    private static readonly ChipOptions LowSupply = Ideal with { DigitalSupplyVolts = 1.8 };

    private static readonly (string Rule, string Case, Func<bool, Host> Play)[] Cases =
    [
        ("power-up-wait", "tPOR", bad => new Host().Ms(bad ? 127.99 : 128).Send("06")),
        ("power-up-wait", "after PWDN", bad => Booted().Low(Pwdn).Ms(1).High(Pwdn).Ms(bad ? 127.99 : 128).Send("06")),
        ("power-up-wait", "late clock", bad => new Host(Ideal with { ClockHz = 0 }).Ms(200).With(h => h.Bus.SetClock(2.048e6)).Ms(bad ? 127 : 128).Send("06")),
        ("chip-halted", "PWDN", bad => (bad ? Booted().Low(Pwdn) : Booted()).Send("11")),
        ("chip-halted", "RESET", bad => Booted().Low(Reset).Us(5).With(h => h.Bus.SetPin(Reset, !bad)).Us(10).Send("11")),
        ("chip-halted", "no clock", bad => new Host(Ideal with { ClockHz = bad ? 0 : 2.048e6 }).Ms(150).Send("06")),
        ("no-reset", "none", bad => new Host().Ms(150).Send(bad ? "" : "06").Us(10).Send("11, 20 00 00")),
        ("no-reset", "too early", bad => new Host().Low(Reset).Ms(bad ? 127 : 128).High(Reset).Ms(30).Send("11, 20 00 00")),
        ("reset-pulse", "2 tCLK", bad => Booted().Low(Reset).Tclk(bad ? 1.99 : 2).High(Reset)),
        ("reset-wait", "pin", bad => Booted().Low(Cs).Low(Reset).Us(2).High(Reset).Tclk(bad ? 17.7 : 17.8).Clock("11")),
        ("reset-wait", "command", bad => Booted().Send("06").Tclk(bad ? 11.7 : 11.8).Send("11")),
        ("clock-range", "slow", bad => Booted(Ideal with { ExternalClock = true, ClockHz = bad ? 1.93e6 : 1.94e6 })),
        ("clock-range", "fast", bad => Booted(Ideal with { ExternalClock = true, ClockHz = bad ? 2.26e6 : 2.25e6 })),
        ("rreg-in-rdatac", "after a later reset", bad => Booted().Send("06").Us(10).Send(bad ? "" : "11").Send("20 00 00")),
        ("wreg-in-rdatac", "block", bad => Booted().Send(bad ? "10" : "").Send("41 02 86 10 C0")),
        ("rdata-in-rdatac", "", bad => Streaming().Send(bad ? "" : "11").Drdy().Send("12 00*27")),
        ("spi-mode", "0", bad => Booted().At(new(2e6, bad ? 0 : 1)).Send("20 00 00")),
        ("spi-mode", "2", bad => Booted().At(new(2e6, bad ? 2 : 1)).Send("11")),
        ("spi-mode", "3", bad => Booted().At(new(2e6, bad ? 3 : 1)).Send("20 00 00")),
        ("bit-order", "", bad => Booted().At(new(2e6, LsbFirst: bad)).Send("20 00 00, 11")),
        ("sclk-too-fast", "20 MHz", bad => Streaming().At(new(bad ? 20.1e6 : 20e6)).Read()),
        ("sclk-too-fast", "15 MHz", bad => Streaming(options: LowSupply).At(new(bad ? 15.1e6 : 15e6)).Read()),
        ("sclk-too-fast", "high time", bad => Booted().Low(Cs).With(h => h.Bang("00000000", highNs: bad ? 14 : 15))),
        ("sclk-too-fast", "low time", bad => Booted(LowSupply).Low(Cs).With(h => h.Bang("00000000", lowNs: bad ? 24 : 25))),
        ("din-timing", "setup", bad => Booted().Low(Din).Low(Cs).Us(1).High(Sclk).Us(1).High(Din).Ns(bad ? 9 : 10).Low(Sclk)),
        ("din-timing", "hold", bad => Booted(LowSupply).Low(Din).Low(Cs).Us(1).High(Sclk).Us(1).Low(Sclk).Ns(bad ? 10 : 11).High(Din)),
        ("cs-setup", "", bad => Booted().Low(Cs).Ns(bad ? 5 : 6).High(Sclk)),
        ("decode-time", "2 fCLK", bad => Booted().At(new(bad ? 4.1e6 : 4.096e6)).Send("45 00 60")),
        ("decode-time", "bursts", bad => Booted().At(new(16e6, GapPs: bad ? 1_450_000 : 1_460_000)).Send("20 01 00 00")),
        ("decode-time", "after SDATAC", bad => Booted().At(new(bad ? 4.1e6 : 4.096e6)).Send("11 08")),
        ("decode-time", "after WAKEUP", bad => Booted().At(new(bad ? 4.1e6 : 4.096e6)).Send("02 08")),
        ("decode-time", "after RDATAC", bad => Booted().At(new(bad ? 4.1e6 : 4.096e6)).Send("10 00")),
        ("decode-time", "START to STOP", bad => Booted().At(new(8e6)).Send(bad ? "08 0A" : "08 10")),
        ("cs-hold", "", bad => Booted().Low(Cs).Clock("11").Tclk(bad ? 3.99 : 4).High(Cs)),
        ("cs-high-time", "", bad => Booted().Low(Cs).Clock("11").Tclk(4).High(Cs).Tclk(bad ? 1.99 : 2).Low(Cs)),
        ("cs-mid-command", "", bad => Booted().Send(bad ? "20, 00, 00" : "20 00 00")),
        ("cs-mid-frame", "by words", bad => Streaming().Drdy().Send(bad ? "00*3, 00*3" : "00*3")),
        ("cs-mid-frame", "by bytes", bad => Streaming().Drdy().Send(bad ? "00,00,00,00,00,00" : "00, 00*27")),
        ("partial-byte", "", bad => Booted().Low(Cs).With(h => h.Bang(bad ? "000100010" : "00010001")).Us(2).High(Cs)),
        ("register-count", "too few", bad => Booted().Send(bad ? "45 02 60 60" : "45 01 60 60")),
        ("register-count", "too many", bad => Booted().Send(bad ? "45 00 60 60" : "45 01 60 60")),
        ("unknown-command", "", bad => Booted().Send(bad ? "09" : "00")),
        ("start-pin-high", "STOP", bad => Booted().High(Start).Us(5).With(h => h.Bus.SetPin(Start, bad)).Send("0A")),
        ("start-pin-high", "START", bad => Booted().With(h => h.Bus.SetPin(Start, bad)).Send("08")),
        ("start-pulse", "", bad => Booted().High(Start).Tclk(bad ? 1.99 : 2).Low(Start)),
        ("not-converting", "never started", bad => Booted().Send("43 00 C0").Ms(150).Send(bad ? "10" : "10, 08").Read()),
        ("not-converting", "single shot", bad => Streaming("57 00 08").Read().Send(bad ? "" : "08").Read()),
        ("mode-change", "no restart", bad => Streaming().Send("11, 57 00 08, 10").Send(bad ? "" : "0A, 08").Read()),
        ("mode-change", "no STOP", bad => Streaming("57 00 08").Read().Send("11, 57 00 00, 10").Send(bad ? "08" : "0A, 08").Read(2)),
        ("din-not-low", "FFh", bad => Streaming().Drdy().Send(bad ? "FF*27" : "00*27")),
        ("din-not-low", "an opcode", bad => Streaming().Drdy().Send(bad ? "00*9 0A 00*17" : "00*9 0A")),
        ("din-not-low", "inside a word", bad => Streaming().Drdy().Send(bad ? "00*26 0A" : "00*27 0A")),
        ("read-without-command", "", bad => Streaming().Send("11").Drdy().Send(bad ? "12, 00*27" : "12 00*27")),
        ("stale-frame", "twice", bad => Streaming().Read().Drdy(bad ? 0 : 1).Send("00*27")),
        ("stale-frame", "too soon", bad => Streaming().Drdy(bad ? 0 : 1).Send("00*27")),
        ("stale-frame", "CS tied low", bad => Streaming().Low(Cs).Drdy().Clock("00*27").Us(bad ? 300 : 450).Clock("00*27")),
        ("missed-frame", "", bad => Streaming().Read().Drdy(bad ? 1 : 0).Read()),
        ("torn-frame", "slow clock", bad => Streaming().At(new(bad ? 400e3 : 433.8e3)).Read()),
        ("torn-frame", "late", bad => Streaming().Read().Drdy().Us(bad ? 470 : 444).Send("00*27")),
        ("torn-frame", "interrupted", bad => Streaming().Read().Drdy().Low(Cs).Clock("00*9").Us(bad ? 500 : 400).Clock("00*18")),
        ("read-in-update", "read", bad => Streaming().At(new(bad ? 433.6e3 : 433.8e3)).Read()),
        ("read-in-update", "RDATAC", bad => Streaming().Send("11").Drdy().Us(bad ? 496.1 : 496).Send("10")),
        ("drdy-cleared", "", bad => Streaming().Read().Drdy().Clock("FF").Drdy(bad ? 1 : 0).Send("00*27")),
        ("frame-length", "no status", bad => Streaming().Drdy().Send(bad ? "00*24" : "00*21")),
        ("frame-length", "last channel off", bad => Streaming(bad ? "46 00 81" : "4C 00 81").Drdy().Send("00*24")),
        ("daisy-chain", "extra bit", bad => Streaming(chips: 2).Drdy().Send(bad ? "00*54" : "00*55")),
        ("daisy-chain", "DAISY_EN", bad => Streaming(bad ? "41 00 C4" : "", chips: 2).Drdy().Send("00*55")),
        ("bus-contention", "", bad => new Host(Ideal, 2, ChipWiring.Cascade).Low(Cs, 1).Boot().With(h => h.Bus.SetPin(Cs, !bad, 1)).Send("20 00 00")),
        ("no-reference", "", bad => Booted(Ideal with { ExternalReferenceVolts = bad ? 0 : 2.5 }).Send("10, 08").Read()),
        ("reference-wait", "", bad => Booted().Send("41 00 84, 43 00 C0").Ms(bad ? 147.7 : 147.8).Send("10, 08").Read()),
        ("reference-supply", "", bad => Streaming("43 00 E0", Ideal with { AnalogSupplyVolts = bad ? 4.39 : 4.4 }).Read()),
        ("reserved-bits", "CONFIG3", bad => Booted().Send(bad ? "43 00 80" : "43 00 C0")),
        ("reserved-bits", "CONFIG2 bit 6 is free", bad => Booted().Send(bad ? "42 00 80" : "42 00 40, 42 00 00")),
        ("reserved-bits", "RESP bit 5", bad => Booted().Send(bad ? "56 00 00" : "56 00 20")),
        ("reserved-bits", "RESP on a plain part", bad => Booted(Ideal with { Part = bad ? ChipPart.Ads1298 : ChipPart.Ads1298R }).Send("56 00 E0")),
        ("forbidden-value", "DR", bad => Booted().Send(bad ? "41 00 07" : "41 00 06")),
        ("forbidden-value", "GAIN", bad => Booted().Send(bad ? "45 00 70" : "45 00 60")),
        ("forbidden-value", "TEST_FREQ", bad => Booted().Send(bad ? "42 00 02" : "42 00 03")),
        ("forbidden-value", "FLEAD_OFF", bad => Booted().Send(bad ? "44 00 02" : "44 00 03")),
        ("forbidden-value", "RESP_PH", bad => Booted().Send(bad ? "56 00 3C" : "56 00 38")),
        ("forbidden-value", "respiration", bad => Booted(Ideal with { Part = bad ? ChipPart.Ads1298 : ChipPart.Ads1298R }).Send("56 00 22")),
        ("forbidden-value", "respiration clocks", bad => Booted(Ideal with { Part = ChipPart.Ads1298R, ExternalClock = !bad }).Send("56 00 23")),
        ("read-only-register", "ID", bad => Booted().Send(bad ? "40 00 92" : "40 01 92 06")),
        ("read-only-register", "past the end", bad => Booted().Send(bad ? "59 01 00 00" : "59 00 00")),
        ("read-only-register", "absent channel", bad => Booted(Ideal with { Part = ChipPart.Ads1294 }).Send(bad ? "49 00 00" : "48 00 00")),
        ("ads1299-value", "CONFIG1", bad => Booted().Send(bad ? "41 00 96" : "41 00 86")),
        ("ads1299-value", "CONFIG2", bad => Booted().Send(bad ? "42 00 D0" : "42 00 10")),
        ("ads1299-value", "SRB2", bad => Booted().Send(bad ? "45 00 68" : "45 00 60")),
        ("ads1299-value", "SRB1", bad => Booted().Send(bad ? "55 00 20" : "55 00 01")),
        ("filter-restart", "CONFIG1", bad => Streaming().Read().Send(bad ? "11, 41 00 85" : "11, 41 00 84")),
        ("filter-restart", "RESP", bad => Streaming().Read().Send(bad ? "11" : "11, 0A").Send("56 00 20")),
        ("mux-setup", "test", bad => Streaming(bad ? "45 00 05" : "45 00 05, 42 00 10").Read()),
        ("mux-setup", "RLD", bad => Streaming(bad ? "45 00 02" : "45 00 02, 43 00 D0").Read()),
        ("mux-setup", "supply", bad => Streaming(bad ? "47 00 33" : "47 00 23").Read()),
        ("lead-off-setup", "comparators", bad => Streaming(bad ? "44 00 03, 4F 00 01" : "44 00 01, 4F 00 01").Read()),
        ("lead-off-setup", "FLEAD_OFF", bad => Streaming(bad ? "57 00 02, 50 00 01" : "57 00 02, 50 00 01, 44 00 03").Read()),
        ("lead-off-setup", "SENS", bad => Streaming("44 00 03, 57 00 02").With(h => h.Chip.SetElectrode(1, ElectrodeSide.Positive, bad ? double.PositiveInfinity : 0)).Read()),
        ("read-in-standby", "asleep", bad => Streaming().Drdy().Send(bad ? "04" : "").Send("00*27")),
        ("read-in-standby", "waking", bad => Streaming().Read().Send("04, 02").Ms(8.9).Drdy(bad ? 0 : 1).Send("00*27")),
        ("input-range", "clipped", bad => Streaming().With(h => h.Chip.SetInput(2, bad ? 0.4001 : 0.3999)).Read(4)),
        ("input-range", "common mode", bad => Streaming().With(h => h.Chip.SetInput(2, 0.1)).With(h => h.Chip.SetCommonMode(bad ? 2.01 : 1.99)).Read(4)),
        ("gpio-floating", "", bad => Streaming(bad ? "" : "54 00 00", Ideal with { GpioFloating = true }).Read()),
    ];

    private static IEnumerable<TestCaseData> Hosts => Cases.Select(c => new TestCaseData(c.Rule, c.Play).SetArgDisplayNames(c.Rule, c.Case));

    [TestCaseSource(nameof(Hosts))]
    public void Outside_its_limit_a_rule_is_named_and_no_other(string rule, Func<bool, Host> play)
    {
        Host host = play(true);
        Assert.That(host.Broken, Is.EqualTo(new[] { rule }), string.Join('\n', host.Bus.Violations));
        Assert.That(host.Bus.Violations[0].ToString(), Does.Match($@"^\d+\.\d+ ms: {rule} \[datasheet [\d.]+\]: \S[^\n]+\. [A-Z][^\n]+\.( \(\d+ times\))?$"));
    }

    [TestCaseSource(nameof(Hosts))]
    public void Just_inside_its_limit_nothing_is_reported(string rule, Func<bool, Host> play) => Assert.That(play(false).Bus.Violations, Is.Empty, rule);

    [Test]
    public void Every_rule_has_a_case() => Assert.That(Cases.Select(c => c.Rule).Distinct(), Is.EquivalentTo(Rule.All.Select(rule => rule.Name)));

    [Test]
    public void Repeats_are_counted_on_one_line()
    {
        var host = new Host();
        List<RuleViolation> announced = [];
        host.Bus.RuleBroken += announced.Add;
        host.Boot().Send("10, 20 00 00, 21 00 00, 22 00 00");
        Assert.That(announced, Is.EqualTo(host.Bus.Violations));
        Assert.That(announced.Single().ToString(), Is.EqualTo(
            "150.026789 ms: rreg-in-rdatac [datasheet 9.5.2.6]: RREG ID came in RDATAC mode, which power-up and every reset select; "
            + "it is ignored, and the host reads frame bits. Send SDATAC (11h) first, and again after every reset. (3 times)"));
    }

    [Test]
    public void Reads_are_judged_even_if_every_command_came_too_early()
    {
        Host host = new Host().Ms(100).Send("11, 43 00 C0, 10, 08").Ms(200).Drdy().Low(Cs).Us(1).Clock("00*27").High(Cs);
        Assert.That(host.Broken, Does.Contain("cs-hold"));
    }

    [Test]
    public void A_chain_counts_a_shared_mistake_once() => Assert.That(Booted(chips: 3).Send("09, 09").Bus.Violations.Single().Count, Is.EqualTo(2));

    [Test]
    public void A_waived_rule_is_kept_apart()
    {
        Host host = Booted(Ideal with { AllowedRules = ["unknown-command"] }).Send("09, 41 00 07");
        Assert.That(host.Broken, Is.EqualTo(new[] { "forbidden-value" }));
        Assert.That(host.Bus.WaivedViolations.Single().Rule.Name, Is.EqualTo("unknown-command"));
    }
}

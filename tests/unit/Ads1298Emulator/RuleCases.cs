using EmgHil.Ads1298Emulator;
using static EmgHil.Ads1298Emulator.ChipPin;
using static EmgHil.UnitTests.Ads1298Emulator.Host;

namespace EmgHil.UnitTests.Ads1298Emulator;

/// <summary>Each case plays one host twice: just outside a limit of the datasheet, and just inside it.</summary>
internal static class RuleCases
{
    private const string Rdata = "12 00*27";
    private static readonly ChipOptions LowSupply = Ideal with { DigitalSupplyVolts = 1.8 };

    public static readonly (string Rule, string Case, Func<bool, Host> Play)[] All =
    [
        ("power-up-wait", "tPOR", bad => new Host().Ms(bad ? 127.99 : 128).Send("06")),
        ("power-up-wait", "after PWDN", bad => Booted().Low(Pwdn).Ms(1).High(Pwdn).Us(bad ? 19 : 20).Send("06")),
        ("power-up-wait", "PWDN low from the start", bad =>
            new Host().Low(Pwdn).Ms(500).High(Pwdn).Ms(bad ? 127.99 : 128).Send("06")
        ),
        ("power-up-wait", "VCAP1", bad =>
            new Host(Ideal with { Vcap1ChargeTime = TimeSpan.FromMilliseconds(680) }).Ms(bad ? 679 : 680).Send("06")
        ),
        ("no-reset", "before VCAP1", bad =>
            new Host(Ideal with { Vcap1ChargeTime = TimeSpan.FromMilliseconds(680) })
                .Low(Reset)
                .Ms(bad ? 200 : 680)
                .High(Reset)
                .Ms(500)
                .Send("11, 20 00 00")
        ),
        ("not-selected", "WREG", bad => Booted().Clock(bad ? "4D 00 FF" : "48 00 00 01 AA 87").Ms(1)),
        ("not-selected", "an opcode", bad => Booted().Clock(bad ? "08" : "08 55").Send("11")),
        ("not-selected", "a frame", bad => Streaming().Drdy().Clock(bad ? "00*27" : "FF*27").Us(100)),
        ("no-drdy", "", bad => Streaming("57 00 08")
                .Read()
                .With(h =>
                {
                    if (bad && !h.TryDrdy())
                    {
                        h.Chip.ReportMissingDrdy();
                    }
                })),
        ("partial-byte", "a stray clock", bad =>
            Streaming().Drdy().Low(Cs).With(h => h.Bang(bad ? "0" : "")).Clock("00*27").Us(2).High(Cs)
        ),
        ("partial-byte", "a stray clock with CS tied low", bad =>
            Streaming().Low(Cs).Drdy().With(h => h.Bang(bad ? "0" : "")).Clock("00*27").Drdy()
        ),
        ("frame-length", "too long", bad =>
            Streaming(options: Ideal with { Part = ChipPart.Ads1296 }).Drdy().Send(bad ? "00*27" : "00*23")
        ),
        ("frame-length", "multiple readback", bad => Streaming(bad ? "" : "41 00 C4").Drdy().Send("00*54")),
        ("daisy-chain", "RREG", bad => Booted(chips: 2).Send(bad ? "20 00 00 00" : "20 00 00")),
        ("daisy-chain", "ADS1299", bad => Eeg(chips: 2).Drdy().Send(bad ? "00*55" : "00*54")),
        ("two-rld-amplifiers", "", bad =>
            new Host(OutsideReference, 2, ChipWiring.Cascade)
                .Low(Cs, 1)
                .Boot()
                .Send("43 00 4C, 10, 08")
                .High(Cs, 1)
                .Send(bad ? "" : "11, 43 00 40, 10")
                .Drdy()
                .Send("00*27", chip: 1)
        ),
        ("ads1298-value", "a whole set-up", bad =>
            Booted(Ads1299)
                .Send(
                    bad
                        ? "43 00 C0, 41 00 84, 42 00 10, 55 00 01, 58 01 0A E3"
                        : "43 00 E0, 41 00 94, 42 00 D0, 55 00 20"
                )
        ),
        ("ads1299-value", "a whole set-up", bad =>
            Booted().Send(bad ? "41 01 96 C0, 45 00 08, 56 00 00" : "41 01 86 00")
        ),
        ("command-in-standby", "", bad => Booted(bad ? Ads1299 : Ideal).Send("04, 20 00 00, 02")),
        ("clock-range", "ADS1299", bad =>
            new Host(Ads1299 with { ExternalClock = true, ClockHz = bad ? 1.49e6 : 1.5e6 }).Ms(200).Send("06")
        ),
        ("no-electrodes", "a signal waits", bad =>
            Streaming(bad ? "45 07 01*8" : "45 06 01*7").With(h => h.Chip.SetInput(1, 1e-3)).Read()
        ),
        ("no-electrodes", "all off", bad => Streaming("45 07 81*8").Read(bad ? 3 : 2)),
        ("no-electrodes", "as reset", bad => Eeg(bad ? "45 07 61*8" : "45 07 01*8").Read()),
        ("open-input", "", bad =>
            Streaming(bad ? "" : "45 00 81")
                .With(h => h.Chip.SetElectrode(1, ElectrodeSide.Negative, double.PositiveInfinity))
                .Read()
        ),
        ("open-input", "SRB1 forgotten", bad =>
            Eeg(bad ? "" : "55 00 20", Ads1299 with { Electrodes = ElectrodeWiring.Srb1 }).Read()
        ),
        ("mux-setup", "DC", bad => Streaming(bad ? "45 00 05, 42 00 13" : "45 00 05, 42 00 11").Read()),
        ("lead-off-setup", "AC", bad => Streaming(bad ? "44 00 01, 4F 00 01, 57 00 02" : "44 00 01, 4F 00 01").Read()),
        ("gpio-floating", "external respiration", bad =>
            Streaming(bad ? "" : "56 00 21").With(h => h.Chip.SetGpio(2, null)).Read()
        ),
        ("no-reference", "lost", bad => Streaming().With(h => h.Bus.SetReferenceLost(bad)).Read()),
        ("power-up-wait", "late clock", bad =>
            new Host(Ideal with { ClockHz = 0 })
                .Ms(200)
                .With(h => h.Bus.SetClock(2.048e6))
                .Ms(bad ? 127 : 128)
                .Send("06")
        ),
        ("power-up-wait", "no command", bad => new Host().Ms(100).Send(bad ? "FF" : "00")),
        ("chip-halted", "PWDN", bad => (bad ? Booted().Low(Pwdn) : Booted()).Send("11")),
        ("chip-halted", "RESET", bad =>
            Booted().Low(Reset).Us(5).With(h => h.Bus.SetPin(Reset, !bad)).Us(10).Send("11")
        ),
        ("chip-halted", "no clock", bad => new Host(Ideal with { ClockHz = bad ? 0 : 2.048e6 }).Ms(150).Send("06")),
        ("no-reset", "none", bad => new Host().Ms(150).Send(bad ? "" : "06").Us(10).Send("11, 20 00 00")),
        ("no-reset", "too early", bad =>
            new Host().Low(Reset).Ms(bad ? 127 : 128).High(Reset).Ms(30).Send("11, 20 00 00")
        ),
        ("no-reset", "START", bad => new Host().Ms(150).Send(bad ? "" : "06").Us(10).Send("08")),
        ("no-reset", "a read", bad => new Host(OutsideReference).High(Start).Ms(150).Send(bad ? "" : "06").Read()),
        ("no-reset", "after PWDN", bad =>
            Booted().Low(Pwdn).High(Pwdn).Ms(150).Send(bad ? "" : "06").Us(10).Send("11, 45 00 00")
        ),
        ("reset-pulse", "2 tCLK", bad => Booted().Low(Reset).Tclk(bad ? 1.99 : 2).High(Reset)),
        ("reset-wait", "pin", bad => Booted().Low(Cs).Low(Reset).Us(2).High(Reset).Tclk(bad ? 17.7 : 17.8).Clock("11")),
        ("reset-wait", "command", bad => Booted().Send("06").Tclk(bad ? 11.7 : 11.8).Send("11")),
        ("clock-range", "slow", bad => Booted(Ideal with { ExternalClock = true, ClockHz = bad ? 1.93e6 : 1.94e6 })),
        ("clock-range", "fast", bad => Booted(Ideal with { ExternalClock = true, ClockHz = bad ? 2.26e6 : 2.25e6 })),
        ("rreg-in-rdatac", "after a later reset", bad =>
            Booted().Send("06").Us(10).Send(bad ? "" : "11").Send("20 00 00")
        ),
        ("wreg-in-rdatac", "block", bad => Booted().Send(bad ? "10" : "").Send("41 02 86 10 C0")),
        ("rdata-in-rdatac", "", bad => Streaming().Send(bad ? "" : "11").Drdy().Send("12 00*27")),
        ("spi-mode", "0", bad => Booted().At(new(2e6, bad ? 0 : 1)).Send("20 00 00")),
        ("spi-mode", "2", bad => Booted().At(new(2e6, bad ? 2 : 1)).Send("11")),
        ("spi-mode", "3", bad => Booted().At(new(2e6, bad ? 3 : 1)).Send("20 00 00")),
        ("spi-mode", "SCLK idles high", bad =>
            Booted().With(h => h.Bus.SetPin(Sclk, bad)).Us(1).Low(Cs).Us(1).Low(Sclk)
        ),
        ("bit-order", "", bad => Booted().At(new(2e6, LsbFirst: bad)).Send("20 00 00, 11")),
        ("sclk-too-fast", "20 MHz", bad => Streaming().At(new(bad ? 20.1e6 : 20e6)).Read()),
        ("sclk-too-fast", "15 MHz", bad => Streaming(options: LowSupply).At(new(bad ? 15.1e6 : 15e6)).Read()),
        ("sclk-too-fast", "high time", bad => Booted().Low(Cs).With(h => h.Bang("00000000", highNs: bad ? 14 : 15))),
        ("sclk-too-fast", "low time", bad =>
            Booted(LowSupply).Low(Cs).With(h => h.Bang("00000000", lowNs: bad ? 24 : 25))
        ),
        ("sclk-too-fast", "2.7 V", bad =>
            Streaming(options: Ideal with { DigitalSupplyVolts = bad ? 2.69 : 2.7 }).At(new(20e6)).Read()
        ),
        ("din-timing", "setup", bad =>
            Booted().Low(Din).Low(Cs).Us(1).High(Sclk).Us(1).High(Din).Ns(bad ? 9 : 10).Low(Sclk)
        ),
        ("din-timing", "hold", bad =>
            Booted(LowSupply).Low(Din).Low(Cs).Us(1).High(Sclk).Us(1).Low(Sclk).Ns(bad ? 10 : 11).High(Din)
        ),
        ("din-timing", "hold at 3.3 V", bad =>
            Booted().Low(Din).Low(Cs).Us(1).High(Sclk).Us(1).Low(Sclk).Ns(bad ? 9 : 10).High(Din)
        ),
        ("cs-setup", "", bad => Booted().Low(Cs).Ns(bad ? 5 : 6).High(Sclk)),
        ("cs-setup", "1.8 V", bad => Booted(LowSupply).Low(Cs).Ns(bad ? 16 : 17).High(Sclk)),
        ("decode-time", "2 fCLK", bad => Booted().At(new(bad ? 4.1e6 : 4.096e6)).Send("45 00 60")),
        ("decode-time", "bursts", bad =>
            Booted().At(new(16e6, GapPs: bad ? 1_450_000 : 1_460_000)).Send("20 01 00 00")
        ),
        ("decode-time", "after SDATAC", bad => Booted().At(new(bad ? 4.1e6 : 4.096e6)).Send("11 08")),
        ("decode-time", "after WAKEUP", bad => Booted().At(new(bad ? 4.1e6 : 4.096e6)).Send("02 08")),
        ("decode-time", "after RDATAC", bad => Booted().At(new(bad ? 4.1e6 : 4.096e6)).Send("10 00")),
        ("decode-time", "START to STOP", bad => Booted().At(new(8e6)).Send(bad ? "08 0A" : "08 10")),
        ("decode-time", "STOP after others", bad => Booted().At(new(8e6)).Send(bad ? "11 0A" : "04 0A")),
        ("cs-hold", "", bad => Booted().Low(Cs).Clock("11").Tclk(bad ? 3.99 : 4).High(Cs)),
        ("cs-high-time", "", bad => Booted().Low(Cs).Clock("11").Tclk(4).High(Cs).Tclk(bad ? 1.99 : 2).Low(Cs)),
        ("cs-mid-command", "", bad => Booted().Send(bad ? "20, 00, 00" : "20 00 00")),
        ("cs-mid-command", "count byte", bad => Booted().Send(bad ? "45 00" : "45 00 60")),
        ("cs-mid-frame", "by words", bad => Streaming().Drdy().Send(bad ? "00*3, 00*3" : "00*3")),
        ("cs-mid-frame", "by bytes", bad => Streaming().Drdy().Send(bad ? "00,00,00,00,00,00" : "00, 00*27")),
        ("partial-byte", "", bad => Booted().Low(Cs).With(h => h.Bang(bad ? "000100010" : "00010001")).Us(2).High(Cs)),
        ("partial-byte", "in a WREG", bad =>
            Booted().Low(Cs).Clock("45 00").With(h => h.Bang(bad ? "000" : "00000000")).Us(2).High(Cs)
        ),
        ("partial-byte", "in a read", bad =>
            Streaming().Drdy().Low(Cs).Clock("00*3").With(h => h.Bang(bad ? "001" : "000")).Us(2).High(Cs)
        ),
        ("register-count", "too few", bad => Booted().Send(bad ? "45 02 60 60" : "45 01 60 60")),
        ("register-count", "too many", bad => Booted().Send(bad ? "45 00 60 60" : "45 01 60 60")),
        ("unknown-command", "", bad => Booted().Send(bad ? "09" : "00")),
        ("unknown-command", "in RDATAC", bad => Streaming().Read().Send(bad ? "09" : "00")),
        ("start-pin-high", "STOP", bad => Booted().High(Start).Us(5).With(h => h.Bus.SetPin(Start, bad)).Send("0A")),
        ("start-pin-high", "START", bad => Booted().With(h => h.Bus.SetPin(Start, bad)).Send("08")),
        ("start-pulse", "", bad => Booted().High(Start).Tclk(bad ? 1.99 : 2).Low(Start)),
        ("not-converting", "never started", bad =>
            Booted().Send("43 00 C0").Ms(150).Send(bad ? "10" : "10, 08").Read()
        ),
        ("not-converting", "single shot", bad => Streaming("57 00 08").Read().Send(bad ? "" : "08").Read()),
        ("not-converting", "stopped", bad => Streaming().Read().Send(bad ? "0A" : "").Read(2)),
        ("mode-change", "no restart", bad => Streaming().Send("11, 57 00 08, 10").Send(bad ? "" : "0A, 08").Read()),
        ("mode-change", "no STOP", bad =>
            Streaming("57 00 08").Read().Send("11, 57 00 00, 10").Send(bad ? "08" : "0A, 08").Read(2)
        ),
        ("mode-change", "by pin", bad =>
            Booted(OutsideReference)
                .High(Start)
                .Send("57 00 08, 10")
                .With(h => h.Bus.SetPin(Start, bad))
                .Us(2)
                .High(Start)
                .Read()
        ),
        ("din-not-low", "FFh", bad => Streaming().Drdy().Send(bad ? "FF*27" : "00*27")),
        ("din-not-low", "an opcode", bad => Streaming().Drdy().Send(bad ? "00*9 0A 00*17" : "00*9 0A")),
        ("din-not-low", "inside a word", bad => Streaming().Drdy().Send(bad ? "00*26 0A" : "00*27 0A")),
        ("din-not-low", "the same opcode twice", bad => Streaming().Drdy().Send(bad ? "00*9 08 08" : "00*9 08, 08")),
        ("din-not-low", "after idle bytes", bad => Streaming().Drdy().Send(bad ? "00*4 0A" : "00 00 0A")),
        ("din-not-low", "no opcode", bad => Streaming().Drdy().Send(bad ? "AA*27" : "00*27")),
        ("din-not-low", "FFh with no frame", bad => Booted().Send(bad ? "10, FF" : "10, 00")),
        ("din-not-low", "after RDATA", bad => Streaming().Send("11").Drdy().Send(bad ? "12 08*27" : "12 00*27")),
        ("read-without-command", "", bad => Streaming().Send("11").Drdy().Send(bad ? "12, 00*27" : "12 00*27")),
        ("read-without-command", "CS tied low", bad =>
            Streaming().Send("11").Low(Cs).Drdy().Clock(Rdata).Drdy().Clock(bad ? "00*27" : Rdata)
        ),
        ("read-without-command", "a whole frame", bad => Booted().Send(bad ? "00*27" : "00*26 11 00*26, 00*26")),
        ("stale-frame", "twice", bad => Streaming().Read().Drdy(bad ? 0 : 1).Send("00*27")),
        ("stale-frame", "too soon", bad => Streaming().Drdy(bad ? 0 : 1).Send("00*27")),
        ("stale-frame", "CS tied low", bad =>
            Streaming().Low(Cs).Drdy().Clock("00*27").Us(bad ? 300 : 450).Clock("00*27")
        ),
        ("stale-frame", "RDATA", bad => Streaming().Send("11").Drdy().Send("12 00*6").Drdy(bad ? 0 : 1).Send(Rdata)),
        ("stale-frame", "long after WAKEUP", bad =>
            Booted(OutsideReference).Send("04, 02").Ms(10).Send("10, 08").Drdy(bad ? 0 : 1).Send("00*27")
        ),
        ("missed-frame", "", bad => Streaming().Read().Drdy(bad ? 1 : 0).Read()),
        ("missed-frame", "RDATAC again", bad => Streaming().Read().Send(bad ? "10" : "11, 10").Drdy().Read()),
        ("missed-frame", "three", bad => Streaming().Read(2).Drdy(bad ? 3 : 0).Read()),
        ("missed-frame", "after harmless traffic", bad =>
            Streaming().Read().Drdy().Clock("FF").Send("00*27").Drdy(bad ? 1 : 0).Read()
        ),
        ("torn-frame", "slow clock", bad => Streaming().At(new(bad ? 400e3 : 433.8e3)).Read()),
        ("torn-frame", "late", bad => Streaming().Read().Drdy().Us(bad ? 470 : 444).Send("00*27")),
        ("torn-frame", "interrupted", bad =>
            Streaming().Read().Drdy().Low(Cs).Clock("00*9").Us(bad ? 500 : 400).Clock("00*18")
        ),
        ("torn-frame", "given up", bad => Streaming().Drdy().Low(Cs).Clock("00*10").Us(500).Clock(bad ? "00" : "11")),
        ("torn-frame", "first byte", bad => Streaming().Read().Drdy().Us(bad ? 499 : 400).Send("00*27")),
        ("torn-frame", "inside a word", bad =>
            Streaming().Drdy().Low(Cs).Clock("00*10").Us(bad ? 500 : 10).Clock("00*17")
        ),
        ("torn-frame", "short of the usual length", bad =>
            Streaming().Low(Cs).Drdy().Clock("00*9").Drdy().Clock("00*6").Us(bad ? 500 : 10).Clock("00*3")
        ),
        ("torn-frame", "between spaced bytes", bad =>
            Streaming().At(new(4e6, GapPs: bad ? 56_000_000 : 16_000_000)).Read()
        ),
        ("read-in-update", "read", bad => Streaming().At(new(bad ? 433.6e3 : 433.8e3)).Read()),
        ("read-in-update", "RDATAC", bad => Streaming().Send("11").Drdy().Us(bad ? 496.1 : 496).Send("10")),
        ("drdy-cleared", "", bad => Streaming().Read().Drdy().Clock("FF").Drdy(bad ? 1 : 0).Send("00*27")),
        ("drdy-cleared", "RDATA", bad =>
            Streaming()
                .Send("11")
                .Drdy()
                .Send(Rdata)
                .Drdy(bad ? 1 : 2)
                .Send(Rdata)
                .Drdy()
                .Clock("FF")
                .Drdy()
                .Send(Rdata)
        ),
        ("frame-length", "no status", bad => Streaming().Drdy().Send(bad ? "00*24" : "00*21")),
        ("frame-length", "last channel off", bad => Streaming(bad ? "46 00 81" : "4C 00 81").Drdy().Send("00*24")),
        ("frame-length", "four channels", bad =>
            Streaming(options: Ideal with { Part = ChipPart.Ads1294 }).Drdy().Send(bad ? "00*12" : "00*15")
        ),
        ("daisy-chain", "extra bit", bad => Streaming(chips: 2).Drdy().Send(bad ? "00*54" : "00*55")),
        ("daisy-chain", "DAISY_EN", bad => Streaming(bad ? "41 00 C4" : "", chips: 2).Drdy().Send("00*55")),
        ("daisy-chain", "third chip", bad =>
            Streaming(chips: 3).Drdy().Low(Cs).Clock("00*81").With(h => h.Bang(bad ? "" : "00")).Us(2).High(Cs)
        ),
        ("daisy-chain", "two parts", bad =>
            Chain(ChipPart.Ads1298, ChipPart.Ads1294).Send("10, 08").Drdy().Send(bad ? "00*42" : "00*43")
        ),
        ("bus-contention", "", bad =>
            new Host(Ideal, 2, ChipWiring.Cascade)
                .Low(Cs, 1)
                .Boot()
                .With(h => h.Bus.SetPin(Cs, !bad, 1))
                .Send("20 00 00")
        ),
        ("bus-contention", "a frame", bad =>
            new Host(OutsideReference, 2, ChipWiring.Cascade)
                .Low(Cs, 1)
                .Boot()
                .Send("10, 08")
                .Drdy()
                .With(h => h.Bus.SetPin(Cs, !bad, 1))
                .Send("00*27")
        ),
        ("no-reference", "", bad =>
            Booted(Ideal with { ExternalReferenceVolts = bad ? 0 : 2.5 }).Send("10, 08").Read()
        ),
        ("no-reference", "every channel off", bad =>
            Booted().Send(bad ? "45 06 81*7" : "45 07 81*8").Send("10, 08").Read()
        ),
        ("reference-wait", "", bad =>
            Booted().Send("41 00 84, 43 00 C0").Ms(bad ? 147.7 : 147.8).Send("10, 08").Read()
        ),
        ("reference-supply", "", bad =>
            Streaming("43 00 E0", Ideal with { AnalogSupplyVolts = bad ? 4.39 : 4.4 }).Read()
        ),
        ("reference-supply", "buffer off", bad =>
            Streaming(bad ? "43 00 E0" : "43 00 60", OutsideReference with { AnalogSupplyVolts = 3 }).Read()
        ),
        ("reserved-bits", "CONFIG3", bad => Booted().Send(bad ? "43 00 80" : "43 00 C0")),
        ("reserved-bits", "CONFIG2 bit 6 is free", bad => Booted().Send(bad ? "42 00 80" : "42 00 40, 42 00 00")),
        ("reserved-bits", "RESP bit 5", bad => Booted().Send(bad ? "56 00 00" : "56 00 20")),
        ("reserved-bits", "RESP on a plain part", bad =>
            Booted(Ideal with { Part = bad ? ChipPart.Ads1298 : ChipPart.Ads1298R }).Send("56 00 E0")
        ),
        ("forbidden-value", "DR", bad => Booted().Send(bad ? "41 00 07" : "41 00 06")),
        ("forbidden-value", "GAIN", bad => Booted().Send(bad ? "45 00 70" : "45 00 60")),
        ("forbidden-value", "TEST_FREQ", bad => Booted().Send(bad ? "42 00 02" : "42 00 03")),
        ("forbidden-value", "FLEAD_OFF", bad => Booted().Send(bad ? "44 00 02" : "44 00 03")),
        ("forbidden-value", "RESP_PH", bad => Booted().Send(bad ? "56 00 3C" : "56 00 38")),
        ("forbidden-value", "respiration", bad =>
            Booted(Ideal with { Part = bad ? ChipPart.Ads1298 : ChipPart.Ads1298R }).Send("56 00 22")
        ),
        ("forbidden-value", "respiration clocks", bad =>
            Booted(Ideal with { Part = ChipPart.Ads1298R, ExternalClock = !bad }).Send("56 00 23")
        ),
        ("read-only-register", "ID", bad => Booted().Send(bad ? "40 00 92" : "40 01 92 06")),
        ("read-only-register", "past the end", bad => Booted().Send(bad ? "59 01 00 00" : "59 00 00")),
        ("read-only-register", "absent channel", bad =>
            Booted(Ideal with { Part = ChipPart.Ads1294 }).Send(bad ? "49 00 00" : "48 00 00")
        ),
        ("read-only-register", "status", bad => Booted().Send(bad ? "52 01 00 00" : "51 02 00 00 00")),
        ("read-only-register", "chain", bad =>
            Chain(bad ? ChipPart.Ads1296 : ChipPart.Ads1298, ChipPart.Ads1294).Send("4C 00 60")
        ),
        ("ads1299-value", "CONFIG1", bad => Booted().Send(bad ? "41 00 96" : "41 00 86")),
        ("ads1299-value", "CONFIG2", bad => Booted().Send(bad ? "42 00 D0" : "42 00 10")),
        ("ads1299-value", "SRB2", bad => Booted().Send(bad ? "45 00 68" : "45 00 60")),
        ("ads1299-value", "SRB1", bad => Booted().Send(bad ? "55 00 20" : "55 00 01")),
        ("filter-restart", "CONFIG1", bad => Streaming().Read().Send(bad ? "11, 41 00 85" : "11, 41 00 84")),
        ("filter-restart", "RESP", bad => Streaming().Read().Send(bad ? "11" : "11, 0A").Send("56 00 20")),
        ("filter-restart", "after a restart", bad => Streaming().Read().Send(bad ? "" : "0A, 08").Send("11, 41 00 85")),
        ("mux-setup", "test", bad => Streaming(bad ? "45 00 05" : "45 00 05, 42 00 10").Read()),
        ("mux-setup", "RLD", bad => Streaming(bad ? "45 00 02" : "45 00 02, 43 00 D0").Read()),
        ("mux-setup", "supply", bad => Streaming(bad ? "47 00 33" : "47 00 23").Read()),
        ("mux-setup", "changed later", bad =>
            Streaming().Read().Send(bad ? "11, 4C 00 05, 10" : "11, 4C 00 85, 10").Read()
        ),
        ("lead-off-setup", "comparators", bad => Streaming(bad ? "44 00 03, 4F 00 01" : "44 00 01, 4F 00 01").Read()),
        ("lead-off-setup", "FLEAD_OFF", bad =>
            Streaming(bad ? "57 00 02, 50 00 01" : "57 00 02, 50 00 01, 44 00 03").Read()
        ),
        ("lead-off-setup", "SENS", bad =>
            Streaming("44 00 03, 57 00 02", Ideal with { AllowedRules = ["open-input"] })
                .With(h => h.Chip.SetElectrode(1, ElectrodeSide.Positive, bad ? double.PositiveInfinity : 0))
                .Read()
        ),
        ("lead-off-setup", "comes off later", bad =>
            Streaming("44 00 03, 57 00 02", Ideal with { AllowedRules = ["open-input"] })
                .Read()
                .With(h => h.Bus.Connect(Detaching(bad ? 0.001 : 1)))
                .Read(6)
        ),
        ("read-in-standby", "asleep", bad => Streaming().Drdy().Send(bad ? "04" : "").Send("00*27")),
        ("read-in-standby", "waking", bad => Streaming().Read().Send("04, 02").Ms(8.9).Drdy(bad ? 0 : 1).Send("00*27")),
        ("input-range", "clipped", bad => Streaming().With(h => h.Chip.SetInput(2, bad ? 0.4001 : 0.3999)).Read(4)),
        ("input-range", "common mode", bad =>
            Streaming().With(h => h.Chip.SetInput(2, 0.1)).With(h => h.Chip.SetCommonMode(bad ? 2.01 : 1.99)).Read(4)
        ),
        ("input-range", "under lead-off current", bad =>
            Streaming("44 00 03, 57 00 02, 4F 00 01")
                .With(h => h.Chip.SetElectrode(1, ElectrodeSide.Positive, bad ? 5e6 : 80e6))
                .With(h => h.Chip.SetInput(1, 0.5))
                .Read(4)
        ),
        ("input-range", "channel off", bad =>
            Streaming(bad ? "" : "4C 00 80").With(h => h.Chip.SetInput(8, -0.5)).Read(4)
        ),
        ("gpio-floating", "", bad => Streaming(bad ? "" : "54 00 00", Ideal with { GpioFloating = true }).Read()),
        ("gpio-floating", "later", bad => Streaming().Read().With(h => h.Chip.SetGpio(3, bad ? null : false)).Read()),
    ];

    private static FunctionSource Detaching(double seconds) =>
        new(8000, _ => 0)
        {
            BlockLength = 1,
            Contact = (t, block) => block.PositiveOhms[0] = t >= seconds ? double.PositiveInfinity : 0,
        };
}

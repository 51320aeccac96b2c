using EmgHil.Ads1298Emulator;
using EmgHil.Ads1298Emulator.Serial;
using static EmgHil.Ads1298Emulator.ChipPin;
using static EmgHil.UnitTests.Ads1298Emulator.Host;

namespace EmgHil.UnitTests.Ads1298Emulator;

/// <summary>The decoded log and the value change dump.</summary>
public class TraceTests
{
    [TestCase("41 00 E0", "CONFIG1 = E0h (HR, multiple readback, clock output, 32000 SPS)")]
    [TestCase("41 00 07", "CONFIG1 = 07h (LP, forbidden DR 7)")]
    [TestCase("42 00 00", "CONFIG2 = 00h (0.98 Hz)")]
    [TestCase("42 00 35", "CONFIG2 = 35h (WCT_CHOP, internal test signal, double amplitude, 1.95 Hz)")]
    [TestCase(
        "43 00 FE",
        "CONFIG3 = FEh (internal reference on, 4 V, RLD_MEAS, RLDREF_INT, right-leg drive on, RLD_LOFF_SENS)"
    )]
    [TestCase("44 00 FF", "LOFF = FFh (70 %, resistors, 24 nA, DC)")]
    [TestCase("4C 00 81", "CH8SET = 81h (powered down, gain 6, shorted)")]
    [TestCase("4D 00 00", "RLD_SENSP = 00h (no channel)")]
    [TestCase("51 00 82", "LOFF_FLIP = 82h (channel 2 8)")]
    [TestCase("54 00 A0", "GPIO = A0h (GPIOD 10)")]
    [TestCase("55 00 1B", "PACE = 1Bh (PACEE 3, PACEO 1, pace buffers on)")]
    [TestCase("56 00 20", "RESP = 20h (22.5 deg)")]
    [TestCase("57 00 00", "CONFIG4 = 00h (continuous)")]
    [TestCase("57 00 2E", "CONFIG4 = 2Eh (RESP_FREQ 1, single shot, WCT_TO_RLD, lead-off comparators on)")]
    [TestCase("58 00 0A", "WCT1 = 0Ah (WCTA on, WCTA 2)")]
    [TestCase("59 00 E3", "WCT2 = E3h (WCTC on, WCTB on, WCTB 4, WCTC 3)")]
    [TestCase("40 00 3E", "ID = 3Eh (ADS1299)")]
    [TestCase("5A 00 01", "address 1Ah = 01h")]
    public void The_log_puts_each_field_in_words(string write, string words) =>
        Assert.That(Log(Booted(), host => host.Send(write)), Is.EqualTo(new[] { $"0 WREG {words}" }));

    [Test]
    public void The_log_names_commands_and_pins_but_not_reads() =>
        Assert.That(
            Log(Booted(), host =>
                    host.Send("04, 02, 08, 12 00*27, 0A, 10, 12, 11, 06")
                        .Low(Reset)
                        .Low(Reset)
                        .High(Reset)
                        .Low(Pwdn)
                        .Chip.InjectReset()
                )
                .Select(line => line[2..]),
            Is.EqualTo(
                new[]
                {
                    "STANDBY",
                    "WAKEUP",
                    "START",
                    "RDATA",
                    "STOP",
                    "RDATAC",
                    "RDATA, ignored in RDATAC mode",
                    "SDATAC",
                    "RESET",
                    "RESET pin low",
                    "RESET pin high",
                    "PWDN pin low",
                    "spontaneous reset",
                }
            )
        );

    [Test]
    public void A_chain_is_logged_once_and_a_cascade_by_chip()
    {
        Assert.That(Log(Booted(chips: 2), host => host.Send("0A")), Is.EqualTo(new[] { "0 STOP" }));
        Assert.That(
            Log(new Host(Ideal, 2, ChipWiring.Cascade).Boot(), host => host.Send("0A", chip: 1)),
            Is.EqualTo(new[] { "1 STOP" })
        );
    }

    [Test]
    public void A_smaller_part_describes_only_its_own_registers() =>
        Assert.That(
            Booted(Ideal with { Part = ChipPart.Ads1294R }).Chip.DescribeRegisters(),
            Has.Count.EqualTo(22).And.Contain("ID = D0h (ADS1294R)")
        );

    [Test]
    public void The_dump_declares_its_wires_and_holds_each_change_at_the_nearest_10_ns()
    {
        string dump = Dump(new Host(), 5e6, host =>
            host.Us(1).Low(Cs).Us(1).High(Sclk).High(Din).Ns(506).Low(Sclk).Us(2).High(Cs)
        );
        Assert.That(
            dump,
            Is.EqualTo(
                "$timescale 10 ns $end;$comment power-up $end;$scope module ads1298 $end;$var wire 1 A cs $end;$var wire 1 B sclk $end;$var wire 1 C din $end;$var wire 1 D dout $end;"
                    + "$var wire 1 E drdy $end;$var wire 1 F start $end;$var wire 1 G reset $end;$var wire 1 H pwdn $end;$upscope $end;$enddefinitions $end;"
                    + "#0;$dumpvars;1A;0B;0C;zD;1E;0F;1G;1H;$end;#100;0A;1D;#200;1B;0D;1C;#251;0B;#451;1A;zD;#452;"
            )
        );
    }

    // The first fall comes 2^18 + 36872 tCLK after power-up.
    [Test]
    public void A_fast_clock_is_dumped_by_the_nanosecond_with_DRDY_and_up_to_the_end() =>
        Assert.That(
            Dump(new Host(), 5.1e6, host => host.High(Start).Ms(147)),
            Does.StartWith("$timescale 1 ns $end;").And.EndWith("1F;#146003906;0E;#147000000;")
        );

    [Test]
    public void A_frame_is_dumped_edge_by_edge() =>
        Assert.That(
            Dump(Streaming().Drdy(), 4e6, host => host.Send("00*27")).Split(';').Count(line => line == "1B"),
            Is.EqualTo(216)
        );

    [Test]
    public void A_cascade_has_a_CS_and_a_DRDY_for_each_chip()
    {
        string dump = Dump(new Host(Ideal, 11, ChipWiring.Cascade), 2e6, host => host.Us(1).Low(Cs, 10));
        Assert.That(dump, Does.Contain("H pwdn $end;$var wire 1 I cs2 $end;$var wire 1 J drdy2 $end;"));
        Assert.That(
            dump,
            Does.Contain("Z drdy10 $end;$var wire 1 a cs11 $end;$var wire 1 b drdy11 $end;$upscope")
                .And.EndWith("#100;1D;0a;#101;")
        );
        Assert.That(Dump(new Host(chips: 2), 2e6, _ => { }), Does.Not.Contain("cs2"));
    }

    private static List<string> Log(Host host, Action<Host> play)
    {
        List<string> log = [];
        void Note(DecodedCommand command) => log.Add($"{command.Chip} {command.Text}");
        host.Bus.CommandDecoded += Note;
        play(host);
        host.Bus.CommandDecoded -= Note;
        host.Send("11");
        return log;
    }

    private static string Dump(Host host, double sclkHz, Action<Host> play)
    {
        using var text = new StringWriter { NewLine = ";" };
        var trace = new VcdTrace(host.Bus, text, sclkHz);
        play(host);
        trace.Finish();
        host.Low(Pwdn);
        return text.ToString();
    }
}

using EmgHil.Ads1298Emulator;
using static EmgHil.Ads1298Emulator.ChipPin;
using static EmgHil.UnitTests.Ads1298Emulator.Host;

namespace EmgHil.UnitTests.Ads1298Emulator;

public class BusTests
{
    // 1 mV x 6 x (2^23 - 1) / 2.4 V
    private const int OneMillivolt = 20972;

    [Test]
    public void Sampling_on_the_rising_edge_reads_one_bit_late()
    {
        Assert.That(Booted().At(new(2e6, Mode: 0)).Register(0), Is.EqualTo(0x49));
        Assert.That(Streaming().At(new(2e6, Mode: 0)).Frame()[0], Is.EqualTo(0x600000));
    }

    [Test]
    public void The_wrong_bit_order_mirrors_each_byte() =>
        Assert.That(Booted().At(new(2e6, LsbFirst: true)).Ask("04 00 00"), Is.EqualTo("00 00 49"));

    [Test]
    public void The_first_data_bit_comes_on_the_17th_clock() =>
        Assert.That(
            Booted().Low(Cs).Bang("00100000" + "00000000" + "00000000"),
            Is.EqualTo("0000000000000000" + "10010010")
        );

    [Test]
    public void DOUT_is_valid_17_ns_after_the_rising_edge()
    {
        Host host = Booted().Low(Cs).Clock("20 00").Us(1).High(Sclk);
        Assert.That((host.Ns(16).Bus.ReadPin(Dout), host.Ns(1).Bus.ReadPin(Dout)), Is.EqualTo((false, true)));
    }

    [Test]
    public void A_stray_clock_misaligns_bytes_until_CS_is_pulsed()
    {
        Host host = Booted().Low(Cs).With(h => h.Bang("0"));
        Assert.That(host.Shift("20 00 00"), Does.Not.Contain("92"));
        Assert.That(host.Us(2).High(Cs).Us(2).Send("11").Register(0), Is.EqualTo(0x92));
    }

    [Test]
    public void START_is_decoded_on_the_seventh_clock() =>
        Assert.That(Booted().Low(Cs).With(h => h.Bang("0000100")).Us(2).High(Cs).TryDrdy(), Is.True);

    [Test]
    public void With_CS_high_the_chip_is_deaf() => Assert.That(Booted().Clock("45 00 60").Register(5), Is.Zero);

    [Test]
    public void In_RDATAC_mode_RREG_gives_frame_bits_and_WREG_is_dropped()
    {
        Host host = Streaming().Drdy();
        Assert.That(host.Ask("20 00 00"), Is.EqualTo("C0 00 00"));
        Assert.That(host.Send("45 00 60, 11").Register(5), Is.Zero);
    }

    [Test]
    public void The_bytes_after_an_ignored_WREG_act_as_commands() =>
        Assert.That(Booted().Send("10, 45 00 11").Register(0), Is.EqualTo(0x92));

    [Test]
    public void A_filler_that_is_an_opcode_runs() =>
        Assert.That(Streaming().Drdy().Send("00*9 0A 00*17").Drdy().TryDrdy(), Is.False);

    [Test]
    public void Any_falling_clock_edge_clears_DRDY_even_with_CS_high()
    {
        Host host = Streaming().Drdy().Us(1).High(Sclk).Us(1);
        Assert.That((host.Bus.ReadPin(Drdy), host.Low(Sclk).Bus.ReadPin(Drdy)), Is.EqualTo((false, true)));
    }

    [Test]
    public void DOUT_mirrors_DRDY_between_frames()
    {
        Host host = Streaming().Low(Cs).Us(1);
        bool[] levels =
        [
            host.Bus.ReadPin(Dout),
            host.Drdy().Bus.ReadPin(Dout),
            host.Clock("00*27").Us(10).Bus.ReadPin(Dout),
            host.Drdy().Bus.ReadPin(Dout),
        ];
        Assert.That(levels, Is.EqualTo(new[] { true, false, true, false }));
    }

    [Test]
    public void A_read_that_runs_into_the_update_goes_on_with_the_new_frame()
    {
        Host host = Streaming().With(h => h.Chip.SetInput(1, 1e-3)).Read(4);
        List<FrameFate> fates = [];
        host.Chip.FrameRead += (_, fate) => fates.Add(fate);

        // 15 bytes take 30 us at 4 MHz.
        Assert.That(
            host.Drdy().Us(470.05).Ask("00*27"),
            Is.EqualTo(Hex(Bytes("C0 00 00 00 51 EC 00*9 C0 00 00 00 51 EC 00*6")))
        );
        host.Read().Drdy().Send("00*6");
        Assert.That(fates, Is.EqualTo(new[] { FrameFate.Torn, FrameFate.Whole, FrameFate.Partial }));
    }

    [Test]
    public void A_frame_can_tear_inside_a_byte() =>
        Assert.That(Streaming().Drdy().Us(493.05).Ask("00*6"), Is.EqualTo("C0 00 00 0C 00 00"));

    [Test]
    public void RDATA_latches_its_frame_and_repeats_it_until_the_next()
    {
        Host host = Streaming().Send("11");
        Assert.That(host.Exchange("12 00*27"), Is.All.Zero, "before the first conversion");
        host.Chip.SetInput(8, 1e-3);
        Assert.That(host.Drdy(4).Us(470).Ask("12 00*27"), Is.EqualTo(Hex(Bytes("00 C0 00*24 51 EC"))));
        Assert.That(host.Ask("12 00*27"), Is.EqualTo(host.Ask("12 00*27")));
    }

    [Test]
    public void Past_its_frame_a_lone_chip_gives_zeros_or_repeats_it()
    {
        Assert.That(Streaming().Drdy().Exchange("00*54")[27..], Is.All.Zero);
        Assert.That(
            Streaming("41 00 C4").Drdy().Exchange("00*57").Index().Where(b => b.Item == 0xC0).Select(b => b.Index),
            Is.EqualTo(new[] { 0, 27, 54 })
        );
    }

    [Test]
    public void Each_chained_frame_comes_one_more_bit_late()
    {
        Host host = Streaming(chips: 3);
        for (int chip = 0; chip < 3; chip++)
        {
            host.Bus.Chips[chip].SetInput(8, -1e-3 * (chip + 1));
        }

        string bits = string.Concat(host.Drdy(4).Exchange("00*82").Select(b => $"{b:B8}"));
        int Word(int at) => Convert.ToInt32(bits.Substring(at, 24), 2) << 8 >> 8;
        Assert.That(new[] { Word(0), Word(217), Word(434) }, Is.All.EqualTo(-0x400000));
        Assert.That(new[] { Word(192), Word(409), Word(626) }, Is.EqualTo(new[] { -OneMillivolt, -41943, -62915 }));
        Assert.That(host.Bus.Violations, Is.Empty);
    }

    [Test]
    public void Two_chained_chips_take_433_clocks()
    {
        Host host = Streaming(chips: 2);
        int whole = 0;
        host.Bus.Chips[1].FrameRead += (_, fate) => whole += fate == FrameFate.Whole ? 1 : 0;
        host.Drdy().Low(Cs).With(h => h.Bang(new string('0', 433))).Us(2).High(Cs);
        Assert.That((whole, host.Broken.Length), Is.EqualTo((1, 0)));
    }

    [Test]
    public void A_chain_gives_the_second_status_word_to_a_host_that_bangs_bits() =>
        Assert.That(
            Streaming(chips: 2).Drdy().Low(Cs).Bang(new string('0', 433))[217..],
            Is.EqualTo("11" + new string('0', 214))
        );

    [Test]
    public void A_cascade_has_separate_registers_and_keeps_step()
    {
        Host host = new Host(Ideal with { ExternalReferenceVolts = 2.4 }, 2, ChipWiring.Cascade)
            .Boot()
            .Send("06", chip: 1)
            .Us(10)
            .Send("11, 45 00 60, 10", chip: 1)
            .Send("10");
        host.Bus.Chips[0].SetInput(1, 1e-3);
        host.Bus.Chips[1].SetInput(1, 1e-3);
        host.High(Start).Drdy();
        Assert.That(
            (Words(host.Exchange("00*27"))[1], Words(host.Exchange("00*27", chip: 1))[1]),
            Is.EqualTo((OneMillivolt, 41943))
        );
        Assert.That(host.Bus.Violations, Is.Empty);
    }

    [TestCase(Dout, true, "FF FF FF")]
    [TestCase(Dout, false, "00 00 00")]
    [TestCase(Din, false, "00 00 00")]
    [TestCase(Sclk, false, "00 00 00")]
    public void A_stuck_line_spoils_a_read_until_it_is_mended(ChipPin line, bool level, string seen)
    {
        Host host = Booted().With(h => h.Bus.SetLineFault(line, new LineFault(StuckAt: level)));
        Assert.That(host.Ask("20 00 00"), Is.EqualTo(seen));
        Assert.That(host.With(h => h.Bus.SetLineFault(line, default)).Register(0), Is.EqualTo(0x92));
    }

    [Test]
    public void A_stuck_DOUT_overrides_the_bit_that_the_chip_drives()
    {
        Host host = Booted().Low(Cs).Clock("20 00").Us(1).High(Sclk).Us(1);
        Assert.That(
            (
                host.Bus.ReadPin(Dout),
                host.With(h => h.Bus.SetLineFault(Dout, new LineFault(StuckAt: false))).Bus.ReadPin(Dout)
            ),
            Is.EqualTo((true, false))
        );
    }

    [Test]
    public void A_noisy_line_flips_bits_at_its_rate()
    {
        Host host = Booted().With(h => h.Bus.SetLineFault(Dout, new LineFault(ErrorRate: 0.05)));
        Assert.That(host.Exchange("00*2500").Sum(b => byte.PopCount(b)), Is.EqualTo(1000).Within(100));
    }

    [Test]
    public void Peeking_shows_what_a_read_will_give()
    {
        Host host = Streaming(options: new()).Drdy().Low(Cs).Clock("00*3");
        byte[] peeked = new byte[27];
        Assert.That(host.Bus.Peek(peeked), Is.EqualTo(24));
        Assert.That(Hex(peeked[..24]), Is.EqualTo(host.Shift("00*24")));
    }

    [Test]
    public void Peeking_gives_nothing_unless_it_is_certain()
    {
        Host[] hosts =
        [
            Streaming().Drdy(),
            Streaming().Drdy().Low(Cs).Clock("11"),
            Streaming().Drdy().Low(Cs).Clock("00*27"),
            Streaming().Drdy().Low(Cs).With(h => h.Bang("0")),
            Streaming().Drdy().Low(Cs).With(h => h.Bus.SetLineFault(Din, new LineFault(ErrorRate: 0.1))),
            new Host(Ideal, 2, ChipWiring.Cascade).Ms(150).Low(Cs).Low(Cs, 1),
        ];
        Assert.That(hosts.Select(host => host.Bus.Peek(new byte[27])), Is.All.Zero);
    }

    [Test]
    public void A_transfer_takes_its_clocks_and_gaps_and_an_exchange_6_tCLK_more()
    {
        Host host = Booted().At(new(1e6, GapPs: 3_000_000));
        long startPs = host.Bus.NowPs,
            clockedPs = host.Clock("FF 00 00").Bus.NowPs;
        Assert.That(clockedPs - startPs, Is.EqualTo(30_000_000));
        Assert.That(host.Send("00 00 11").Bus.NowPs - clockedPs, Is.EqualTo(30e6 + (6 * TclkPs)).Within(1));
    }

    [TestCase(0, false)]
    [TestCase(1, false)]
    [TestCase(2, true)]
    [TestCase(3, true)]
    public void SCLK_rests_at_its_modes_level(int mode, bool high) =>
        Assert.That(Booted().At(new(2e6, mode)).Clock("FF").Bus.ReadPin(Sclk), Is.EqualTo(high));

    [TestCase("0000010", "the chip is in standby")]
    [TestCase("000010", "conversions were not started")]
    [TestCase("0000101", "conversions were not started")]
    public void Only_the_seventh_clock_decodes_a_command(string bits, string why) =>
        Assert.That(Booted().Low(Cs).With(h => h.Bang(bits)).Us(2).High(Cs).Chip.WhyNoData, Does.StartWith(why));

    [Test]
    public void RESET_needs_its_eighth_clock() =>
        Assert.That(
            Booted().Send("45 00 60").Low(Cs).With(h => h.Bang("0000011")).Us(2).High(Cs).Chip.PeekRegister(5),
            Is.EqualTo(0x60)
        );

    [TestCase(Reset)]
    [TestCase(Pwdn)]
    public void A_control_pin_realigns_the_bytes_with_CS_tied_low(ChipPin pin) =>
        Assert.That(
            Booted().Low(Cs).With(h => h.Bang("101")).Low(pin).Us(2).High(pin).Ms(150).Shift("11 20 00 00"),
            Is.EqualTo("00 00 00 92")
        );

    [Test]
    public void A_reset_empties_the_output_register() =>
        Assert.That(Streaming().Drdy().Send("06").Us(10).Exchange("00*27"), Is.All.Zero);

    [Test]
    public void CS_rising_restarts_the_frame() =>
        Assert.That(Streaming().Drdy().Send("00*4").Ask("00*3"), Is.EqualTo("C0 00 00"));

    [Test]
    public void With_CS_tied_low_RDATAC_starts_at_the_status_word_and_RREG_ends_an_RDATA()
    {
        Assert.That(Streaming().Drdy().Low(Cs).Shift("00 11 00 10 00"), Is.EqualTo("C0 00 00 00 C0"));
        Assert.That(Streaming().Send("11").Drdy().Low(Cs).Shift("12 20 00 00 00"), Is.EqualTo("00 C0 00 92 00"));
    }

    [Test]
    public void DOUT_holds_its_bit_through_a_pause_inside_a_frame() =>
        Assert.That(Streaming().Drdy().Low(Cs).Clock("00*4").Us(50).Bus.ReadPin(Dout), Is.False);

    [Test]
    public void The_bytes_after_an_ignored_WREG_are_one_mistake_and_the_next_is_its_own() =>
        Assert.That(
            Booted().Send("10, 45 01 60 60 09").Bus.Violations.Select(violation => violation.Message[..4]),
            Is.EqualTo(new[] { "WREG", "09h " })
        );

    [Test]
    public void Where_the_chips_of_a_cascade_fight_low_wins()
    {
        Host host = new Host(Ideal, 2, ChipWiring.Cascade).Boot().Send("11, 45 00 65", chip: 1).Send("45 00 23");
        Assert.That(host.Low(Cs, 1).Register(5), Is.EqualTo(0x21));
    }

    [Test]
    public void A_read_of_a_chain_tells_each_chip_its_own_fate()
    {
        Host host = Streaming(chips: 3);
        List<string> fates = [];
        foreach ((int index, Ads1298Chip chip) in host.Bus.Chips.Index())
        {
            chip.FrameRead += (number, fate) => fates.Add($"chip {index} frame {number} {fate}");
        }

        host.Drdy(2).Send("00*33");
        Assert.That(fates, Is.EqualTo(new[] { "chip 0 frame 1 Whole", "chip 1 frame 1 Partial" }));
    }

    [Test]
    public void A_ringing_clock_counts_each_bit_twice() =>
        Assert.That(
            Booted().With(h => h.Bus.SetLineFault(Sclk, new LineFault(ErrorRate: 1))).Send("40 00 00").Broken,
            Does.Contain("sclk-too-fast")
        );

    [Test]
    public void A_data_line_that_always_errs_inverts()
    {
        Assert.That(
            Booted().With(h => h.Bus.SetLineFault(Din, new LineFault(ErrorRate: 1))).Ask("DF FF FF"),
            Is.EqualTo("00 00 92")
        );
        Assert.That(
            Booted().With(h => h.Bus.SetLineFault(Dout, new LineFault(ErrorRate: 1))).Ask("20 00 00"),
            Is.EqualTo("FF FF 6D")
        );
    }

    // Mode 2 has the chip's edges, if only after a false first one. In mode 3 the chip takes each bit a clock late.
    [TestCase(2, "20 00 00")]
    [TestCase(3, "40 00 00")]
    public void With_SCLK_idling_high_the_chip_still_samples_on_the_falling_edge(int mode, string sent) =>
        Assert.That(Booted().Low(Din).At(new(2e6, mode)).Ask(sent), Is.EqualTo("00 00 92"));

    [Test]
    public void DOUT_mirrors_DRDY_after_a_short_read_once_its_length_is_usual()
    {
        Host host = Streaming().Low(Cs).Drdy().Clock("00*9").Drdy().Clock("00*9");
        Assert.That((host.Us(2).Bus.ReadPin(Dout), host.Us(1).Bus.ReadPin(Dout)), Is.EqualTo((false, true)));
    }

    [Test]
    public void A_read_before_the_first_conversion_has_no_fate_and_a_listener_can_leave()
    {
        Host host = Streaming();
        List<long> numbers = [];
        void Note(long number, FrameFate fate) => numbers.Add(number);
        host.Chip.FrameRead += Note;
        host.Send("00*27, 00*9").Read().Chip.FrameRead -= Note;
        host.Read();
        Assert.That(numbers, Is.EqualTo(new[] { 0 }));
    }

    [Test]
    public void Only_the_first_chip_has_the_defects()
    {
        Host host = Streaming(
            options: Ideal with
            {
                Defects = new() { StuckBit = 1, StuckBitHigh = true },
            },
            chips: 2
        );
        byte[] bytes = host.Drdy().Exchange("00*55");
        Assert.That((bytes[5], Hex(bytes[27..34])), Is.EqualTo(((byte)2, "60 00 00 00 00 00 00")));
    }
}

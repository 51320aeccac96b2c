using EmgHil.Ads1298Emulator;
using static EmgHil.UnitTests.Ads1298Emulator.Host;

namespace EmgHil.UnitTests.Ads1298Emulator;

public class RegisterTests
{
    [Test]
    public void Reset_values_are_the_datasheets() =>
        Assert.That(Booted().Exchange("20 19 00*26")[2..], Is.EqualTo(Bytes("92 06 40 40 00 00*8 00*7 0F 00*5")));

    [Test]
    public void CONFIG2_can_reset_as_silicon_does() =>
        Assert.That(Booted(Ideal with { Config2ResetsToZero = true }).Register(2), Is.Zero);

    [TestCase(ChipPart.Ads1294, 0x90, 4)]
    [TestCase(ChipPart.Ads1296, 0x91, 6)]
    [TestCase(ChipPart.Ads1298, 0x92, 8)]
    [TestCase(ChipPart.Ads1294R, 0xD0, 4)]
    [TestCase(ChipPart.Ads1296R, 0xD1, 6)]
    [TestCase(ChipPart.Ads1298R, 0xD2, 8)]
    public void Each_part_has_its_ID_channels_and_frame(ChipPart part, int id, int channels)
    {
        Host host = Streaming("41 00 C4, 45 08 10*8 FF", Ideal with { Part = part });
        Assert.That(
            host.Drdy().Exchange("00*31")[3 + (3 * channels)],
            Is.EqualTo(0xC0),
            "the frame repeats after its last channel"
        );
        Assert.That(host.Send("11").Register(0), Is.EqualTo(id));
        Assert.That(host.Exchange("25 07 00*8")[2..], Is.EqualTo(Bytes($"10*{channels} 00*{8 - channels}")));
        Assert.That(host.Register(0x0D), Is.EqualTo((1 << channels) - 1));
    }

    [Test]
    public void Read_only_bits_keep_their_value_and_addresses_do_not_wrap() =>
        Assert.That(
            Booted().Send("40 1F FF*32").Exchange("20 FF 00*32")[2..],
            Is.EqualTo(Bytes("92 FF FF FE FF*14 00 00 0F FF*5 00*6"))
        );

    [Test]
    public void An_early_CS_keeps_the_whole_bytes() =>
        Assert.That(Booted().Send("45 03 10 20").Ask("25 02 00 00 00"), Is.EqualTo("00 00 10 20 00"));

    [Test]
    public void GPIO_reads_the_pins_and_shows_in_the_status_word()
    {
        Host host = Streaming("54 00 A3").With(h => h.Chip.SetGpio(1, true));
        Assert.That(
            host.Frame()[0],
            Is.EqualTo(0xC00009),
            "GPIO4 is an output at 1, GPIO2 an input at 0, GPIO1 an input at 1"
        );
        Assert.That(host.Send("11").Register(0x14), Is.EqualTo(0x93));
        Assert.That((host.Chip.ReadGpio(4), host.Chip.ReadGpio(3)), Is.EqualTo((true, false)));
    }

    [TestCase(2.1, 0xC00001)]
    [TestCase(1.9, 0xC00000)]
    public void GPIO_is_latched_2_tCLK_before_DRDY(double tclkBefore, int status) =>
        Assert.That(
            Streaming().Drdy().Tclk(1024 - tclkBefore).With(h => h.Chip.SetGpio(1, true)).Frame()[0],
            Is.EqualTo(status)
        );

    [Test]
    public void Floating_GPIO_wanders_in_the_low_four_bits()
    {
        int[] words =
        [
            .. Streaming(options: Ideal with { GpioFloating = true }).Frames(100).Select(frame => frame[0]).Distinct(),
        ];
        Assert.That(words, Has.Length.GreaterThan(8).And.All.InRange(0xC00000, 0xC0000F));
    }

    [Test]
    public void The_log_decodes_commands_and_values()
    {
        Host host = Booted();
        List<string> log = [];
        host.Bus.CommandDecoded += command => log.Add(command.Text);
        host.Send("41 00 84, 41 00 04, 45 00 65, 4F 00 05, 20 00 00, 10, 20 00 00").High(ChipPin.Start);
        Assert.That(
            log,
            Is.EqualTo(
                new[]
                {
                    "WREG CONFIG1 = 84h (HR, 2000 SPS)",
                    "WREG CONFIG1 = 04h (LP, 1000 SPS)",
                    "WREG CH1SET = 65h (gain 12, test signal)",
                    "WREG LOFF_SENSP = 05h (channel 1 3)",
                    "RREG ID = 92h (ADS1298)",
                    "RDATAC",
                    "RREG, ignored in RDATAC mode",
                    "START pin high",
                }
            )
        );
        Assert.That(
            host.Chip.DescribeRegisters(),
            Has.Count.EqualTo(26).And.Contain("CONFIG3 = 40h (internal reference off, 2.4 V)")
        );
    }

    [Test]
    public void A_write_does_nothing_to_a_GPIO_input_and_a_driven_pin_stops_wandering()
    {
        Host host = Streaming("54 00 FF", Ideal with { GpioFloating = true });
        Array.ForEach([1, 2, 3, 4], pin => host.Chip.SetGpio(pin, true));
        host.Chip.SetGpio(2, false);
        Assert.That(host.Frames(20).Select(frame => frame[0]), Is.All.EqualTo(0xC0000D));
        Assert.That(host.Bus.Violations, Is.Empty);
    }

    // The byte ends 6 us after the wait, and 2 tCLK are 0.977 us.
    [TestCase(493.0, 0xC00001)]
    [TestCase(493.1, 0xC00000)]
    public void A_GPIO_output_is_latched_like_an_input(double afterUs, int status) =>
        Assert.That(
            Words(Streaming().Send("11").Drdy().Us(afterUs).Send("54 00 1E").Exchange("12 00*3").AsSpan(1))[0]
                & 0xFFFFFF,
            Is.EqualTo(status)
        );

    [Test]
    public void A_channel_can_be_powered_up_again() =>
        Assert.That(
            Streaming("45 01 80 80, 46 00 00")
                .With(h => h.Chip.SetInput(1, 1e-3))
                .With(h => h.Chip.SetInput(2, 1e-3))
                .Settled()[1..3],
            Is.EqualTo(new[] { 0, 20972 })
        );

    [Test]
    public void Only_a_floating_pin_wanders_in_about_one_frame_of_four()
    {
        int[] words = [.. Streaming().With(h => h.Chip.SetGpio(2, null)).Frames(400).Select(frame => frame[0])];
        Assert.That(words.Distinct(), Is.EquivalentTo(new[] { 0xC00000, 0xC00002 }));
        Assert.That(words.Zip(words[1..]).Count(pair => pair.First != pair.Second), Is.InRange(70, 130));
    }
}

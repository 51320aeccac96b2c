using EmgHil.BoardLink;
using EmgHil.BoardLink.Chip;

namespace EmgHil.UnitTests.BoardLink;

public class AcquisitionFormatTests
{
    [TestCase(0x80, 2_048_000, 32000)]
    [TestCase(0xE4, 2_048_000, 2000)]
    [TestCase(0x06, 2_048_000, 250)]
    [TestCase(0x87, 2_048_000, 500, Description = "DR 7 acts as 6")]
    [TestCase(0x84, 2_000_000, 1953.125)]
    public void The_rate_follows_CONFIG1_and_the_clock(int config1, int clockHz, double rateHz) =>
        Assert.That(
            AcquisitionFormat.Of(new() { ClockHz = clockHz }, [Registers((1, config1))]).SampleRateHz,
            Is.EqualTo(rateHz)
        );

    [TestCase(0xC0, 0x00, 6, 400_000)]
    [TestCase(0xE0, 0x45, 4, 1_000_000)]
    [TestCase(0x40, 0x10, 1, 2_500_000)]
    [TestCase(0x60, 0x20, 2, 1_250_000)]
    [TestCase(0xC0, 0xF0, 12, 200_000, Description = "gain code 7 acts as 12")]
    public void Full_scale_is_the_reference_over_the_gain(int config3, int setting, int gain, double microvolts)
    {
        ChannelFormat channel = AcquisitionFormat
            .Of(new() { ExternalReferenceVolts = 2.5 }, [Registers((3, config3), (7, setting))])
            .Channels[2];

        Assert.That((channel.Gain, channel.IsActive), Is.EqualTo((gain, setting < 0x80)));
        Assert.That(channel.MicrovoltsPerCode * 8388607, Is.EqualTo(microvolts).Within(1e-6));
    }

    [TestCase(0x03, 2, 4, 4, Electrodes.Positive | Electrodes.Negative, 0)]
    [TestCase(0x13, 2, 4, 0xFB, Electrodes.Positive, 0)]
    [TestCase(0x03, 2, 0xFB, 4, Electrodes.Negative, 0)]
    [TestCase(0x03, 0xFD, 4, 4, Electrodes.None, 0, Description = "comparators off")]
    [TestCase(0x00, 2, 4, 4, Electrodes.None, 0)]
    [TestCase(0x01, 2, 4, 4, Electrodes.None, 6)]
    [TestCase(0xE9, 0, 4, 4, Electrodes.None, 18)]
    [TestCase(0x01, 0, 4, 0, Electrodes.None, 0, Description = "one electrode")]
    [TestCase(0x11, 0, 4, 4, Electrodes.None, 0, Description = "resistors")]
    public void Lead_off_counts_only_where_it_is_wholly_set_up(
        int loff,
        int config4,
        int positive,
        int negative,
        Electrodes sensed,
        int nanoamps
    )
    {
        ChannelFormat channel = AcquisitionFormat
            .Of(new(), [Registers((4, loff), (0x17, config4), (0x0F, positive), (0x10, negative))])
            .Channels[2];

        Assert.That((channel.DcSensed, channel.AcNanoamps), Is.EqualTo((sensed, nanoamps)));
    }

    [Test]
    public void Channels_count_through_the_chips_and_an_unknown_part_has_no_name()
    {
        AcquisitionFormat format = AcquisitionFormat.Of(
            new() { ChipChannels = [4, 6] },
            [Registers((0, 0xD0)), Registers()]
        );

        Assert.That(
            string.Join(' ', format.Channels.Select(channel => $"{channel.Chip}{channel.IndexInChip}")),
            Is.EqualTo("00 01 02 03 10 11 12 13 14 15")
        );
        Assert.That(format.Parts, Is.EqualTo(new[] { "ADS1294R", "" }));
    }

    [Test]
    public void Chips_at_different_rates_have_no_format() =>
        Assert.That(
            () => AcquisitionFormat.Of(new() { ChipChannels = [8, 8] }, [Registers(), Registers((1, 1))]),
            Fails.With<BoardException>("different rates")
        );

    [Test]
    public void A_chip_with_no_reference_has_no_format() =>
        Assert.That(
            () => AcquisitionFormat.Of(new(), [Registers((3, 0x40))]),
            Fails.With<BoardException>("chip 0 has no reference")
        );

    private static byte[] Registers(params (int Address, int Value)[] changes)
    {
        byte[] registers = [0, 0, 0, 0xC0, .. new byte[22]];
        Array.ForEach(changes, change => registers[change.Address] = (byte)change.Value);
        return registers;
    }
}

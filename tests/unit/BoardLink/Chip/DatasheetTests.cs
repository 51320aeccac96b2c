using EmgHil.BoardLink.Chip;

namespace EmgHil.UnitTests.BoardLink;

public class DatasheetTests
{
    [TestCase(0x90, "ADS1294", 4)]
    [TestCase(0x91, "ADS1296", 6)]
    [TestCase(0x92, "ADS1298", 8)]
    [TestCase(0xD0, "ADS1294R", 4)]
    [TestCase(0xD1, "ADS1296R", 6)]
    [TestCase(0xD2, "ADS1298R", 8)]
    public void An_ID_names_its_part(byte id, string part, int channels) =>
        Assert.That((Datasheet.PartOf(id), Datasheet.ChannelsOf(id)), Is.EqualTo((part, channels)));

    [TestCase(0x01, "CONFIG1")]
    [TestCase(0x04, "LOFF")]
    [TestCase(0x05, "CH1SET")]
    [TestCase(0x06, "CH2SET")]
    [TestCase(0x0C, "CH8SET")]
    [TestCase(0x0D, "RLD_SENSP")]
    [TestCase(0x0E, "RLD_SENSN")]
    [TestCase(0x10, "LOFF_SENSN")]
    [TestCase(0x11, "LOFF_FLIP")]
    [TestCase(0x13, "LOFF_STATN")]
    [TestCase(0x14, "GPIO")]
    [TestCase(0x19, "WCT2")]
    public void A_register_has_the_datasheets_name(int address, string name) =>
        Assert.That(Datasheet.NameOf(address), Is.EqualTo(name));

    [TestCase(8, "00 FF BF FE FF  FF FF FF FF FF FF FF FF  FF FF FF FF FF  00 00 0F FF FF FF FF FF")]
    [TestCase(4, "00 FF BF FE FF  FF FF FF FF 00 00 00 00  0F 0F 0F 0F 0F  00 00 0F FF FF FF FF FF")]
    public void Read_only_bits_and_those_of_absent_channels_are_not_stored(int channels, string masks) =>
        Assert.That(
            Enumerable.Range(0, 26).Select(address => Datasheet.StoredBits(address, channels)),
            Is.EqualTo(Hex.Bytes(masks))
        );

    [TestCase(0, 26, true)]
    [TestCase(25, 1, true)]
    [TestCase(25, 2, false)]
    [TestCase(-1, 2, false)]
    [TestCase(3, 0, false)]
    public void Registers_run_from_00h_to_19h(int first, int count, bool isRange) =>
        Assert.That(Datasheet.IsRegisterRange(first, count), Is.EqualTo(isRange));

    [TestCase("", 1, false)]
    [TestCase("4", 1, true)]
    [TestCase("8648", 1, true)]
    [TestCase("88888", 1, false)]
    [TestCase("85", 1, false)]
    [TestCase("8", 0, false)]
    public void A_board_has_one_to_four_chips_and_a_clock(string chips, int clockHz, bool isPossible) =>
        Assert.That(
            new BoardInfo { ChipChannels = [.. chips.Select(digit => digit - '0')], ClockHz = clockHz }.IsPossible,
            Is.EqualTo(isPossible)
        );

    [Test]
    public void A_boards_frame_is_those_of_its_chips() =>
        Assert.That(new BoardInfo { ChipChannels = [4, 6, 8] }.FrameBytes, Is.EqualTo(15 + 21 + 27));
}

using EmgHil.BoardLink.Described;

namespace EmgHil.UnitTests.BoardLink;

public class RecordLayoutTests
{
    [TestCase("channels 10", "00 01 02 03 04 05 06 07 10 11", new int[0])]
    [TestCase("status,channels 2,status,channels 1", "00 01 10", new[] { 0, 1 })]
    [TestCase("channels 2,status", "00 01", new[] { 0 })]
    [TestCase("status,channels 9", "00 01 02 03 04 05 06 07 10", new[] { 0 })]
    [TestCase("status,status,status,status,channels 1", "30", new[] { 0, 1, 2, 3 })]
    public void A_chip_ends_after_8_channels_or_at_the_next_status_word(
        string fields,
        string channels,
        int[] chipsWithStatus
    )
    {
        RecordLayout layout = Layout(fields);

        Assert.That(
            string.Join(' ', layout.Channels.Select(place => $"{place.Chip}{place.IndexInChip}")),
            Is.EqualTo(channels)
        );
        Assert.That(layout.ChipsWithStatus, Is.EqualTo(chipsWithStatus));
    }

    [TestCase("sync A5 5A,counter u16le,status,channels 8,checksum crc16-modbus le from 2,footer 0D 0A", 35, 48, 16)]
    [TestCase("sync A0,counter u8,channels 8,skip 6,footer C?", 33, 12, 0)]
    [TestCase("repeat 3,status,channels 2 i16le,checksum xor8,checksum crc32 le", 26, 40, 40)]
    [TestCase("repeat 32,channels 32 i32le", 4096, 0, 0)]
    public void A_record_has_a_size_and_bits_that_are_known(string fields, int size, int markerBits, int checksumBits)
    {
        RecordLayout layout = Layout(fields);

        Assert.That(
            (layout.Size, layout.MarkerBits, layout.ChecksumBits),
            Is.EqualTo((size, markerBits, checksumBits))
        );
    }

    [TestCase("A5 5A 07 0D C3", true)]
    [TestCase("A4 5A 07 0D C3", false)]
    [TestCase("A5 5B 07 0D C3", false)]
    [TestCase("A5 5A 07 0D D3", false)]
    public void Every_known_digit_must_match(string record, bool matches) =>
        Assert.That(Layout("sync A5 5A,channels 1 u8,footer 0D C?").Matches(Hex.Bytes(record)), Is.EqualTo(matches));

    [TestCase("counter u8,counter u8,channels 1", "at most one counter")]
    [TestCase("repeat 2,repeat 2,channels 1", "and one repeat")]
    [TestCase("repeat 2,channels 1,skip 1,channels 1", "straight after 'repeat'")]
    [TestCase("channels 1,checksum sum8 from 3", "bytes before it")]
    public void Fields_that_make_no_record_are_refused(string fields, string message) =>
        Assert.That(() => Layout(fields), Fails.With<ArgumentException>(message));

    private static RecordLayout Layout(string fields) => new(new(WireEncoding.Binary, fields.Split(',')));
}

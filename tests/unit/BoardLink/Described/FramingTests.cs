using EmgHil.BoardLink.Described;
using EmgHil.BoardLink.Host;

namespace EmgHil.UnitTests.BoardLink;

/// <summary>Packets, records of several lines, offsets and chosen channels.</summary>
public class FramingTests
{
    [TestCase(WireEncoding.Cobs, "03 1122 02 33 00", 0x1122, 0x0033)]
    [TestCase(WireEncoding.Cobs, "02 11 01 01 01 00", 0x1100, 0)]
    [TestCase(WireEncoding.Cobs, "00 05 11223344 00", 0x1122, 0x3344)]
    [TestCase(WireEncoding.Slip, "C0 01 DBDC 02 DBDD C0", 0x01C0, 0x02DB)]
    [TestCase(WireEncoding.Slip, "0A DC 0D DD C0", 0x0ADC, 0x0DDD)]
    public void A_packet_is_unstuffed(WireEncoding encoding, string wire, int first, int second)
    {
        List<Frame> frames = Decode(new(encoding, ["channels 2 i16be"]), Hex.Text(wire)).Frames;

        Assert.That(frames.Single().Codes, Is.EqualTo(new[] { first << 8, second << 8 }));
    }

    [Test]
    public void A_full_COBS_block_stands_for_no_zero()
    {
        string wire = "\xFF" + new string('x', 254) + "\x02\x07" + '\0';

        List<Frame> frames = Decode(new(WireEncoding.Cobs, ["skip 254", "channels 1 i8"]), wire).Frames;

        Assert.That(frames.Single().Codes, Is.EqualTo(new[] { 7 << 16 }));
    }

    [TestCase(WireEncoding.Cobs, "02 01 00  09 05 00  02 03 00")]
    [TestCase(WireEncoding.Cobs, "02 01 00  06 0505050505 00  02 03 00")]
    [TestCase(WireEncoding.Slip, "01 C0  DB 05 C0  03 C0")]
    [TestCase(WireEncoding.Slip, "01 C0  DB C0  03 C0")]
    [TestCase(WireEncoding.Slip, "01 C0  0505050505 C0  03 C0")]
    public void A_malformed_packet_costs_only_itself(WireEncoding encoding, string wire)
    {
        (List<Frame> frames, LinkStatistics seen) = Decode(new(encoding, ["channels 1 i8"]), Hex.Text(wire));

        Assert.That(frames.Select(frame => frame.Codes[0] >> 16), Is.EqualTo(new[] { 1, 3 }));
        Assert.That(seen.DamagedPackets, Is.EqualTo(1));
    }

    [TestCase("ID: 146\nrate: 500\n>z:1\n>a:-2\n>z:3\n>a:4\n", "", 0)]
    [TestCase(">z:1\n>a:-2\n>z:9\n>z:3\n>a:4\n", "", 1)]
    [TestCase(">a:7\n>z:1\n>pulse:60\n>a:-2\nhello\n>z:3\n>a:4\n", ">z:,>a:", 0)]
    public void Lines_are_joined_into_records(string wire, string starts, int damaged)
    {
        var format = new WireFormat(WireEncoding.Text, ["channels 2"])
        {
            LineStarts = starts.Split(',', StringSplitOptions.RemoveEmptyEntries),
        };

        (List<Frame> frames, LinkStatistics seen) = Decode(format, wire);

        Assert.That(frames.SelectMany(frame => frame.Codes), Is.EqualTo(new[] { 1, -2, 3, 4 }));
        Assert.That(seen.DamagedPackets, Is.EqualTo(damaged));
    }

    [TestCase("channels 2 hex", "800001 7FFFFE\n", new[] { 8388608.0 })]
    [TestCase("channels 2", "1,998\n", new[] { 0.0, 1000 })]
    public void An_offset_is_taken_off(string field, string wire, double[] offsets)
    {
        List<Frame> frames = Decode(new(WireEncoding.Text, [field]) { OffsetCounts = offsets }, wire).Frames;

        Assert.That(frames.Single().Codes, Is.EqualTo(new[] { 1, -2 }));
    }

    [Test]
    public void Chosen_channels_keep_their_places_in_the_chips()
    {
        var layout = new RecordLayout(new(WireEncoding.Text, ["channel 10", "channel 3", "channels 2"]));

        Assert.That(layout.ChosenInputs, Is.EqualTo(new[] { 9, 2, 3, 4 }));
        Assert.That(layout.ChipCount, Is.EqualTo(2));
    }

    private static (List<Frame> Frames, LinkStatistics Seen) Decode(WireFormat format, string wire)
    {
        using var link = new ScriptedLink { ChunkSize = () => 3 };
        DescribedClient client = new DescribedClient(link, format with { StartCommands = ["go"] }, link.Time).Begin();
        link.Deliver(wire);
        return (client.ReadFrames(), client.Statistics);
    }
}

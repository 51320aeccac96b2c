using EmgHil.BoardLink;
using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Native;

namespace EmgHil.UnitTests.BoardLink;

public class MessageTests
{
    /// <summary>The example of docs/native-protocol.md, without its name.</summary>
    private const string Demo = "01 01 00  04 00 00 00  00 40 1F 00  00 00 00 00  00 10 0E 00  88 13  FF";
    private const string Chain = "01 04 01  08 06 04 08  80 84 1E 00  A0 25 26 00  00 00 00 00  E4 0C  5F";

    [Test]
    public void The_specifications_identity_is_read_and_written()
    {
        Identity identity = Identity.Parse(Hex.Bytes(Demo + "64 65 6D 6F"));

        BoardInfo board = identity.Board;
        Assert.That(
            (
                board.Name,
                board.ChipChannels.Single(),
                board.IsDaisyChain,
                board.ClockHz,
                board.BaudRate,
                board.SupplyVolts,
                identity.LongestPayload
            ),
            Is.EqualTo(("demo", 4, false, 2_048_000, 921_600, 5.0, 255))
        );
        Assert.That(identity.ToBytes(), Is.EqualTo(Hex.Bytes(Demo + "64 65 6D 6F")));
    }

    [Test]
    public void A_nameless_chain_of_four_whose_packet_just_holds_a_frame_is_read_and_written()
    {
        Identity identity = Identity.Parse(Hex.Bytes(Chain));

        BoardInfo board = identity.Board;
        Assert.That(board.ChipChannels, Is.EqualTo(new[] { 8, 6, 4, 8 }));
        Assert.That(
            (
                board.Name,
                board.IsDaisyChain,
                board.ClockHz,
                board.ExternalReferenceVolts,
                board.SupplyVolts,
                identity.LongestPayload
            ),
            Is.EqualTo(("", true, 2_000_000, 2.5, 3.3, 5 + 90))
        );
        Assert.That(identity.ToBytes(), Is.EqualTo(Hex.Bytes(Chain)));
    }

    [Test]
    public void A_name_loses_its_control_characters() =>
        Assert.That(Identity.Parse([.. Hex.Bytes(Demo), .. "a\e\nµ\0"u8]).Board.Name, Is.EqualTo("aµ"));

    [Test]
    public void A_long_name_is_cut_between_characters_within_64_bytes() =>
        Assert.That(
            Identity.Parse(new Identity(new() { Name = "a" + new string('µ', 40) }, 255).ToBytes()).Board.Name,
            Is.EqualTo("a" + new string('µ', 31))
        );

    [TestCase(1, 0, Description = "no chip")]
    [TestCase(1, 200)]
    [TestCase(2, 2, Description = "wiring")]
    [TestCase(3, 5, Description = "channels")]
    [TestCase(10, 0x80, Description = "clock")]
    [TestCase(21, 5 + 14, Description = "no room for a frame")]
    public void An_identity_that_cannot_be_is_refused(int offset, byte value)
    {
        byte[] bytes = Hex.Bytes(Demo);
        bytes[offset] = value;

        Assert.That(() => Identity.Parse(bytes), Fails.With<BoardException>("that cannot be"));
    }

    [Test]
    public void A_short_identity_is_refused([Values(0, 1, 21)] int length) =>
        Assert.That(() => Identity.Parse(Hex.Bytes(Demo).AsSpan(0, length)), Fails.With<BoardException>("too short"));

    [Test]
    public void Another_version_is_named_whatever_follows_it() =>
        Assert.That(
            () => Identity.Parse([2]),
            Fails.With<BoardException>("speaks version 2 of the native protocol, and this host version 1")
        );

    [Test]
    public void A_state_is_stream_activity_and_count()
    {
        var state = new StreamState(7, Activity.ChipHalted, 0x84030201);

        Assert.That(Hex.Of(state.ToBytes()), Is.EqualTo("07 03 01 02 03 84"));
        Assert.That(StreamState.Parse(Hex.Bytes("07 03 01 02 03 84")), Is.EqualTo(state));
        Assert.That(() => StreamState.Parse(new byte[5]), Fails.With<BoardException>("has 5 bytes, and should have 6"));
    }
}

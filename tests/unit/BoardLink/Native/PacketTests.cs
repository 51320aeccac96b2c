using EmgHil.BoardLink.Native;

namespace EmgHil.UnitTests.BoardLink;

/// <summary>The packets are the examples of docs/native-protocol.md.</summary>
public class PacketTests
{
    private const string Reset = "A5 02 01 FC  02  DA 8A 29 83";

    [TestCase(0x01, "01 01", "A5 01 02 FC  01 01  A6 4B B8 BD")]
    [TestCase(0x04, "03 FF 01 84 00 C0", "A5 04 06 F5  03 FF 01 84 00 C0  BD 47 2A 88")]
    [TestCase(0xFF, "00 02 00", "A5 FF 03 FD  00 02 00  53 5E A1 6D")]
    public void A_packet_is_built_as_printed(int type, string payload, string packet) =>
        Assert.That(Packet.Build((PacketType)type, Hex.Bytes(payload)), Is.EqualTo(Hex.Bytes(packet)));

    [Test]
    public void A_payload_over_255_bytes_is_never_sent() =>
        Assert.That(() => Packet.Build(PacketType.Samples, new byte[256]), Throws.TypeOf<OverflowException>());

    [TestCase("", "Incomplete", 0)]
    [TestCase("01 02 03", "Noise", 3)]
    [TestCase("01 02" + Reset, "Noise", 2)]
    [TestCase("A5 02 01", "Incomplete", 0)]
    [TestCase("A5 02 01 FD", "Noise", 1)]
    [TestCase("A5 02 20 DD", "Incomplete", 0, Description = "32 bytes are allowed")]
    [TestCase("A5 02 21 DC", "Noise", 1)]
    [TestCase("A5 02 01 FC  02  DA 8A 29", "Incomplete", 0)]
    [TestCase("A5 02 01 FC  03  DA 8A 29 83", "Damaged", 1)]
    [TestCase(Reset, "Intact", 9)]
    [TestCase(Reset + "A5", "Intact", 9)]
    public void Receiving_follows_the_four_steps(string bytes, string found, int length) =>
        Assert.That(
            (Packet.Scan(Hex.Bytes(bytes), 32, out int consumed).ToString(), consumed),
            Is.EqualTo((found, length))
        );

    [TestCase("A5 C0 FF 40" + Reset, false, "Incomplete", 0)]
    [TestCase("A5 C0 FF 40" + Reset, true, "Damaged", 1)]
    [TestCase("A5 C0 FF 40  A5 02 01 FC", true, "Incomplete", 0)]
    [TestCase(Reset + Reset, true, "Intact", 9)]
    public void The_host_gives_a_packet_up_only_for_an_intact_one_behind_it(
        string bytes,
        bool isSilent,
        string found,
        int length
    ) =>
        Assert.That(
            (Packet.ScanAsHost(Hex.Bytes(bytes), isSilent, out int consumed).ToString(), consumed),
            Is.EqualTo((found, length))
        );

    [TestCase(250, 255, 1)]
    [TestCase(1953.125, 255, 4)]
    [TestCase(32000, 255, 9)]
    [TestCase(32000, 58, 1)]
    [TestCase(32000, 59, 2)]
    public void A_packet_holds_2_ms_of_frames_or_what_fits(double rateHz, int longestPayload, int frames) =>
        Assert.That(Packet.FramesPerPacket(rateHz, 27, longestPayload), Is.EqualTo(frames));
}

using EmgHil.BoardLink;
using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Native;
using EmgHil.FirmwareHost;
using EmgHil.Harness.Procedures.Conformance;
using EmgHil.Harness.Results;
using EmgHil.Harness.Scenarios;

namespace EmgHil.IntegrationTests.HilRunner.Link;

/// <summary>Each case of the suite fails on a board that has its fault.</summary>
public class ConformanceTests
{
    private const PacketType HelloReply = PacketType.Hello | PacketType.Reply,
        StopReply = PacketType.Stop | PacketType.Reply;

    private static IEnumerable<TestCaseData> FaultyBoards() =>
        [
            Sends("speaks version 2", "handshake", "version 2", HelloReply, reply => [reply[0], 2, .. reply[2..]]),
            Faulty("sends its CRC high byte first", "handshake", "wrong CRC", toHost: packet =>
                [.. packet[..^4], .. packet[^4..].Reverse()]
            ),
            Hears("takes any version", "version-mismatch", "must be answered with ERROR", PacketType.Hello, command =>
                [command[0], 1]
            ),
            Hears("drops the power-down bit", "register-read-back", "CHnSET of chip 0", PacketType.Write, command =>
                command[2] == 5 ? [.. command[..3], .. command[3..].Select(value => (byte)(value & 0x7F))] : command
            ),
            Faulty("ignores unknown commands", "unknown-command", "no answer", toHost: packet =>
                packet is [_, 0xFF, _, _, _, 1, ..] ? [] : packet
            ),
            Hears("reads past the last register", "bad-arguments", "READ past 19h", PacketType.Read, command =>
                command[2] == 0x19 ? [.. command[..3], 1] : command
            ),
            Faulty("checks no CRC", "damaged-command", "bit flipped in byte 4", fromHost: packet =>
                packet is [0xA5, 4, 4, 0xF7, ..] and { Length: 12 }
                    ? Packet.Build(PacketType.Write, packet.AsSpan(4, 4))
                    : packet
            ),
            Faulty("lets another stream take over", "commands-while-streaming", "answered with", fromHost: packet =>
                packet is [_, 5, _, _, > 100, 78, 1, ..] ? [.. Packet.Build(PacketType.Stop, 1), .. packet] : packet
            ),
            Sends("has a big-endian counter", "sample-packets", "little-endian", PacketType.Samples, samples =>
                [samples[0], .. samples[1..5].Reverse(), .. samples[5..]]
            ),
            Sends("counts one too many", "sample-packets", "final count", StopReply, state =>
                [.. state[..3], .. BitConverter.GetBytes(BitConverter.ToUInt32(state, 3) + 1)]
            ),
            Sends("does not zero its counter", "stop-and-restart", "frames were lost", PacketType.Samples, samples =>
                Renumbered(samples, number => number + 40)
            ),
            Faulty("prints between packets", "join-mid-stream", "belonged to none", toHost: packet =>
                [.. packet, .. "ok\r\n"u8]
            ),
            Sends("states the wrong clock", "rate-change", "set to 1000 SPS", HelloReply, reply =>
                [.. reply[..8], .. BitConverter.GetBytes(4_096_000), .. reply[12..]]
            ),
            Sends("sends codes low byte first", "gain-change", "channel 1 shows", PacketType.Samples, samples =>
                [.. samples[..8], .. samples[8..11].Reverse(), .. samples[11..]]
            ),
            Sends(
                "has a slow UART",
                "link-capacity",
                "needs 605000 baud, and the link has 115200",
                HelloReply,
                WithBaud
            ),
            Faulty("loses packets at speed", "link-capacity", "known to be lost", toHost: packet =>
                packet is [_, 0xC0, 113, _, _, 0, ..] ? [] : packet
            ),
            Faulty(
                "counts packets, not conversions",
                "overload",
                "must count DRDY's edges",
                toHost: SendEveryOtherFrame
            ),
        ];

    [TestCaseSource(nameof(FaultyBoards))]
    public void A_faulty_board_fails_its_case(
        string name,
        string cause,
        Func<byte[], byte[]> fromHost,
        Func<byte[], byte[]> toHost
    )
    {
        Verdict result = Run(name, board => new WatchedBoard(board) { FromHost = fromHost, ToHost = toHost });

        Assert.That(result.Status, Is.EqualTo(CheckStatus.Failed), result.Summary);
        Assert.That(result.Summary, Does.Contain(cause));
    }

    [Test]
    public void A_board_that_says_nothing_is_unreachable() =>
        Assert.That(
            () => Run("handshake", board => new WatchedBoard(board) { ToHost = _ => [] }),
            Throws.TypeOf<BoardException>().With.Message.Contains("sends nothing")
        );

    private static Verdict Run(string name, Func<ISimulatedBoard, ISimulatedBoard> tamper)
    {
        using var bench = new VirtualBench(tamper: tamper);
        return ConformanceSuite.RunCase(
            name,
            new Candidate(bench.Port, bench.Simulation, new ProtocolSection(), new AcquisitionSettings())
        );
    }

    private static byte[] SendEveryOtherFrame(byte[] packet) =>
        Packet.TypeOf(packet) != PacketType.Samples ? Rewrite(packet, HelloReply, WithBaud)
        : packet[5] % 2 == 1 ? []
        : Rewrite(packet, PacketType.Samples, samples => Renumbered(samples, number => number / 2));

    private static byte[] WithBaud(byte[] hello) => [.. hello[..16], .. BitConverter.GetBytes(115200), .. hello[20..]];

    private static byte[] Renumbered(byte[] samples, Func<uint, uint> change) =>
        [samples[0], .. BitConverter.GetBytes(change(BitConverter.ToUInt32(samples, 1))), .. samples[5..]];

    private static byte[] Rewrite(byte[] packet, PacketType type, Func<byte[], byte[]> change) =>
        Packet.Scan(packet, Packet.LongestPayload, out _) == Found.Intact && Packet.TypeOf(packet) == type
            ? Packet.Build(type, change(packet[4..^4]))
            : packet;

    private static TestCaseData Sends(
        string fault,
        string name,
        string cause,
        PacketType type,
        Func<byte[], byte[]> change
    ) => Faulty(fault, name, cause, toHost: packet => Rewrite(packet, type, change));

    private static TestCaseData Hears(
        string fault,
        string name,
        string cause,
        PacketType type,
        Func<byte[], byte[]> change
    ) => Faulty(fault, name, cause, fromHost: packet => Rewrite(packet, type, change));

    private static TestCaseData Faulty(
        string fault,
        string name,
        string cause,
        Func<byte[], byte[]>? fromHost = null,
        Func<byte[], byte[]>? toHost = null
    ) =>
        new TestCaseData(name, cause, fromHost ?? (bytes => bytes), toHost ?? (bytes => bytes)).SetArgDisplayNames(
            fault
        );
}

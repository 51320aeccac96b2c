using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Host;
using EmgHil.BoardLink.Native;

namespace EmgHil.UnitTests.BoardLink;

/// <summary>What the client makes of SAMPLES.</summary>
public class NativeSamplesTests
{
    [Test]
    public void The_counter_wraps_unnoticed()
    {
        const long Lap = 1L << 32;
        using var board = new ScriptedNativeBoard();
        foreach (long first in (long[])[Lap / 3, Lap / 3 * 2, Lap - 1, Lap + 1])
        {
            board.Link.Deliver(board.Samples(first, 2));
        }

        board.Conversions = 5;

        Assert.That(board.StopAndRead()[4..], Is.EqualTo(new[] { Lap - 1, Lap, Lap + 1, Lap + 2 }));
        Assert.That(board.Client.Statistics.LostFrames, Is.EqualTo(Lap + 5 - 8));
    }

    [Test]
    public void Repeated_late_and_foreign_packets_are_dropped_and_told_apart()
    {
        using var board = new ScriptedNativeBoard();
        byte[] foreign = Packet.Build(PacketType.Samples, [(byte)(board.Stream + 1), .. board.Samples(100, 1)[5..^4]]);
        board.Link.Deliver([
            .. board.Samples(0, 2),
            .. board.Samples(0, 2),
            .. board.Samples(5, 1),
            .. board.Samples(2, 3),
            .. foreign,
            .. board.Samples(6, 1),
        ]);
        board.Conversions = 7;

        Assert.That(board.StopAndRead(), Is.EqualTo(new[] { 0, 1, 5, 6 }));
        LinkStatistics seen = board.Client.Statistics;
        Assert.That((seen.RepeatedFrames, seen.LateFrames, seen.LostFrames), Is.EqualTo((2L, 3L, 3L)));
    }

    [Test]
    public void A_stall_inside_a_packet_does_not_cost_it()
    {
        using var board = new ScriptedNativeBoard();
        byte[] packet = board.Samples(0, 4);
        board.Link.Deliver(packet.AsSpan(..50));
        Assert.That(board.Client.Read(new FrameBlock(), TimeSpan.FromMilliseconds(200)), Is.False);

        board.Link.Deliver(packet.AsSpan(50..));

        Assert.That(board.Read(), Is.EqualTo(new[] { 0, 1, 2, 3 }));
    }

    [TestCase(0, 0)]
    [TestCase(4, 0)]
    [TestCase(5, 0)]
    [TestCase(5 + 26, 1)]
    [TestCase(5 + 28, 1)]
    public void A_packet_without_whole_frames_yields_none(int payloadBytes, int damaged)
    {
        using var board = new ScriptedNativeBoard();

        board.Link.Deliver(Packet.Build(PacketType.Samples, board.Samples(0, 2).AsSpan(4, payloadBytes)));

        Assert.That(board.Read(), Is.Empty);
        Assert.That(board.Client.Statistics.DamagedPackets, Is.EqualTo(damaged));
    }

    [Test]
    public void Noise_is_skipped_and_a_wrong_CRC_is_a_damaged_packet()
    {
        using var board = new ScriptedNativeBoard();

        board.Link.Deliver([
            .. "boot"u8,
            .. Hex.Bytes("A5 C0 01 3E  00  00 00 00 00"),
            .. board.Samples(1, 1),
            .. Packet.Build((PacketType)0xC7, 1),
        ]);

        Assert.That(board.Read(), Is.EqualTo(new[] { 1 }));
        LinkStatistics seen = board.Client.Statistics;
        Assert.That((seen.SkippedBytes, seen.DamagedPackets, seen.LostFrames), Is.EqualTo((4L + 9, 1L, 1L)));
    }

    [Test]
    public void A_header_that_promises_too_much_is_given_up_after_50_ms_of_silence()
    {
        using var board = new ScriptedNativeBoard();
        board.Link.Deliver([0xA5, 0xC0, 0xFF, 0x40, .. board.Samples(0, 1)]);

        Assert.That(board.Client.ReadFrames(timeoutMs: 49), Is.Empty);
        Assert.That(board.Client.ReadFrames(timeoutMs: 1), Has.Count.EqualTo(1));
    }

    [TestCase(1, 7)]
    [TestCase(2, 0)]
    public void The_final_count_shows_loss_at_the_end_if_it_is_of_this_stream(byte stream, int lost)
    {
        using var board = new ScriptedNativeBoard();
        board.Link.Deliver(board.Samples(0, 3));
        (board.Stream, board.Conversions) = (stream, 10);

        Assert.That(board.StopAndRead(), Has.Count.EqualTo(3));
        Assert.That(board.Client.Statistics.LostFrames, Is.EqualTo(lost));
    }

    [Test]
    public void After_STOP_samples_of_any_stream_are_ignored([Values(0, 1)] byte stream)
    {
        using var board = new ScriptedNativeBoard();
        board.Client.Stop();
        board.Stream = stream;
        board.Link.Deliver([1, 2, 3, .. board.Samples(0, 1)]);

        board.Client.ReadRegisters(0, 0, new byte[1]);

        Assert.That(board.Read(), Is.Empty);
        Assert.That(board.Client.Statistics.SkippedBytes, Is.Zero);
    }

    [TestCase("3 3 3", "0 0 0")]
    [TestCase("3 4 4", "0 1 1")]
    [TestCase("3 2 3", "0 0")]
    [TestCase("255 1 255", "0 1")]
    [TestCase("200 200 201", "0 0 1")]
    public void A_listener_follows_later_streams_and_starts_nothing(string streams, string segments)
    {
        using var board = new ScriptedNativeBoard(isStreaming: false);
        board.Client.Listen(new(), RegisterPlan.Assume(new(), new()));
        board.Link.Deliver(Packet.Build(PacketType.Samples));
        foreach ((int conversion, string stream) in streams.Split(' ').Index())
        {
            board.Stream = byte.Parse(stream);
            board.Link.Deliver(board.Samples(conversion, 1));
        }

        Assert.That(string.Join(' ', board.Client.ReadFrames().Select(frame => frame.Segment)), Is.EqualTo(segments));
        Assert.That(board.Commands.Select(command => command.Type), Has.None.EqualTo(PacketType.Start));
    }
}

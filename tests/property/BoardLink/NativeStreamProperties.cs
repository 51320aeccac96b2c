using EmgHil.BoardLink.Host;
using EmgHil.UnitTests.BoardLink;

namespace EmgHil.PropertyTests.BoardLink;

public class NativeStreamProperties
{
    [FsCheck.NUnit.Property(Replay = "(11,13)", MaxTest = 200, QuietOnSuccess = true)]
    public void Under_any_chunking_and_damage_exactly_the_intact_packets_arrive(int seed)
    {
        var random = new Random(seed);
        int longestChunk = 1 << random.Next(10);
        using var board = new ScriptedNativeBoard();
        board.Link.ChunkSize = () => random.Next(1, longestChunk + 1);

        List<long> expected = SendDamaged(board, random, packets: 40, shareDamaged: random.NextDouble());

        Assert.That(board.StopAndRead(), Is.EqualTo(expected));
        Assert.That(board.Client.Statistics.LostFrames, Is.EqualTo(board.Conversions - expected.Count));
    }

    [Test]
    public void A_million_frames_with_mixed_damage_yield_no_corrupt_one_and_an_exact_account()
    {
        using var board = new ScriptedNativeBoard();

        List<long> expected = SendDamaged(board, new Random(5), packets: 210_000, shareDamaged: 0.5);

        Assert.That(board.StopAndRead().SequenceEqual(expected));
        LinkStatistics seen = board.Client.Statistics;
        Assert.That(board.Conversions, Is.GreaterThan(1_000_000));
        Assert.That(seen.DamagedPackets, Is.GreaterThan(50_000));
        Assert.That(seen.LostFrames + seen.ReceivedFrames, Is.EqualTo(board.Conversions));
    }

    /// <summary>Sends packets of 1 to 9 frames, and returns the conversions of those that were left intact.</summary>
    private static List<long> SendDamaged(ScriptedNativeBoard board, Random random, int packets, double shareDamaged)
    {
        List<long> intact = [];
        for (int i = 0; i < packets; i++)
        {
            (uint first, int frames) = (board.Conversions, random.Next(1, 10));
            byte[] packet = board.Samples(first, frames),
                sent = random.NextDouble() < shareDamaged ? Damage(packet, random) : packet;

            // The next packet's sync byte mends a packet that has lost a final A5h, and is used up by it.
            sent = packet[^1] == 0xA5 ? packet : sent;
            board.Link.Deliver(sent);
            board.Conversions += (uint)frames;
            if (sent.AsSpan().IndexOf(packet) >= 0)
            {
                intact.AddRange(Enumerable.Range((int)first, frames).Select(conversion => (long)conversion));
            }
        }

        return intact;
    }

    private static byte[] Damage(byte[] packet, Random random)
    {
        int at = random.Next(1, packet.Length),
            end = Math.Min(packet.Length, at + random.Next(1, 40));
        byte[] noise = new byte[end - at];
        random.NextBytes(noise);
        return random.Next(8) switch
        {
            0 => [],
            1 => [.. packet[..at], .. packet[end..]],
            2 => [.. packet[..at], .. noise, .. packet[at..]],
            3 => [.. packet[..at], .. noise, .. packet[end..]],
            4 => [.. packet[..at], (byte)(packet[at] ^ (1 << random.Next(8))), .. packet[(at + 1)..]],
            5 => [.. packet, .. packet],
            6 => [.. packet[..at], .. packet],
            _ => [0xA5, 0xC0, 0xFF, 0x40, .. packet], // A header that promises 255 bytes.
        };
    }
}

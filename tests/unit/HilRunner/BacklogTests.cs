using EmgHil.Harness.Boards.Serving;

namespace EmgHil.UnitTests.HilRunner;

public class BacklogTests
{
    private const int PacketBytes = 1000;

    [TestCase(1.0, 1001, TestName = "A_host_that_stops_reading_loses_whole_packets_older_than_a_second")]
    [TestCase(0.0, Backlog.CapacityBytes / PacketBytes, TestName = "A_burst_cannot_grow_the_backlog_past_its_capacity")]
    public void Drops_the_oldest(double millisecondsApart, int packetsKept)
    {
        const int Packets = 10_000;
        List<byte> received = [];
        int room = PacketBytes / 2;
        var backlog = new Backlog(bytes =>
        {
            int count = Math.Min(room, bytes.Length);
            received.AddRange(bytes[..count]);
            room -= count;
            return count;
        });

        for (int packet = 0; packet < Packets; packet++)
        {
            backlog.Add(Packet(packet), TimeSpan.FromMilliseconds(packet * millisecondsApart));
            backlog.Send();
        }

        room = int.MaxValue;
        backlog.Send();

        byte[] halfSentThenNewest =
        [
            .. Enumerable.Range(Packets - packetsKept, packetsKept).Prepend(0).SelectMany(Packet),
        ];
        Assert.That(received.SequenceEqual(halfSentThenNewest));
        Assert.That(backlog.DroppedBytes, Is.EqualTo((Packets * PacketBytes) - received.Count));
    }

    private static byte[] Packet(int number) => [.. Enumerable.Repeat((byte)(number % 251), PacketBytes)];
}

using EmgHil.BoardLink.Native;

namespace EmgHil.UnitTests.BoardLink;

/// <summary>The loop that serves a stream. The host acts when it hears a packet, so no second thread is needed.</summary>
public class BoardServerTests
{
    [Test]
    public void The_board_boots_answers_and_streams_until_it_is_cancelled_or_the_stream_ends([Values] bool isCancelled)
    {
        using var rig = new DriverRig();
        using var stop = new CancellationTokenSource();
        using var host = new FakeHost(Packet.Build(PacketType.Start, 1, 7, 1), packetsWanted: 4);
        host.OnEnough = isCancelled ? stop.Cancel : () => host.NextRead.SetResult(0);

        new NativeServer(rig.Driver).Run(host, stop.Token);

        Assert.That(
            host.Heard.Select(packet => packet[..Math.Min(8, packet.Length)]),
            Is.EqualTo(new[] { "C1 00 02", "85 01", "C0 07 00", "C0 07 01" })
        );
        Assert.That(rig.Driver.IsStreaming, Is.False);
    }

    [Test]
    public void Timers_run_while_the_board_is_idle()
    {
        using var rig = new DriverRig();
        using var host = new FakeHost(Hex.Bytes("A5 07 01 F7"), packetsWanted: 2);
        host.OnEnough = () => host.NextRead.SetResult(0);

        new NativeServer(rig.Driver).Run(host, CancellationToken.None);

        Assert.That(host.Heard[^1], Is.EqualTo("FF 00 02 00"));
        Assert.That(rig.Now.TotalMilliseconds, Is.InRange(1000 + 50, 1000 + 53));
    }

    [Test]
    public void A_stream_that_fails_ends_the_service_with_its_error_and_stops_the_chips()
    {
        using var rig = new DriverRig();
        using var host = new FakeHost(Packet.Build(PacketType.Start, 1, 7, 1), packetsWanted: 2);
        host.OnEnough = () => host.NextRead.SetException(new IOException("unplugged"));

        Assert.That(
            () => new NativeServer(rig.Driver).Run(host, CancellationToken.None),
            Fails.With<IOException>("unplugged")
        );
        Assert.That(rig.Driver.IsStreaming, Is.False);
    }

    [Test]
    public void A_stream_is_needed()
    {
        using var rig = new DriverRig();

        Assert.That(
            () => new NativeServer(rig.Driver).Run(null!, CancellationToken.None),
            Throws.ArgumentNullException
        );
    }

    private sealed class FakeHost(byte[] command, int packetsWanted) : MemoryStream
    {
        private int _reads;

        public List<string> Heard { get; } = [];

        public TaskCompletionSource<int> NextRead { get; } = new();

        public Action OnEnough { get; set; } = () => { };

        public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
        {
            command.CopyTo(buffer);
            return _reads++ == 0 ? new(command.Length) : new(NextRead.Task);
        }

        public override void Write(ReadOnlySpan<byte> buffer)
        {
            Heard.Add(ServerBench.Describe(buffer.ToArray()));
            Assert.That(Heard, Has.Count.AtMost(packetsWanted));
            if (Heard.Count == packetsWanted)
            {
                OnEnough();
            }
        }
    }
}

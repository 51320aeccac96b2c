using System.Text;
using EmgHil.Ads1298Emulator;
using EmgHil.BoardLink.Cyton;
using EmgHil.BoardLink.Driver;
using EmgHil.BoardLink.Native;

namespace EmgHil.UnitTests.BoardLink;

/// <summary>A booted board of server, driver and emulated chips, as the stream that a client takes. It runs while a read waits.</summary>
internal sealed class ServerBench : MemoryStream
{
    private readonly DriverRig _rig;
    private readonly Queue<byte[]> _writes = new();
    private long _fallsSeen;

    private ServerBench(DriverRig rig, BoardServer server)
    {
        (_rig, Server, Time) = (rig, server, new BusTime(rig));
        server.Send = bytes => _writes.Enqueue(bytes.ToArray());
        server.Boot();
        Greeting = Take().Single();
    }

    public BoardServer Server { get; }

    public TimeProvider Time { get; }

    /// <summary>What the board sent when it had booted.</summary>
    public byte[] Greeting { get; }

    public Ads1298Bus Bus => _rig.Bus;

    public TimeSpan Now => _rig.Now;

    /// <summary>The processor is too busy to read so many conversions.</summary>
    public int FramesToMiss { get; set; }

    public override bool CanTimeout => true;

    public override int ReadTimeout { get; set; }

    public static ServerBench Native(Ads1298Bus? bus = null, int sclkHz = 20_000_000)
    {
        var rig = new DriverRig(bus, sclkHz);
        return new(rig, new NativeServer(rig.Driver));
    }

    public static ServerBench Cyton(Ads1298Bus? bus = null)
    {
        var rig = new DriverRig(bus);
        return new(rig, new CytonServer(rig.Driver));
    }

    /// <summary>Lets the board run, and returns each write of its own that has not been read.</summary>
    public List<byte[]> Take(double afterMs = 0)
    {
        Run(afterMs, () => false);
        List<byte[]> writes = [.. _writes];
        _writes.Clear();
        return writes;
    }

    /// <summary>Sends text, and returns what comes in the time after. Each character is a byte.</summary>
    public string Say(string command, double forMs = 0)
    {
        Write(Encoding.Latin1.GetBytes(command));
        return string.Concat(Take(forMs).Select(Encoding.Latin1.GetString));
    }

    /// <summary>Sends a native command, and returns the type and payload of each packet that answers it at once.</summary>
    public List<string> Ask(int type, string payload)
    {
        Write(Packet.Build((PacketType)type, Hex.Bytes(payload)));
        return Packets();
    }

    public List<string> Packets(double afterMs = 0) => [.. Take(afterMs).Select(Describe)];

    public static string Describe(byte[] packet)
    {
        Assert.That((Packet.Scan(packet, 255, out int length), length), Is.EqualTo((Found.Intact, packet.Length)));
        return Hex.Of([packet[1], .. packet[4..^4]]);
    }

    public string Registers(int first, int count = 1, int chip = 0) =>
        Hex.Of([.. Enumerable.Range(first, count).Select(Bus.Chips[chip].PeekRegister)]);

    public override void Write(ReadOnlySpan<byte> buffer) => Server.Receive(buffer);

    public override int Read(byte[] buffer, int offset, int count)
    {
        Run(ReadTimeout, () => _writes.Count > 0);
        byte[] bytes = _writes.TryDequeue(out byte[]? write) ? write : throw new TimeoutException();
        bytes.CopyTo(buffer.AsSpan(offset, count));
        return bytes.Length;
    }

    protected override void Dispose(bool disposing)
    {
        _rig.Dispose();
        base.Dispose(disposing);
    }

    private void Run(double milliseconds, Func<bool> done)
    {
        for (long endPs = Bus.NowPs + (long)(milliseconds * 1e9); Bus.NowPs < endPs && !done(); )
        {
            long timerPs =
                Math.Min(Server.NextTimer.Ticks, long.MaxValue / DriverRig.PicosecondsPerTick)
                * DriverRig.PicosecondsPerTick;
            if (Bus.DrdyFallCount != _fallsSeen || Bus.WaitForDrdy(Math.Min(endPs, timerPs)))
            {
                _fallsSeen = Bus.DrdyFallCount;
                if (FramesToMiss > 0)
                {
                    FramesToMiss--;
                }
                else
                {
                    Server.ServeConversion();
                }
            }

            Server.ServeTimers();
        }
    }

    private sealed class BusTime(DriverRig rig) : TimeProvider
    {
        public override long TimestampFrequency => TimeSpan.TicksPerSecond;

        public override long GetTimestamp() => rig.Now.Ticks;
    }
}

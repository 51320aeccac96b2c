using System.Diagnostics;

namespace EmgHil.HilRunner.Recorder;

/// <summary>A port, whose traffic may go to a log.</summary>
internal sealed class LiveWire(Stream port, WireLogWriter? log, CancellationToken stop) : Wire
{
    private readonly long _openedAt = Stopwatch.GetTimestamp();

    public override int Read(Span<byte> buffer)
    {
        int count = 0;
        try
        {
            port.ReadTimeout = ReadTimeout;
            return count = port.Read(buffer);
        }
        finally
        {
            Now = Stopwatch.GetElapsedTime(_openedAt);
            log?.Add(WireEntry.Received, Now, buffer[..count]);
        }
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        port.Write(buffer);
        log?.Add(WireEntry.Sent, Now, buffer);
    }

    // The log is saved here, and not in a read, where a full disk would be taken for a lost link.
    public override bool IsStopRequested()
    {
        log?.SaveIfDue(Now);
        if (!stop.IsCancellationRequested)
        {
            return false;
        }

        log?.Add(WireEntry.Stop, Now, []);
        return true;
    }
}

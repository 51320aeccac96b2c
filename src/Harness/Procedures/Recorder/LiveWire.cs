namespace EmgHil.Harness.Procedures.Recorder;

/// <summary>A port, whose traffic may go to a log.</summary>
internal sealed class LiveWire(Stream port, TimeProvider time, WireLogWriter? log) : Wire
{
    private readonly long _openedAt = time.GetTimestamp();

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
            Now = time.GetElapsedTime(_openedAt);
            log?.Add(WireEntry.Received, Now, buffer[..count]);
        }
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        port.Write(buffer);
        log?.Add(WireEntry.Sent, Now, buffer);
    }
}

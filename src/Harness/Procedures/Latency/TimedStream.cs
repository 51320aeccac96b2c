using EmgHil.Harness.Boards.Link;

namespace EmgHil.Harness.Procedures.Latency;

/// <summary>Notes when bytes were last handed to the decoder, which is where the link ends.</summary>
internal sealed class TimedStream(Stream port, Action onBytes) : LinkStream
{
    public override int Read(Span<byte> buffer)
    {
        port.ReadTimeout = ReadTimeout;
        int count = port.Read(buffer);
        onBytes();
        return count;
    }

    public override void Write(ReadOnlySpan<byte> buffer) => port.Write(buffer);
}

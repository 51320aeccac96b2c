namespace EmgHil.TestSupport;

/// <summary>A serial link whose other end is the test. Its clock moves only while a read waits in vain.</summary>
internal sealed class ScriptedLink : MemoryStream
{
    private readonly Queue<ReadOnlyMemory<byte>> _arrivals = new();
    private readonly VirtualClock _clock = new();
    private ReadOnlyMemory<byte> _arrived;

    public TimeProvider Time => _clock;

    /// <summary>Takes what the host writes.</summary>
    public Action<byte[]> OnWrite { get; set; } = _ => { };

    /// <summary>Changes what is delivered.</summary>
    public Func<byte[], byte[]> Damage { get; set; } = bytes => bytes;

    /// <summary>The most bytes that the next read returns.</summary>
    public Func<int> ChunkSize { get; set; } = () => int.MaxValue;

    public override bool CanTimeout => true;

    public override int ReadTimeout { get; set; }

    public void Deliver(ReadOnlySpan<byte> bytes) => _arrivals.Enqueue(Damage(bytes.ToArray()));

    public void Deliver(string text) => Deliver(System.Text.Encoding.Latin1.GetBytes(text));

    public void Pass(TimeSpan time) => _clock.Ticks += time.Ticks;

    public override int Read(byte[] buffer, int offset, int count)
    {
        while (_arrived.IsEmpty)
        {
            if (!_arrivals.TryDequeue(out _arrived))
            {
                Pass(TimeSpan.FromMilliseconds(ReadTimeout));
                throw new TimeoutException();
            }
        }

        count = Math.Min(Math.Min(count, _arrived.Length), ChunkSize());
        _arrived.Span[..count].CopyTo(buffer.AsSpan(offset));
        _arrived = _arrived[count..];
        return count;
    }

    public override void Write(ReadOnlySpan<byte> buffer) => OnWrite(buffer.ToArray());

    private sealed class VirtualClock : TimeProvider
    {
        public long Ticks { get; set; }

        public override long TimestampFrequency => TimeSpan.TicksPerSecond;

        public override long GetTimestamp() => Ticks;
    }
}

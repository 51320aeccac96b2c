using EmgHil.FirmwareHost;

namespace EmgHil.Harness.Boards.Link;

/// <summary>The bytes on their way from board to host, and when each becomes readable. What does not fit is lost, as in a real buffer.</summary>
internal sealed class LinkBuffer : IWire
{
    public const int CapacityBytes = 16384;

    private readonly byte[] _ring = new byte[CapacityBytes];
    private readonly Queue<(long SentPs, int Length)> _writes = [];
    private int _head;
    private int _count;
    private int _takenFromOldest;
    private long _lineFreePs;
    private long _bytesAccepted;
    private bool _isLosing;

    /// <summary>Raised with bytes that will never arrive, and with whether any did get through since the last that were lost.</summary>
    public event Action<ReadOnlySpan<byte>, bool>? Lost;

    /// <summary>Unplugging loses what was on its way, and all that is sent meanwhile.</summary>
    public bool IsPlugged
    {
        get;
        set
        {
            field = value;
            if (!value)
            {
                int beforeWrap = Math.Min(_count, CapacityBytes - _head);
                Lose(_ring.AsSpan(_head, beforeWrap));
                Lose(_ring.AsSpan(0, _count - beforeWrap));
                _writes.Clear();
                _count = _takenFromOldest = 0;
            }
        }
    } = true;

    /// <summary>While it is, nothing is delivered.</summary>
    public bool IsStalled { get; set; }

    /// <summary>Bytes are held and delivered together at this interval; 0 delivers them at once.</summary>
    public long BurstIntervalPs { get; set; }

    public double BytesPerSecond { get; set; } = double.PositiveInfinity;

    public long OverflowedBytes { get; private set; }

    public void Send(ReadOnlySpan<byte> bytes, long timePs)
    {
        if (!IsPlugged)
        {
            Lose(bytes);
            return;
        }

        int length = Math.Min(bytes.Length, CapacityBytes - _count);
        OverflowedBytes += bytes.Length - length;
        _bytesAccepted += length;
        _isLosing &= length == 0;
        Lose(bytes[length..]);
        if (length == 0)
        {
            return;
        }

        int tail = (_head + _count) % CapacityBytes;
        int beforeWrap = Math.Min(length, CapacityBytes - tail);
        bytes[..beforeWrap].CopyTo(_ring.AsSpan(tail));
        bytes[beforeWrap..length].CopyTo(_ring);
        _count += length;
        _writes.Enqueue((timePs, length));
    }

    /// <summary>The last bytes that the board sent, delivered or not.</summary>
    public byte[] Latest()
    {
        int tail = (_head + _count) % CapacityBytes;
        return _bytesAccepted < CapacityBytes ? _ring[..tail] : [.. _ring.AsSpan(tail), .. _ring.AsSpan(0, tail)];
    }

    /// <summary>Takes what has arrived by <paramref name="nowPs"/>.</summary>
    public int Take(Span<byte> destination, long nowPs)
    {
        long deliveredUntilPs = BurstIntervalPs == 0 ? nowPs : nowPs - (nowPs % BurstIntervalPs);
        int taken = 0;
        while (taken < destination.Length && !IsStalled && _writes.TryPeek(out (long SentPs, int Length) oldest))
        {
            long arrivalPs = Math.Max(_lineFreePs, oldest.SentPs) + (long)(oldest.Length * 1e12 / BytesPerSecond);
            if (arrivalPs > deliveredUntilPs)
            {
                break;
            }

            int length = Math.Min(
                Math.Min(oldest.Length - _takenFromOldest, destination.Length - taken),
                CapacityBytes - _head
            );
            _ring.AsSpan(_head, length).CopyTo(destination[taken..]);
            _head = (_head + length) % CapacityBytes;
            _count -= length;
            taken += length;
            _takenFromOldest += length;
            if (_takenFromOldest == oldest.Length)
            {
                _writes.Dequeue();
                _takenFromOldest = 0;
                _lineFreePs = arrivalPs;
            }
        }

        return taken;
    }

    private void Lose(ReadOnlySpan<byte> bytes)
    {
        if (!bytes.IsEmpty)
        {
            Lost?.Invoke(bytes, !_isLosing);
            _isLosing = true;
        }
    }
}

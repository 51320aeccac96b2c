using EmgHil.Harness.Boards.Link;

namespace EmgHil.Harness.Boards.Serving;

/// <summary>What the board has sent and the host has not yet taken. The oldest is dropped first, in whole writes, so a host that reads again soon has fresh samples.</summary>
internal sealed class Backlog(Func<ReadOnlySpan<byte>, int> writeSome)
{
    public const int CapacityBytes = 4 << 20;

    /// <summary>Rides out a busy machine. A host that is later than this has stopped reading.</summary>
    public static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(1);

    private readonly byte[] _ring = new byte[CapacityBytes];
    private readonly Queue<(int Length, TimeSpan At)> _waiting = [];

    // Taken out of the ring, since a write that the host has begun to receive must be finished.
    private readonly byte[] _sending = new byte[LinkBuffer.CapacityBytes];
    private int _head,
        _count,
        _sent,
        _sendingLength;

    public long DroppedBytes { get; private set; }

    /// <param name="bytes">Whole packets, at most the link's capacity.</param>
    /// <param name="now">On any steady clock.</param>
    public void Add(ReadOnlySpan<byte> bytes, TimeSpan now)
    {
        while (
            _waiting.TryPeek(out (int Length, TimeSpan At) oldest)
            && (now - oldest.At > LongestWait || _count + bytes.Length > CapacityBytes)
        )
        {
            DroppedBytes += Dequeue();
        }

        if (!bytes.IsEmpty)
        {
            int tail = (_head + _count) % CapacityBytes,
                beforeWrap = Math.Min(bytes.Length, CapacityBytes - tail);
            bytes[..beforeWrap].CopyTo(_ring.AsSpan(tail));
            bytes[beforeWrap..].CopyTo(_ring);
            _count += bytes.Length;
            _waiting.Enqueue((bytes.Length, now));
        }
    }

    /// <summary>Hands over as much as the host's side takes.</summary>
    public void Send()
    {
        while (_sent < _sendingLength || TakeOldest())
        {
            _sent += writeSome(_sending.AsSpan(_sent.._sendingLength));
            if (_sent < _sendingLength)
            {
                return;
            }
        }
    }

    public void Clear()
    {
        _waiting.Clear();
        _count = _sent = _sendingLength = 0;
    }

    private bool TakeOldest()
    {
        if (_waiting.Count == 0)
        {
            return false;
        }

        int start = _head;
        _sent = 0;
        _sendingLength = Dequeue();
        int beforeWrap = Math.Min(_sendingLength, CapacityBytes - start);
        _ring.AsSpan(start, beforeWrap).CopyTo(_sending);
        _ring.AsSpan(0, _sendingLength - beforeWrap).CopyTo(_sending.AsSpan(beforeWrap));
        return true;
    }

    private int Dequeue()
    {
        int length = _waiting.Dequeue().Length;
        _head = (_head + length) % CapacityBytes;
        _count = _count - length;
        return length;
    }
}

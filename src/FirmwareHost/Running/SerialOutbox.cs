using System.Buffers;

namespace EmgHil.FirmwareHost.Running;

/// <summary>Holds what the firmware has written until its last byte has left the board.</summary>
internal sealed class SerialOutbox
{
    private readonly PriorityQueue<ArraySegment<byte>, (long SentPs, long Order)> _writes = new();
    private readonly List<(ArraySegment<byte> Bytes, long SentPs)> _held = [];
    private long _heldUntilPs;
    private long _count;

    public void Add(ReadOnlySpan<byte> bytes, long sentPs) => _writes.Enqueue(Copy(bytes), (sentPs, _count++));

    /// <summary>A write that ends in a part-filled USB packet. It leaves with all that is held, then or at <see cref="Release"/>.</summary>
    public void Hold(ReadOnlySpan<byte> bytes, long sentPs, long untilPs)
    {
        _held.Add((Copy(bytes), sentPs));
        _heldUntilPs = untilPs;
    }

    public void Release(long timePs)
    {
        foreach ((ArraySegment<byte> bytes, long sentPs) in _held)
        {
            _writes.Enqueue(bytes, (Math.Max(sentPs, timePs), _count++));
        }

        _held.Clear();
    }

    public void SendUntil(long timePs, IWire wire)
    {
        if (_held.Count > 0 && timePs >= _heldUntilPs)
        {
            Release(_heldUntilPs);
        }

        while (_writes.TryPeek(out ArraySegment<byte> bytes, out (long SentPs, long Order) due) && due.SentPs <= timePs)
        {
            _writes.Dequeue();
            wire.Send(bytes, due.SentPs);
            ArrayPool<byte>.Shared.Return(bytes.Array!);
        }
    }

    private static ArraySegment<byte> Copy(ReadOnlySpan<byte> bytes)
    {
        byte[] copy = ArrayPool<byte>.Shared.Rent(bytes.Length);
        bytes.CopyTo(copy);
        return new(copy, 0, bytes.Length);
    }
}

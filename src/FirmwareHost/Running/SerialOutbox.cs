namespace EmgHil.FirmwareHost.Running;

/// <summary>Holds what the firmware has written until its last byte has left the board.</summary>
internal sealed class SerialOutbox
{
    private readonly PriorityQueue<ArraySegment<byte>, (long SentPs, long Order)> _writes = new();
    private long _count;

    public void Add(ReadOnlySpan<byte> bytes, long sentPs)
    {
        byte[] copy = System.Buffers.ArrayPool<byte>.Shared.Rent(bytes.Length);
        bytes.CopyTo(copy);
        _writes.Enqueue(new(copy, 0, bytes.Length), (sentPs, _count++));
    }

    public void SendUntil(long timePs, IWire wire)
    {
        while (_writes.TryPeek(out ArraySegment<byte> bytes, out (long SentPs, long Order) due) && due.SentPs <= timePs)
        {
            _writes.Dequeue();
            wire.Send(bytes, due.SentPs);
            System.Buffers.ArrayPool<byte>.Shared.Return(bytes.Array!);
        }
    }
}

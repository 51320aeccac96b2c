using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace EmgHil.Ads1298Emulator.Serial;

/// <summary>The latest frame, and the shift register that sends it (datasheet 9.4.1.3).</summary>
internal sealed class OutputRegister(int channelCount)
{
    private const int MostFrameBytes = 27;
    private readonly byte[] _frame = new byte[3 + (3 * channelCount)];
    private readonly byte[] _ring = new byte[3 + (3 * channelCount)];
    private int _head;

    public int FrameBits => 8 * _frame.Length;

    /// <summary>How many bits have left since the last load.</summary>
    public long Position { get; private set; }

    public void Clear()
    {
        Array.Clear(_frame);
        Load();
    }

    public void Store(int status, ReadOnlySpan<int> codes)
    {
        // From the last word back, so that the spare byte before each is overwritten by the next.
        Span<byte> frame = _frame;
        for (int i = codes.Length - 1; i >= 0; i--)
        {
            BinaryPrimitives.WriteInt32BigEndian(frame.Slice(2 + (3 * i), sizeof(int)), codes[i]);
        }

        BinaryPrimitives.WriteInt16BigEndian(frame, (short)(status >> 8));
        frame[2] = (byte)status;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Load()
    {
        _frame.AsSpan().CopyTo(_ring);
        Position = 0;
        _head = 0;
    }

    /// <summary>A bit leaves, and DAISY_IN takes its place; in multiple readback the bit itself does, so the frame repeats.</summary>
    public bool ShiftBit(bool daisyIn, bool repeats)
    {
        ref byte slot = ref _ring[_head >> 3];
        int mask = 0x80 >> (_head & 7);
        bool bit = (slot & mask) != 0;
        slot = repeats ? slot : (byte)(daisyIn ? slot | mask : slot & ~mask);
        _head = _head + 1 == FrameBits ? 0 : _head + 1;
        Position++;
        return bit;
    }

    /// <summary><see cref="ShiftBit"/> for whole bytes, from a byte boundary.</summary>
    public void ShiftBytes(Span<byte> bytes, bool repeats)
    {
        Position += 8 * bytes.Length;
        Span<byte> entering = stackalloc byte[MostFrameBytes];
        while (!bytes.IsEmpty)
        {
            Span<byte> leaving = _ring.AsSpan(_head >> 3, Math.Min(bytes.Length, _ring.Length - (_head >> 3)));
            (repeats ? leaving : bytes[..leaving.Length]).CopyTo(entering);
            leaving.CopyTo(bytes);
            entering[..leaving.Length].CopyTo(leaving);
            bytes = bytes[leaving.Length..];
            _head += 8 * leaving.Length;
            _head = _head == FrameBits ? 0 : _head;
        }
    }

    public int Peek(Span<byte> bytes)
    {
        int count = Position < FrameBits && Position % 8 == 0 ? Math.Min(bytes.Length, _ring.Length - (_head >> 3)) : 0;
        _ring.AsSpan(_head >> 3, count).CopyTo(bytes);
        return count;
    }
}

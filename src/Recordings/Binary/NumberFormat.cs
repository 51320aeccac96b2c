using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace EmgHil.Recordings.Binary;

internal enum NumberKind
{
    Signed,
    Unsigned,
    Float,

    /// <summary>The 32-bit floats of a VAX, which old C3D files hold.</summary>
    DecFloat,
}

/// <summary>How one number is stored.</summary>
internal readonly record struct NumberFormat(NumberKind Kind, int Bytes, bool IsBigEndian = false)
{
    public bool IsKnown => Kind == NumberKind.Float ? Bytes is 2 or 4 or 8 : Bytes is (>= 1 and <= 4) or 8;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Decode(ReadOnlySpan<byte> bytes)
    {
        ulong bits = Bytes switch
        {
            1 => bytes[0],
            2 => BinaryPrimitives.ReadUInt16LittleEndian(bytes),
            3 => BinaryPrimitives.ReadUInt16LittleEndian(bytes) | ((ulong)bytes[2] << 16),
            4 => BinaryPrimitives.ReadUInt32LittleEndian(bytes),
            _ => BinaryPrimitives.ReadUInt64LittleEndian(bytes),
        };
        int spare = 64 - (8 * Bytes);
        bits = IsBigEndian ? BinaryPrimitives.ReverseEndianness(bits) >> spare : bits;
        return (Kind, Bytes) switch
        {
            (NumberKind.Signed, _) => (long)(bits << spare) >> spare,
            (NumberKind.Unsigned, _) => bits,
            (NumberKind.DecFloat, _) => BitConverter.UInt32BitsToSingle(uint.RotateLeft((uint)bits, 16)) / 4.0,
            (_, 2) => (double)BitConverter.UInt16BitsToHalf((ushort)bits),
            (_, 4) => BitConverter.UInt32BitsToSingle((uint)bits),
            _ => BitConverter.UInt64BitsToDouble(bits),
        };
    }
}

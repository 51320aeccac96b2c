using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace EmgHil.SignalSynth;

internal static class Aligned
{
    private const int LineBytes = 64;

    public static int WholeEights(int count) => (count + 7) & -8;

    /// <summary>The vectors that cover <paramref name="count"/> values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector512<double>> Eights(ArraySegment<double> values, int start, int count) =>
        MemoryMarshal.Cast<double, Vector512<double>>(
            new Span<double>(values.Array, values.Offset + start, WholeEights(count))
        );

    /// <summary>Zeros that start on a cache line. In a plain array every other vector would straddle two lines.</summary>
    public static ArraySegment<T> Zeros<T>(int length)
        where T : unmanaged
    {
        T[] room = GC.AllocateArray<T>(length + (LineBytes / Unsafe.SizeOf<T>()), pinned: true);
        return new(
            room,
            (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(room, 0) & (LineBytes - 1)) / Unsafe.SizeOf<T>(),
            length
        );
    }
}

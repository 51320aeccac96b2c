using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace EmgHil.SignalSynth;

internal static class Aligned
{
    private const int LineBytes = 64;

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

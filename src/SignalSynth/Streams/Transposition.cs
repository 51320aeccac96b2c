using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace EmgHil.SignalSynth.Streams;

/// <summary>Turns a column for each channel into frames, or frames into columns.</summary>
internal static class Transposition
{
    private const int Tile = 4;

    /// <summary>The counts of rows and columns are rounded up to whole tiles of four, for which both sides must have room.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Copy(
        ReadOnlySpan<double> from,
        int fromStride,
        Span<double> to,
        int toStride,
        int rows,
        int columns
    )
    {
        rows = (rows + Tile - 1) & -Tile;
        columns = (columns + Tile - 1) & -Tile;
        ref double source = ref MemoryMarshal.GetReference(from[..(((rows - 1) * fromStride) + columns)]);
        ref double target = ref MemoryMarshal.GetReference(to[..(((columns - 1) * toStride) + rows)]);
        for (nint row = 0; row < rows; row += Tile)
        {
            for (nint column = 0; column < columns; column += Tile)
            {
                CopyTile(
                    ref Unsafe.Add(ref source, (row * fromStride) + column),
                    (nuint)fromStride,
                    ref Unsafe.Add(ref target, (column * toStride) + row),
                    (nuint)toStride
                );
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void CopyTile(ref double from, nuint fromStride, ref double to, nuint toStride)
    {
        if (!Avx.IsSupported)
        {
            for (nuint row = 0; row < Tile; row++)
            {
                for (nuint column = 0; column < Tile; column++)
                {
                    Unsafe.Add(ref to, (column * toStride) + row) = Unsafe.Add(ref from, (row * fromStride) + column);
                }
            }

            return;
        }

        Vector256<double> first = Vector256.LoadUnsafe(ref from);
        Vector256<double> second = Vector256.LoadUnsafe(ref from, fromStride);
        Vector256<double> third = Vector256.LoadUnsafe(ref from, 2 * fromStride);
        Vector256<double> fourth = Vector256.LoadUnsafe(ref from, 3 * fromStride);
        Vector256<double> upperEven = Avx.UnpackLow(first, second);
        Vector256<double> upperOdd = Avx.UnpackHigh(first, second);
        Vector256<double> lowerEven = Avx.UnpackLow(third, fourth);
        Vector256<double> lowerOdd = Avx.UnpackHigh(third, fourth);
        Avx.Permute2x128(upperEven, lowerEven, 0x20).StoreUnsafe(ref to);
        Avx.Permute2x128(upperOdd, lowerOdd, 0x20).StoreUnsafe(ref to, toStride);
        Avx.Permute2x128(upperEven, lowerEven, 0x31).StoreUnsafe(ref to, 2 * toStride);
        Avx.Permute2x128(upperOdd, lowerOdd, 0x31).StoreUnsafe(ref to, 3 * toStride);
    }
}

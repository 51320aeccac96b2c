using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static System.Numerics.Vector;

namespace EmgHil.Pipeline.Features.Passes;

/// <summary>Sorts all channels of a group at once, with a bitonic network: it has no branch that depends on the data, so none is mispredicted.</summary>
internal sealed class GroupSorter(int length)
{
    private readonly int _padded = (int)BitOperations.RoundUpToPowerOf2((uint)length);
    private readonly VectorBuffer _keys = new((int)BitOperations.RoundUpToPowerOf2((uint)length));
    private readonly int[] _order = new int[length];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(ReadOnlySpan<Vector<double>> x)
    {
        // A key is a sample whose lowest bits are replaced by its index.
        Span<Vector<double>> keys = _keys.Span;
        Vector<long> kept = Create((long)-_padded);
        for (int i = 0; i < x.Length; i++)
        {
            keys[i] = AsVectorDouble(AsVectorInt64(x[i]) & kept | Create((long)i));
        }

        keys[x.Length..].Fill(Create(double.PositiveInfinity));
        Exchange(keys, near: 1, mirrored: false);
        for (int run = 4; run <= keys.Length; run *= 2)
        {
            Exchange(keys, run / 4, mirrored: true);
            for (int far = run / 8; far >= 1; far /= 4)
            {
                Exchange(keys, Math.Max(far / 2, 1), mirrored: false);
            }
        }
    }

    /// <summary>The indices of one channel's samples, from the least to the greatest.</summary>
    /// <param name="element">The channel's place in the group.</param>
    /// <param name="x">The window that was loaded.</param>
    /// <param name="sorted">Receives the channel's samples in that order.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<int> Order(int element, ReadOnlySpan<Vector<double>> x, Span<double> sorted)
    {
        ReadOnlySpan<Vector<long>> keys = MemoryMarshal.Cast<Vector<double>, Vector<long>>(_keys.Span)[..sorted.Length];
        Span<int> order = _order.AsSpan(0, sorted.Length);
        int indexBits = _padded - 1;
        double greatest = double.NegativeInfinity;
        for (int rank = 0; rank < sorted.Length; rank++)
        {
            int index = (int)keys[rank][element] & indexBits;
            double sample = sorted[rank] = x[index][element];
            order[rank] = index;

            // Samples that differ only in the bits that were replaced may still be out of order.
            if (sample < greatest)
            {
                for (int place = rank; place > 0 && sorted[place - 1] > sample; place--)
                {
                    (sorted[place], sorted[place - 1], order[place], order[place - 1]) = (sorted[place - 1], sample, order[place - 1], index);
                }
            }

            greatest = double.MaxNative(greatest, sample);
        }

        return order;
    }

    // Two layers of the network: between keys 2 x near apart (or mirrored in their run of 4 x near), and then between keys near apart.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Exchange(Span<Vector<double>> keys, int near, bool mirrored)
    {
        // Only the first key of each four has the bits of near and of 2 x near clear.
        nint toSecond = near, toFacing = mirrored ? 4 * near - 1 : 2 * near, skipped = 3 * near;
        ref Vector<double> start = ref keys[0];
        for (nint first = 0; first < keys.Length; first = (first + skipped + 1) & ~skipped)
        {
            nint facing = first ^ toFacing;
            ref Vector<double> a = ref Unsafe.Add(ref start, first), b = ref Unsafe.Add(ref a, toSecond);
            Vector<double> ownA = a, ownB = b, facingA = Unsafe.Add(ref start, facing), facingB = Unsafe.Add(ref start, facing ^ toSecond);
            Vector<double> lowA = MinNative(ownA, facingA), lowB = MinNative(ownB, facingB), highA = MaxNative(ownA, facingA), highB = MaxNative(ownB, facingB);
            a = MinNative(lowA, lowB);
            b = MaxNative(lowA, lowB);
            Unsafe.Add(ref start, facing & ~toSecond) = MinNative(highA, highB);
            Unsafe.Add(ref start, facing | toSecond) = MaxNative(highA, highB);
        }
    }
}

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
        ref double key = ref ChannelGroup.Elements(_keys.Span)[element];
        ReadOnlySpan<double> samples = MemoryMarshal.Cast<Vector<double>, double>(x)[element..];
        Span<int> order = _order.AsSpan(0, sorted.Length);
        int indexBits = _padded - 1;
        double greatest = double.NegativeInfinity;
        for (int rank = 0; rank < sorted.Length; rank++)
        {
            int index =
                (int)Unsafe.As<double, long>(ref Unsafe.Add(ref key, (uint)(rank * ChannelGroup.Width))) & indexBits;
            double sample = sorted[rank] = samples[index * ChannelGroup.Width];
            order[rank] = index;

            // Samples that differ only in the bits that were replaced may still be out of order.
            for (int place = rank; sample < greatest && place > 0 && sorted[place - 1] > sample; place--)
            {
                (sorted[place], sorted[place - 1], order[place], order[place - 1]) = (
                    sorted[place - 1],
                    sample,
                    order[place - 1],
                    index
                );
            }

            greatest = double.MaxNative(greatest, sample);
        }

        return order;
    }

    // Two layers of the network: between keys 2 x near apart (or mirrored in their run of 4 x near), and then between keys near apart.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Exchange(Span<Vector<double>> keys, int near, bool mirrored)
    {
        // Places are in bytes. Only the first key of each four has the bits of near and of 2 x near clear.
        nint size = Unsafe.SizeOf<Vector<double>>(),
            toSecond = near * size,
            skipped = 3 * toSecond,
            toFacing = mirrored ? 4 * toSecond - size : 2 * toSecond;
        ref Vector<double> start = ref keys[0];
        for (nint first = 0, end = keys.Length * size; first < end; first = (first + skipped + size) & ~skipped)
        {
            nint second = first + toSecond,
                third = (first ^ toFacing) & ~toSecond,
                fourth = third + toSecond;
            Vector<double> a = At(ref start, first),
                b = At(ref start, second),
                facingA = At(ref start, first ^ toFacing),
                facingB = At(ref start, second ^ toFacing);
            Vector<double> lowA = MinNative(a, facingA),
                lowB = MinNative(b, facingB),
                highA = MaxNative(a, facingA),
                highB = MaxNative(b, facingB);
            At(ref start, first) = MinNative(lowA, lowB);
            At(ref start, second) = MaxNative(lowA, lowB);
            At(ref start, third) = MinNative(highA, highB);
            At(ref start, fourth) = MaxNative(highA, highB);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref Vector<double> At(ref Vector<double> start, nint bytes) =>
        ref Unsafe.AddByteOffset(ref start, bytes);
}

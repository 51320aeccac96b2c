using System.Numerics;
using System.Runtime.CompilerServices;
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
    /// <param name="x">Its samples, or any rising function of them.</param>
    /// <param name="sorted">Receives those in order.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<int> Order(int element, ReadOnlySpan<double> x, Span<double> sorted)
    {
        ReadOnlySpan<double> keys = ChannelGroup.Elements(_keys.Span);
        Span<int> order = _order;
        int indexBits = _padded - 1;
        for (int rank = 0; rank < order.Length; rank++)
        {
            int index = (int)BitConverter.DoubleToInt64Bits(keys[rank * ChannelGroup.Width + element]) & indexBits, place = rank;

            // Samples that differ only in the bits that were replaced may still be out of order.
            for (; place > 0 && sorted[place - 1] > x[index]; place--)
            {
                sorted[place] = sorted[place - 1];
                order[place] = order[place - 1];
            }

            sorted[place] = x[index];
            order[place] = index;
        }

        return order;
    }

    // Two layers of the network: between keys 2 x near apart (or mirrored in their run of 4 x near), and then between keys near apart.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Exchange(Span<Vector<double>> keys, int near, bool mirrored)
    {
        int toThird = mirrored ? 3 * near - 1 : 2 * near;
        for (int i = 0; i < keys.Length / 4; i++)
        {
            int first = (i & -near) * 4 + (i & (near - 1)), third = first ^ toThird;
            ref Vector<double> a = ref keys[first], b = ref keys[first + near], c = ref keys[third], d = ref keys[third + near];
            Vector<double> facingA = mirrored ? d : c, facingB = mirrored ? c : d;
            Vector<double> lowA = MinNative(a, facingA), lowB = MinNative(b, facingB), highA = MaxNative(a, facingA), highB = MaxNative(b, facingB);
            a = MinNative(lowA, lowB);
            b = MaxNative(lowA, lowB);
            c = MinNative(highA, highB);
            d = MaxNative(highA, highB);
        }
    }
}

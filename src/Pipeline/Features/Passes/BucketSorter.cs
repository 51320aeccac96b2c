using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace EmgHil.Pipeline.Features.Passes;

/// <summary>Sorts a window in about linear time: values are dealt into narrow buckets, which leaves little for an insertion sort to do.</summary>
internal sealed class BucketSorter(int length)
{
    private const int BucketsPerValue = 4;

    private readonly int[] _starts = new int[BucketsPerValue * length + 2];
    private readonly int[] _buckets = new int[length];

    public double[] Values { get; } = new double[length];

    /// <summary>Where each of <see cref="Values"/> stood.</summary>
    public int[] Order { get; } = new int[length];

    /// <param name="x">Values that are not all equal.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sort(ReadOnlySpan<double> x)
    {
        Span<int> starts = _starts, buckets = _buckets, order = Order;
        Span<double> values = Values;
        double least = TensorPrimitives.Min(x), scale = BucketsPerValue * length / (TensorPrimitives.Max(x) - least);
        starts.Clear();
        for (int i = 0; i < x.Length; i++)
        {
            buckets[i] = (int)((x[i] - least) * scale);
            starts[buckets[i] + 1]++;
        }

        int total = 0;
        foreach (ref int start in starts)
        {
            start = total += start;
        }

        for (int i = 0; i < x.Length; i++)
        {
            int place = starts[buckets[i]]++;
            (values[place], order[place]) = (x[i], i);
        }

        for (int i = 1; i < values.Length; i++)
        {
            (double value, int index, int place) = (values[i], order[i], i);
            for (; place > 0 && values[place - 1] > value; place--)
            {
                (values[place], order[place]) = (values[place - 1], order[place - 1]);
            }

            (values[place], order[place]) = (value, index);
        }
    }
}

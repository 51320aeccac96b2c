using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static System.Numerics.Vector;

namespace EmgHil.Pipeline.Features.Passes;

/// <summary>Finds, for each sample, the run of ranks whose samples are near it.</summary>
internal sealed class NearRuns(int length)
{
    private const int VectorsAtOnce = 4;

    private readonly double[] _values = new double[length + RanksAtOnce];
    private readonly long[] _ends = new long[length + RanksAtOnce];
    private readonly int[] _endedBy = new int[length + 1];
    private readonly (int First, int End)[] _runs = new (int, int)[length + length % 2];

    private static int RanksAtOnce => VectorsAtOnce * Vector<double>.Count;

    /// <summary>The runs in the order of the window, made an even number by an empty one.</summary>
    /// <param name="sorted">The window, sorted.</param>
    /// <param name="order">Where each of those stands in the window.</param>
    /// <param name="tolerance">The largest difference that is near.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<(int First, int End)> Find(
        ReadOnlySpan<double> sorted,
        ReadOnlySpan<int> order,
        double tolerance
    )
    {
        sorted.CopyTo(_values);
        _values.AsSpan(length).Fill(sorted[^1]);
        FindEnds(sorted, tolerance);
        Array.Clear(_endedBy);
        FindFirsts(_ends.AsSpan(0, length), order, _endedBy, _runs);
        return _runs;
    }

    // Nearness is mutual, so a run starts after the last rank whose own run has ended by then.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void FindFirsts(
        ReadOnlySpan<long> ends,
        ReadOnlySpan<int> order,
        Span<int> endedBy,
        Span<(int, int)> runs
    )
    {
        order = order[..ends.Length];
        for (int rank = 0, first = 0; rank < ends.Length; rank++)
        {
            int end = (int)ends[rank],
                gain = endedBy[rank] - first;
            endedBy[end] = rank + 1;

            // The greater of the two, without a branch.
            first += gain & ~(gain >> 31);
            runs[order[rank]] = (first, end);
        }
    }

    // Many ranks walk on together until the last has found its end. One by one, each would end in a mispredicted branch.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindEnds(ReadOnlySpan<double> sorted, double tolerance)
    {
        ReadOnlySpan<Vector<double>> values = MemoryMarshal.Cast<double, Vector<double>>(_values);
        Span<Vector<long>> ends = MemoryMarshal.Cast<long, Vector<long>>(_ends.AsSpan());
        Vector<double> reach = Create(tolerance);
        for (int at = 0, end = 0; at * Vector<double>.Count < sorted.Length; at += VectorsAtOnce)
        {
            Vector<double> a = values[at] + reach,
                b = values[at + 1] + reach,
                c = values[at + 2] + reach,
                d = values[at + 3] + reach;
            Vector<long> endsA = Create((long)end),
                endsB = endsA,
                endsC = endsA,
                endsD = endsA;
            for (
                double last = d[Vector<double>.Count - 1];
                (uint)end < (uint)sorted.Length && sorted[end] <= last;
                end++
            )
            {
                Vector<double> candidate = Create(sorted[end]);
                endsA -= LessThanOrEqual(candidate, a);
                endsB -= LessThanOrEqual(candidate, b);
                endsC -= LessThanOrEqual(candidate, c);
                endsD -= LessThanOrEqual(candidate, d);
            }

            ends[at] = endsA;
            ends[at + 1] = endsB;
            ends[at + 2] = endsC;
            ends[at + 3] = endsD;
        }
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace EmgHil.Pipeline.Features.Passes;

/// <summary>
/// Approximate and sample entropy with m = 2, exactly as defined but without comparing every pair of samples. Each sample has a row of bits, one
/// for each sample within r of it. Those are a run in sorted order, so the row is the difference of two sets "the k least samples". Templates i
/// and j match where bit j of row i and bit j + 1 of row i + 1 are both set. Matching is mutual, so a template's matches are a column's sum.
/// </summary>
internal sealed class TemplateMatcher
{
    /// <summary>r, in standard deviations.</summary>
    public const double Tolerance = 0.2;

    // Bit b of word w stands for sample w + b x _words, so looking one sample ahead is reading one word further on.
    private readonly int _words;
    private readonly int _length;
    private readonly NearRuns _runs;
    private readonly ushort[] _singleSamples;
    private readonly VectorBuffer _leastSets;
    private readonly BitColumns _twos;
    private readonly BitColumns _threes;
    private readonly double[] _logs;

    public TemplateMatcher(int length)
    {
        int samplesPerVector = Vector<ushort>.Count * BitColumns.WordBits,
            rowPairs = (length + 1) / 2;
        _length = length;
        _words = (length + samplesPerVector - 1) / samplesPerVector * Vector<ushort>.Count;
        _runs = new NearRuns(length);
        _twos = new BitColumns(rowPairs, _words);
        _threes = new BitColumns(rowPairs, _words);
        _singleSamples = new ushort[length + _words + 2];
        _leastSets = new VectorBuffer(2 * (length + 1));
        _logs = new double[length];

        // Read from length - j on, these words are the set that holds only sample j.
        for (int sample = 0; sample < length; sample++)
        {
            _singleSamples[length - sample] = (ushort)(sample % _words == 0 ? 1 << (sample / _words) : 0);
            _logs[sample] = Math.Log(Math.Max(sample, 1));
        }
    }

    // The sets are made for one vector of words at a time, to fit the fastest cache. Each is that vector, and then the one two words ahead.
    private static int SetWords => 2 * Vector<ushort>.Count;

    private ref ushort LeastSets => ref MemoryMarshal.Cast<Vector<double>, ushort>(_leastSets.Span)[0];

    /// <param name="sorted">The window, sorted.</param>
    /// <param name="order">Where each of those stands in the window.</param>
    /// <param name="deviation">Its standard deviation.</param>
    public (double Approximate, double Sample) Entropies(
        ReadOnlySpan<double> sorted,
        ReadOnlySpan<int> order,
        double deviation
    )
    {
        ReadOnlySpan<(int First, int End)> runs = _runs.Find(sorted, order, Tolerance * deviation);
        for (int word = 0; word < _words; word += Vector<ushort>.Count)
        {
            FillLeastSets(order, word);
            (Vector<ushort> oddTwos, Vector<ushort> oddThrees) = Match(runs);
            _twos.Sum(oddTwos, word);
            _threes.Sum(oddThrees, word);
        }

        int n = _length;
        (double logsOfTwo, long pairsOfTwo) = Totals(_twos.Sums);
        (double logsOfThree, long pairsOfThree) = Totals(_threes.Sums);

        // Sample entropy counts no self-matches, nor the last template of two, which has no third sample.
        pairsOfTwo -= n - 2 + 2 * _twos.Sums[n - 2] - 1;
        pairsOfThree -= n - 2;
        return (
            logsOfTwo / (n - 1) - _logs[n - 1] - (logsOfThree / (n - 2) - _logs[n - 2]),
            pairsOfThree == 0 ? 0 : Math.Log((double)pairsOfTwo / pairsOfThree)
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector<ushort> Row, Vector<ushort> OneAhead, Vector<ushort> TwoAhead) Rows(
        ref ushort sets,
        in (int First, int End) run
    )
    {
        ref ushort below = ref Unsafe.Add(ref sets, (uint)(run.First * SetWords)),
            within = ref Unsafe.Add(ref sets, (uint)(run.End * SetWords));
        Vector<uint> row = Vector.AsVectorUInt32(Vector.LoadUnsafe(ref within) ^ Vector.LoadUnsafe(ref below));
        Vector<uint> twoAhead = Vector.AsVectorUInt32(
            Vector.LoadUnsafe(ref within, (nuint)Vector<ushort>.Count)
                ^ Vector.LoadUnsafe(ref below, (nuint)Vector<ushort>.Count)
        );
        return (
            Vector.AsVectorUInt16(row),
            Vector.AsVectorUInt16((row >>> BitColumns.WordBits) | (twoAhead << BitColumns.WordBits)),
            Vector.AsVectorUInt16(twoAhead)
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillLeastSets(ReadOnlySpan<int> order, int firstWord)
    {
        ref ushort singles = ref _singleSamples[_length + firstWord],
            stored = ref LeastSets;
        Vector<ushort> set = default,
            setAhead = default;
        foreach (int sample in order)
        {
            ref ushort single = ref Unsafe.Subtract(ref singles, sample);
            stored = ref Unsafe.Add(ref stored, SetWords);
            (set |= Vector.LoadUnsafe(ref single)).StoreUnsafe(ref stored);
            (setAhead |= Vector.LoadUnsafe(ref single, 2)).StoreUnsafe(ref stored, (nuint)Vector<ushort>.Count);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (Vector<ushort> OddTwos, Vector<ushort> OddThrees) Match(ReadOnlySpan<(int First, int End)> runs)
    {
        ref ushort sets = ref LeastSets;
        Span<Vector<ushort>> twos = _twos.Carries,
            threes = _threes.Carries[..twos.Length];
        ref (int, int) run = ref MemoryMarshal.GetReference(runs);

        // Each sample ends a template of two and one of three, and leaves the next its row and its matches of two.
        Vector<ushort> oddTwos = default,
            oddThrees = default,
            lastRow = default,
            lastTwo = default;
        for (int pair = 0; pair < twos.Length; pair++, run = ref Unsafe.Add(ref run, 2))
        {
            var (first, second) = (Rows(ref sets, run), Rows(ref sets, Unsafe.Add(ref run, 1)));
            Vector<ushort> two = lastRow & first.OneAhead,
                nextTwo = first.Row & second.OneAhead;
            twos[pair] = BitColumns.Add(ref oddTwos, two, nextTwo);
            threes[pair] = BitColumns.Add(ref oddThrees, lastTwo & first.TwoAhead, two & second.TwoAhead);
            lastRow = second.Row;
            lastTwo = nextTwo;
        }

        return (oddTwos, oddThrees);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Logs, long Matches) Totals(ReadOnlySpan<ushort> matches)
    {
        // Four a turn, so that the sum does not wait for its last addition. Past the last template there are no matches, whose log is kept as 0.
        ReadOnlySpan<double> logs = _logs;
        double sum = 0;
        long total = 0;
        foreach (ulong four in MemoryMarshal.Cast<ushort, ulong>(matches))
        {
            int a = (ushort)four,
                b = (ushort)(four >> 16),
                c = (ushort)(four >> 32),
                d = (ushort)(four >> 48);
            sum += logs[a] + logs[b] + (logs[c] + logs[d]);
            total += a + b + c + d;
        }

        return (sum, total);
    }
}

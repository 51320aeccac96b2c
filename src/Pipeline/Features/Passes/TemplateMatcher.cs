using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace EmgHil.Pipeline.Features.Passes;

/// <summary>
/// Approximate and sample entropy with m = 2, exactly as defined but without comparing every pair of samples. Each sample has a row of bits, one
/// for each sample within r of it. Those are a run in sorted order, so the row is the difference of two sets "the k least samples". Templates i
/// and j match where bit j of row i and bit j + 1 of row i + 1 are both set, which is counted 64 pairs at a time.
/// </summary>
internal sealed class TemplateMatcher
{
    /// <summary>r, in standard deviations.</summary>
    public const double Tolerance = 0.2;

    private const int WordBits = 64;

    // Sample j is bit j / _words of word j % _words. Looking one sample back is then reading the word before, or the last word shifted.
    private readonly int _words;
    private readonly int _vectors;
    private readonly (int Word, ulong Bit)[] _places;
    private readonly VectorBuffer _leastSets;
    private readonly ulong[] _lastRows;
    private readonly (int First, int End)[] _runs;
    private readonly int[] _firstReaching;
    private readonly double[] _logs;

    public TemplateMatcher(int length)
    {
        _vectors = ((length + WordBits - 1) / WordBits + Vector<ulong>.Count - 1) / Vector<ulong>.Count;
        _words = _vectors * Vector<ulong>.Count;
        (_leastSets, _lastRows) = (new VectorBuffer((length + 1) * _vectors), new ulong[2 * _words]);
        (_places, _runs, _firstReaching, _logs) = (new (int, ulong)[length], new (int, int)[length], new int[length + 1], new double[length]);
        for (int i = 0; i < length; i++)
        {
            (_places[i], _logs[i]) = ((i % _words, 1UL << (i / _words)), Math.Log(Math.Max(i, 1)));
        }
    }

    /// <param name="sorted">The window, standardised and sorted.</param>
    /// <param name="order">Where each of those stands in the window.</param>
    public (double Approximate, double Sample) Entropies(ReadOnlySpan<double> sorted, ReadOnlySpan<int> order)
    {
        FindRuns(sorted, order);
        FillLeastSets(order);
        (double logsOfTwo, double logsOfThree, long pairsOfTwo, long pairsOfThree) = CountMatches();
        int n = sorted.Length;
        return (logsOfTwo / (n - 1) - _logs[n - 1] - (logsOfThree / (n - 2) - _logs[n - 2]), pairsOfThree == 0 ? 0 : Math.Log((double)pairsOfTwo / pairsOfThree));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindRuns(ReadOnlySpan<double> sorted, ReadOnlySpan<int> order)
    {
        // Nearness is mutual, so a run starts at the first rank whose own run reaches it.
        Span<int> firstReaching = _firstReaching;
        Span<(int, int)> runs = _runs;
        for (int rank = 0, end = 0; rank < sorted.Length; rank++)
        {
            double value = sorted[rank];
            for (; (uint)end < (uint)sorted.Length && sorted[end] - value <= Tolerance; end++)
            {
                firstReaching[end] = rank;
            }

            runs[order[rank]] = (firstReaching[rank], end);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillLeastSets(ReadOnlySpan<int> order)
    {
        Span<Vector<double>> sets = _leastSets.Span;
        Span<ulong> words = MemoryMarshal.Cast<Vector<double>, ulong>(sets);
        ReadOnlySpan<(int Word, ulong Bit)> places = _places;
        (int stride, int vectors) = (_words, _vectors);
        words.Clear();
        for (int rank = 0; rank < order.Length; rank++)
        {
            (int word, ulong bit) = places[order[rank]];
            words[(rank + 1) * stride + word] = bit;
        }

        for (int column = 0; column < vectors; column++)
        {
            Vector<double> set = default;
            for (int at = column; (uint)at < (uint)sets.Length; at += vectors)
            {
                sets[at] = set |= sets[at];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double LogsOfTwo, double LogsOfThree, long PairsOfTwo, long PairsOfThree) CountMatches()
    {
        // A template is known by its last sample. Each sample leaves the next its row, and the templates of two that match its own.
        ref ulong sets = ref MemoryMarshal.GetReference(MemoryMarshal.Cast<Vector<double>, ulong>(_leastSets.Span));
        Span<ulong> rows = _lastRows;
        ReadOnlySpan<double> logs = _logs;
        nint words = _words;
        rows.Clear();
        ref ulong lastRow = ref rows[0], lastTwos = ref rows[_words];
        double logsOfTwo = 0, logsOfThree = 0;
        long pairsOfTwo = 0, pairsOfThree = 0;
        int two = 0;
        foreach ((int first, int end) in _runs)
        {
            ref ulong below = ref Unsafe.Add(ref sets, first * words), within = ref Unsafe.Add(ref sets, end * words);
            ulong shiftedRow = Unsafe.Add(ref lastRow, words - 1) << 1, shiftedTwos = Unsafe.Add(ref lastTwos, words - 1) << 1;
            int three = two = 0;
            for (nint word = 0; word < words; word++)
            {
                ulong row = Unsafe.Add(ref within, word) ^ Unsafe.Add(ref below, word), twos = row & shiftedRow;
                two += BitOperations.PopCount(twos);
                three += BitOperations.PopCount(row & shiftedTwos);
                shiftedRow = Unsafe.Add(ref lastRow, word);
                shiftedTwos = Unsafe.Add(ref lastTwos, word);
                Unsafe.Add(ref lastRow, word) = row;
                Unsafe.Add(ref lastTwos, word) = twos;
            }

            logsOfTwo += logs[two];
            logsOfThree += logs[three];
            pairsOfTwo += two;
            pairsOfThree += three;
        }

        // Sample entropy counts no self-matches, nor the last template of two, which has no third sample.
        int templates = _runs.Length - 2;
        return (logsOfTwo, logsOfThree, pairsOfTwo - (2 * two - 1) - templates, pairsOfThree - templates);
    }
}

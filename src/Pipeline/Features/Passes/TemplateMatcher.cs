using System.Numerics;
using System.Runtime.CompilerServices;

namespace EmgHil.Pipeline.Features.Passes;

internal readonly record struct TemplateEntropies(Vector<double> Approximate, Vector<double> Sample);

/// <summary>
/// Approximate and sample entropy with m = 2, exactly as defined but without comparing every pair of samples. The samples within r of one
/// sample are a run in sorted order, so each gets a row of bits, one for each sample that it is near. Templates i and j match where bit j of
/// row i and bit j + 1 of row i + 1 are both set, which is counted 64 pairs at a time.
/// </summary>
internal sealed class TemplateMatcher
{
    /// <summary>r, in standard deviations.</summary>
    public const double Tolerance = 0.2;

    private const int WordBits = 64;

    // Sample j is bit j / _words of word j % _words. Looking one sample ahead is then reading the next word, and a row ends with its first
    // two words again, shifted by a bit.
    private readonly int _words;
    private readonly ulong[] _near;
    private readonly ulong[] _run;
    private readonly int[] _wordOf;
    private readonly ulong[] _bitOf;
    private readonly double[] _logs;
    private readonly BucketSorter _sorter;

    public TemplateMatcher(int length)
    {
        _words = Math.Max(2, (length + WordBits - 1) / WordBits);
        (_near, _run) = (new ulong[length * (_words + 2)], new ulong[_words]);
        (_wordOf, _bitOf, _logs, _sorter) = (new int[length], new ulong[length], new double[length], new BucketSorter(length));
        for (int i = 0; i < length; i++)
        {
            (_wordOf[i], _bitOf[i], _logs[i]) = (i % _words, 1UL << (i / _words), Math.Log(Math.Max(i, 1)));
        }
    }

    /// <param name="z">The window, standardised.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Approximate, double Sample) Entropies(ReadOnlySpan<double> z)
    {
        MarkNeighbours(z);
        int n = z.Length, words = _words, stride = words + 2;
        double logsOfTwo = 0, logsOfThree = 0;
        long matchesOfTwo = 0, matchesOfThree = 0;
        for (int i = 0; i < n - 2; i++)
        {
            ReadOnlySpan<ulong> first = _near.AsSpan(i * stride, words), second = _near.AsSpan((i + 1) * stride + 1, words);
            ReadOnlySpan<ulong> third = _near.AsSpan((i + 2) * stride + 2, words);
            int two = 0, three = 0;
            for (int word = 0; word < first.Length; word++)
            {
                ulong both = first[word] & second[word];
                two += BitOperations.PopCount(both);
                three += BitOperations.PopCount(both & third[word]);
            }

            logsOfTwo += _logs[two];
            logsOfThree += _logs[three];
            matchesOfTwo += two - 1;
            matchesOfThree += three - 1;
        }

        // The last template of two has no third sample. Approximate entropy counts it, and sample entropy does not.
        int ofLast = 0;
        for (int word = 0; word < words; word++)
        {
            ofLast += BitOperations.PopCount(_near[(n - 2) * stride + word] & _near[(n - 1) * stride + word + 1]);
        }

        matchesOfTwo -= ofLast - 1;
        double approximate = (logsOfTwo + _logs[ofLast]) / (n - 1) - _logs[n - 1] - (logsOfThree / (n - 2) - _logs[n - 2]);
        return (approximate, matchesOfThree == 0 ? 0 : Math.Log((double)matchesOfTwo / matchesOfThree));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MarkNeighbours(ReadOnlySpan<double> z)
    {
        _sorter.Sort(z);
        ReadOnlySpan<double> sorted = _sorter.Values;
        ReadOnlySpan<int> order = _sorter.Order;
        Span<ulong> run = _run;
        run.Clear();
        for (int rank = 0, low = 0, high = 0; rank < sorted.Length; rank++)
        {
            for (; high < sorted.Length && sorted[high] - sorted[rank] <= Tolerance; high++)
            {
                run[_wordOf[order[high]]] ^= _bitOf[order[high]];
            }

            for (; sorted[rank] - sorted[low] > Tolerance; low++)
            {
                run[_wordOf[order[low]]] ^= _bitOf[order[low]];
            }

            Span<ulong> row = _near.AsSpan(order[rank] * (run.Length + 2), run.Length + 2);
            for (int word = 0; word < run.Length; word++)
            {
                row[word] = run[word];
            }

            (row[^2], row[^1]) = (run[0] >> 1, run[1] >> 1);
        }
    }
}

using System.Runtime.CompilerServices;
using EmgHil.Pipeline.Training;

namespace EmgHil.Pipeline.Classifiers;

/// <summary>Grows one classification tree, always making next the split that lowers Gini impurity most.</summary>
internal sealed class TreeGrower(
    LabelledRows rows,
    BinnedColumn[] columns,
    int columnsPerSplit,
    SeededRandom random,
    bool resamples = false
)
{
    private const int MostRowsSortedByInsertion = 24;

    private readonly List<TreeNode> _nodes = [];
    private readonly PriorityQueue<Split, (double LessGain, int Node)> _waiting = new();
    private readonly int[] _columnOrder = [.. Enumerable.Range(0, columns.Length)];
    private readonly int[] _sorted = new int[rows.Count];
    private readonly int[] _inNode = new int[rows.ClassCount],
        _below = new int[rows.ClassCount],
        _binStarts = new int[BinnedColumn.MostBins];

    // Each node owns a stretch of this.
    private readonly int[] _members = resamples ? Resample(rows.Count, random) : [.. Enumerable.Range(0, rows.Count)];

    /// <summary>CART: every split is the best among all features.</summary>
    public static Forest TrainTree(LabelledRows rows, ClassifierSettings settings) => Train(rows, settings, rows.Width);

    /// <summary>Each split sees log2(features) + 1 features.</summary>
    public static Forest TrainRandomTree(LabelledRows rows, ClassifierSettings settings) =>
        Train(rows, settings, int.Log2(rows.Width) + 1);

    /// <summary>Breiman's random forest: each tree grows on a bootstrap sample, and each split sees the root of the number of features.</summary>
    public static Forest TrainForest(LabelledRows rows, ClassifierSettings settings)
    {
        BinnedColumn[] columns = BinnedColumn.AllOf(rows);
        return Forest.Of(
            InParallel.Map(settings.Trees, tree =>
                new TreeGrower(
                    rows,
                    columns,
                    (int)Math.Sqrt(rows.Width),
                    new SeededRandom(settings.Seed, tree),
                    resamples: true
                ).Grow(settings.MaxSplits ?? int.MaxValue)
            )
        );
    }

    private static int[] Resample(int count, SeededRandom random)
    {
        int[] drawn = new int[count];
        for (int i = 0; i < count; i++)
        {
            drawn[i] = random.Below(count);
        }

        return drawn;
    }

    private static Forest Train(LabelledRows rows, ClassifierSettings settings, int columnsPerSplit) =>
        Forest.Of([
            new TreeGrower(rows, BinnedColumn.AllOf(rows), columnsPerSplit, new SeededRandom(settings.Seed)).Grow(
                settings.MaxSplits ?? int.MaxValue
            ),
        ]);

    private List<TreeNode> Grow(int maxSplits)
    {
        AddLeaf(0, _members.Length);
        for (int made = 0; made < maxSplits && _waiting.TryDequeue(out Split split, out _); made++)
        {
            BinnedColumn column = columns[split.Column];
            int lowCount = Partition(_members.AsSpan(split.First, split.Count), column.Bins, split.LowBin);
            _nodes[split.Node] = new(split.Column, column.Between(split.LowBin, split.HighBin), _nodes.Count);
            AddLeaf(split.First, lowCount);
            AddLeaf(split.First + lowCount, split.Count - lowCount);
        }

        return _nodes;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddLeaf(int first, int count)
    {
        Span<int> members = _members.AsSpan(first, count);
        Array.Clear(_inNode);
        long total = count;
        long squares = 0;
        foreach (int row in members)
        {
            _inNode[rows.Labels[row]]++;
        }

        foreach (long inClass in _inNode)
        {
            squares += inClass * inClass;
        }

        var best = new Split(_nodes.Count, first, count);
        _nodes.Add(TreeNode.Leaf(Kernels.IndexOfMax<int>(_inNode), 1));

        // Features are drawn without replacement, and one that is constant in the node does not count.
        bool pure = squares == total * total;
        for (int drawn = 0, seen = 0; !pure && drawn < columns.Length && seen < columnsPerSplit; drawn++)
        {
            int pick = drawn + random.Below(columns.Length - drawn),
                column = _columnOrder[pick];
            (_columnOrder[pick], _columnOrder[drawn]) = (_columnOrder[drawn], column);
            seen += Improve(ref best, column, members, total, squares) ? 1 : 0;
        }

        if (best.Purity > 0)
        {
            _waiting.Enqueue(best, ((double)squares / total - best.Purity, best.Node));
        }
    }

    // Purity is the sum over both sides of (squared class counts / rows); the rows times their Gini impurity is the rows less this.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Improve(ref Split best, int column, ReadOnlySpan<int> members, long total, long squaresAbove)
    {
        byte[] bins = columns[column].Bins;
        int[] labels = rows.Labels,
            below = _below,
            inNode = _inNode;
        ReadOnlySpan<int> sorted = SortByBin(members, bins);
        Array.Clear(below);
        long squaresBelow = 0;
        for (int i = 0; i < sorted.Length - 1; i++)
        {
            int row = sorted[i],
                label = labels[row],
                countBelow = i + 1;
            squaresBelow += 2L * below[label] + 1;
            squaresAbove -= 2L * (inNode[label] - below[label]) - 1;
            below[label]++;
            if (bins[row] != bins[sorted[i + 1]])
            {
                double purity = (double)squaresBelow / countBelow + (double)squaresAbove / (total - countBelow);
                if (purity > best.Purity)
                {
                    best = best with
                    {
                        Column = column,
                        LowBin = bins[row],
                        HighBin = bins[sorted[i + 1]],
                        Purity = purity,
                    };
                }
            }
        }

        return bins[sorted[0]] != bins[sorted[^1]];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<int> SortByBin(ReadOnlySpan<int> members, byte[] bins)
    {
        Span<int> sorted = _sorted.AsSpan(0, members.Length),
            starts = _binStarts;
        if (members.Length <= MostRowsSortedByInsertion)
        {
            for (int i = 0; i < members.Length; i++)
            {
                int place = i,
                    bin = bins[members[i]];
                for (; place > 0 && bins[sorted[place - 1]] > bin; place--)
                {
                    sorted[place] = sorted[place - 1];
                }

                sorted[place] = members[i];
            }

            return sorted;
        }

        starts.Clear();
        foreach (int row in members)
        {
            starts[bins[row]]++;
        }

        for (int bin = 0, start = 0; bin < starts.Length; bin++)
        {
            (starts[bin], start) = (start, start + starts[bin]);
        }

        foreach (int row in members)
        {
            sorted[starts[bins[row]]++] = row;
        }

        return sorted;
    }

    private static int Partition(Span<int> members, byte[] bins, int lowBin)
    {
        int lowCount = 0;
        for (int i = 0; i < members.Length; i++)
        {
            if (bins[members[i]] <= lowBin)
            {
                (members[lowCount], members[i]) = (members[i], members[lowCount]);
                lowCount++;
            }
        }

        return lowCount;
    }

    private readonly record struct Split(
        int Node,
        int First,
        int Count,
        int Column = 0,
        int LowBin = 0,
        int HighBin = 0,
        double Purity = 0
    );
}

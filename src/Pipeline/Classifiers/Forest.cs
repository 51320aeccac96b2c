using System.Runtime.CompilerServices;
using EmgHil.Pipeline.Training;

namespace EmgHil.Pipeline.Classifiers;

/// <summary>One or more decision trees that vote. The nodes of all trees are numbered together.</summary>
/// <param name="Roots">The first node of each tree.</param>
/// <param name="Columns">The feature that each node tests, or -1 at a leaf.</param>
/// <param name="Thresholds">A row goes to the second child if its feature is above this.</param>
/// <param name="Targets">A node's first child, which the second follows; at a leaf, its class.</param>
internal sealed record Forest(int[] Roots, int[] Columns, float[] Thresholds, int[] Targets) : Classifier
{
    public const int MostTrees = 10_000;

    /// <summary>CART: every split is the best among all features.</summary>
    public static Forest TrainTree(LabelledRows rows, ClassifierSettings settings) => Grow(rows, settings, 1, rows.Width, resample: false);

    /// <summary>One tree whose splits each see log2(features) + 1 features.</summary>
    public static Forest TrainRandomTree(LabelledRows rows, ClassifierSettings settings) => Grow(rows, settings, 1, int.Log2(rows.Width) + 1, resample: false);

    /// <summary>Breiman's random forest: each tree sees a bootstrap sample, and each split sqrt(features) features.</summary>
    public static Forest Train(LabelledRows rows, ClassifierSettings settings) => Grow(rows, settings, settings.Trees, (int)Math.Sqrt(rows.Width), resample: true);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override int Predict(ReadOnlySpan<double> row)
    {
        (int[] roots, int[] columns, float[] thresholds, int[] targets) = this;
        Span<int> votes = stackalloc int[LabelledRows.MostClasses];
        foreach (int root in roots)
        {
            int node = root;
            while (columns[node] >= 0)
            {
                node = targets[node] + ((float)row[columns[node]] > thresholds[node] ? 1 : 0);
            }

            votes[targets[node]]++;
        }

        return Kernels.IndexOfMax<int>(votes);
    }

    public override void Validate(int width, int classCount)
    {
        Require.Indices(Roots, Columns.Length, "roots");
        Require.Numbers(Thresholds, Columns.Length, "thresholds");
        Require.Numbers(Targets, Columns.Length, "targets");

        // Children come after their parent and inside its tree, so a decision visits no node twice.
        for (int tree = 0; tree < Roots.Length; tree++)
        {
            int end = tree + 1 < Roots.Length ? Roots[tree + 1] : Columns.Length;
            Require.That(Roots[tree] < end, "'roots' must rise.");
            for (int node = Roots[tree]; node < end; node++)
            {
                (int column, int target) = (Columns[node], Targets[node]);
                bool sound = column == -1 ? target >= 0 && target < classCount : column >= 0 && column < width && target > node && target < end - 1;
                Require.That(sound, "a tree has a node that leads outside it, or back up.");
            }
        }
    }

    private static Forest Grow(LabelledRows rows, ClassifierSettings settings, int treeCount, int columnsPerSplit, bool resample)
    {
        BinnedColumn[] columns = BinnedColumn.AllOf(rows);
        List<TreeNode>[] trees = InParallel.Map(treeCount, tree =>
            new TreeGrower(rows, columns, columnsPerSplit, new SeededRandom(settings.Seed, tree)).Grow(resample, settings.MaxSplits ?? int.MaxValue));
        int count = trees.Sum(tree => tree.Count), next = 0;
        var forest = new Forest(new int[treeCount], new int[count], new float[count], new int[count]);
        for (int tree = 0; tree < treeCount; tree++)
        {
            int root = forest.Roots[tree] = next;
            foreach ((int column, float threshold, int target) in trees[tree])
            {
                (forest.Columns[next], forest.Thresholds[next], forest.Targets[next]) = (column, threshold, column < 0 ? target : root + target);
                next++;
            }
        }

        return forest;
    }
}

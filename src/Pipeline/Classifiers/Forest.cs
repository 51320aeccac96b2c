using System.Runtime.CompilerServices;
using EmgHil.Pipeline.Training;

namespace EmgHil.Pipeline.Classifiers;

/// <summary>A node as in <see cref="Forest"/>, numbered within its tree.</summary>
internal readonly record struct TreeNode(int Column, float Value, int Target)
{
    public static TreeNode Leaf(int label, float score) => new(-1, score, label);
}

/// <summary>One or more decision trees, each of which adds to the score of a class. The nodes of all trees are numbered together.</summary>
/// <param name="Roots">The first node of each tree.</param>
/// <param name="Columns">The feature that each node tests, or -1 at a leaf.</param>
/// <param name="Values">A row goes to the second child if its feature is above this; at a leaf, the score.</param>
/// <param name="Targets">A node's first child, which the second follows; at a leaf, the class.</param>
internal sealed record Forest(int[] Roots, int[] Columns, float[] Values, int[] Targets) : Classifier
{
    public const int MostTrees = 10_000;

    public static Forest Of(IReadOnlyList<List<TreeNode>> trees)
    {
        int count = trees.Sum(tree => tree.Count),
            next = 0;
        var forest = new Forest(new int[trees.Count], new int[count], new float[count], new int[count]);
        for (int tree = 0; tree < trees.Count; tree++)
        {
            int root = forest.Roots[tree] = next;
            foreach ((int column, float value, int target) in trees[tree])
            {
                forest.Columns[next] = column;
                forest.Values[next] = value;
                forest.Targets[next] = column < 0 ? target : root + target;
                next++;
            }
        }

        return forest;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override int Predict(ReadOnlySpan<double> row)
    {
        (int[] roots, int[] columns, float[] values, int[] targets) = this;
        Span<float> scores = stackalloc float[LabelledRows.MostClasses];
        foreach (int root in roots)
        {
            int node = root;
            while (columns[node] >= 0)
            {
                node = targets[node] + ((float)row[columns[node]] > values[node] ? 1 : 0);
            }

            scores[targets[node]] += values[node];
        }

        // No score is negative, so a class that does not exist never comes first.
        return Kernels.IndexOfMax<float>(scores);
    }

    public override void Validate(int width, int classCount)
    {
        Require.Indices(Roots, Columns.Length, "roots");
        Require.Numbers(Values, Columns.Length, "values");
        Require.Numbers(Targets, Columns.Length, "targets");

        // Children come after their parent and inside its tree, so a decision visits no node twice.
        for (int tree = 0; tree < Roots.Length; tree++)
        {
            int end = tree + 1 < Roots.Length ? Roots[tree + 1] : Columns.Length;
            Require.That(Roots[tree] < end, "'roots' must rise.");
            for (int node = Roots[tree]; node < end; node++)
            {
                int column = Columns[node];
                int target = Targets[node];
                bool sound =
                    column == -1
                        ? target >= 0 && target < classCount && Values[node] >= 0
                        : column >= 0 && column < width && target > node && target < end - 1;
                Require.That(
                    sound,
                    "a tree has a node that leads outside it or back up, or a leaf that is out of range."
                );
            }
        }
    }
}

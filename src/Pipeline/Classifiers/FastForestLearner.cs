using EmgHil.Pipeline.Training;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers.FastTree;

namespace EmgHil.Pipeline.Classifiers;

/// <summary>
/// Trains Microsoft.ML's random forest, which knows two classes only, for each class against the rest, and copies the trees out.
/// No other type mentions Microsoft.ML, so it is loaded only when a forest is trained.
/// </summary>
internal static class FastForestLearner
{
    private const int UsualSplits = 127;
    private const int MostBins = 64;

    public static Forest Train(LabelledRows rows, ClassifierSettings settings)
    {
        float[] points = rows.ToPoints();
        Require.That(Require.AllFinite<float>(points), "a feature is too large for a forest. Scale the features.");
        float[][] features = [.. points.Chunk(rows.Width)];
        var random = new SeededRandom(settings.Seed);
        return Forest.Of([.. Enumerable.Range(0, rows.ClassCount).SelectMany(label => TreesOf(label, features, rows.Labels, settings, random.Below(int.MaxValue)))]);
    }

    // A class's score is the mean over its trees of the share of a leaf's rows that are of that class.
    private static List<TreeNode>[] TreesOf(int label, float[][] features, int[] labels, ClassifierSettings settings, int seed)
    {
        IReadOnlyList<RegressionTreeBase> trees = features.All(row => row.AsSpan().SequenceEqual(features[0]))
            ? []
            : Fit([.. features.Select((row, index) => new Example(labels[index] == label, row))], settings, seed);
        return trees.Count == 0
            ? [[TreeNode.Leaf(label, (float)labels.Count(own => own == label) / labels.Length)]]
            : [.. trees.Select(tree => Copy(tree, label, trees.Count))];
    }

    private static IReadOnlyList<RegressionTreeBase> Fit(Example[] examples, ClassifierSettings settings, int seed)
    {
        int width = examples[0].Features.Length;
        var context = new MLContext(seed);
        var schema = SchemaDefinition.Create(typeof(Example));
        schema[nameof(Example.Features)].ColumnType = new VectorDataViewType(NumberDataViewType.Single, width);
        var options = new FastForestBinaryTrainer.Options
        {
            NumberOfTrees = settings.Trees,
            NumberOfLeaves = Math.Min(settings.MaxSplits ?? UsualSplits, examples.Length) + 1,
            MinimumExampleCountPerLeaf = 1,
            MaximumBinCountPerFeature = MostBins,

            // A tree sees twice the root of the number of features, and each split half of those.
            FeatureFraction = Math.Min(1, 2 / Math.Sqrt(width)),
            FeatureFractionPerSplit = width > 4 ? 0.5 : 1,

            // With more threads, the trees would depend on their number.
            NumberOfThreads = 1,
            Seed = seed,
            FeatureSelectionSeed = seed,
        };
        try
        {
            return context.BinaryClassification.Trainers.FastForest(options).Fit(context.Data.LoadFromEnumerable(examples, schema)).Model.TrainedTreeEnsemble.Trees;
        }
        catch (Exception error) when (error.GetBaseException() is DllNotFoundException)
        {
            throw new ArgumentException("training a forest needs Microsoft.ML's native library FastTreeNative, which cannot be loaded here. Choose another classifier.");
        }
    }

    private static List<TreeNode> Copy(RegressionTreeBase tree, int label, int treeCount)
    {
        // Microsoft.ML numbers a leaf by the complement of its index, and its values run from -1 to 1.
        List<int> sources = [tree.NumberOfNodes == 0 ? ~0 : 0];
        List<TreeNode> nodes = [];
        while (nodes.Count < sources.Count)
        {
            int source = sources[nodes.Count];
            if (source < 0)
            {
                nodes.Add(TreeNode.Leaf(label, (float)(Math.Max(0, tree.LeafValues[~source] + 1) / 2 / treeCount)));
            }
            else
            {
                nodes.Add(new(tree.NumericalSplitFeatureIndexes[source], tree.NumericalSplitThresholds[source], sources.Count));
                sources.AddRange(tree.LeftChild[source], tree.RightChild[source]);
            }
        }

        return nodes;
    }

    private sealed record Example(bool Label, float[] Features);
}

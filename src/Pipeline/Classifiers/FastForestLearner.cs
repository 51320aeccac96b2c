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

    // Microsoft.ML's time for a split grows with all the features that it holds, used or not. So with many features, trees are grown
    // a few at a time, on twice the root of that number. Either way a split chooses among the root of it.
    private const int MostFeaturesSeenWhole = 64,
        TreesPerGrove = 4;

    public static Forest Train(LabelledRows rows, ClassifierSettings settings)
    {
        // Binned once here, or Microsoft.ML would search for the best bins anew for every grove.
        BinnedColumn[] columns = BinnedColumn.AllOf(rows, MostBins);
        int[] varying =
        [
            .. Enumerable.Range(0, rows.Width).Where(column => columns[column].Bins.ContainsAnyExcept((byte)0)),
        ];
        var random = new SeededRandom(settings.Seed);
        (int treesAtOnce, int featuresSeen, double sharePerSplit) =
            varying.Length > MostFeaturesSeenWhole
                ? (TreesPerGrove, (int)Math.Ceiling(2 * Math.Sqrt(varying.Length)), 0.5)
                : (settings.Trees, varying.Length, varying.Length > 4 ? 1 / Math.Sqrt(varying.Length) : 1);
        List<List<TreeNode>> trees = [];
        for (int label = 0; label < rows.ClassCount; label++)
        {
            for (int grown = 0; grown < settings.Trees; grown += treesAtOnce)
            {
                int[] seen = [.. varying.OrderBy(_ => random.Below(int.MaxValue)).Take(featuresSeen)];
                var grove = new Grove(
                    label,
                    Math.Min(treesAtOnce, settings.Trees - grown),
                    seen,
                    sharePerSplit,
                    random.Below(int.MaxValue)
                );
                trees.AddRange(Grow(grove, columns, rows.Labels, settings));
            }
        }

        return Forest.Of(trees);
    }

    // A class's score is the mean over its trees of the share of a leaf's rows that are of that class.
    private static List<TreeNode>[] Grow(Grove grove, BinnedColumn[] columns, int[] labels, ClassifierSettings settings)
    {
        Example ExampleOf(int label, int row) =>
            new(label == grove.Label, Array.ConvertAll(grove.Columns, column => (float)columns[column].Bins[row]));
        IReadOnlyList<RegressionTreeBase> trees =
            grove.Columns.Length == 0
                ? []
                : Fit([.. labels.Select(ExampleOf)], grove, settings.MaxSplits ?? UsualSplits);
        double weight = (double)grove.Trees / settings.Trees;
        return trees.Count == 0
            ?
            [
                [TreeNode.Leaf(grove.Label, (float)(weight * labels.Count(own => own == grove.Label) / labels.Length))],
            ]
            : [.. trees.Select(tree => Copy(tree, grove, columns, weight / trees.Count))];
    }

    private static IReadOnlyList<RegressionTreeBase> Fit(Example[] examples, Grove grove, int mostSplits)
    {
        int width = grove.Columns.Length;
        var context = new MLContext(grove.Seed);
        var schema = SchemaDefinition.Create(typeof(Example));
        schema[nameof(Example.Features)].ColumnType = new VectorDataViewType(NumberDataViewType.Single, width);
        var options = new FastForestBinaryTrainer.Options
        {
            NumberOfTrees = grove.Trees,
            NumberOfLeaves = Math.Min(mostSplits, examples.Length) + 1,
            MinimumExampleCountPerLeaf = 1,
            MaximumBinCountPerFeature = MostBins,
            FeatureFraction = 1,
            FeatureFractionPerSplit = grove.SharePerSplit,
            FeatureFlocks = false,
            NumberOfQuantileSamples = 1,

            // With more threads, the trees would depend on their number.
            NumberOfThreads = 1,
            Seed = grove.Seed,
            FeatureSelectionSeed = grove.Seed,
        };
        try
        {
            return context
                .BinaryClassification.Trainers.FastForest(options)
                .Fit(context.Data.LoadFromEnumerable(examples, schema))
                .Model.TrainedTreeEnsemble.Trees;
        }
        catch (Exception error) when (error.GetBaseException() is DllNotFoundException)
        {
            throw new ArgumentException(
                "training a forest needs Microsoft.ML's native library FastTreeNative, which cannot be loaded here. Choose another classifier."
            );
        }
    }

    private static List<TreeNode> Copy(RegressionTreeBase tree, Grove grove, BinnedColumn[] columns, double weight)
    {
        // Microsoft.ML numbers a leaf by the complement of its index, and its values run from -1 to 1.
        List<int> sources = [tree.NumberOfNodes == 0 ? ~0 : 0];
        List<TreeNode> nodes = [];
        while (nodes.Count < sources.Count)
        {
            int source = sources[nodes.Count];
            if (source < 0)
            {
                nodes.Add(TreeNode.Leaf(grove.Label, (float)(weight * Math.Max(0, tree.LeafValues[~source] + 1) / 2)));
            }
            else
            {
                int column = grove.Columns[tree.NumericalSplitFeatureIndexes[source]];
                int lowBin = (int)tree.NumericalSplitThresholds[source];
                nodes.Add(new(column, columns[column].Between(lowBin, lowBin + 1), sources.Count));
                sources.AddRange(tree.LeftChild[source], tree.RightChild[source]);
            }
        }

        return nodes;
    }

    /// <summary>Trees for one class that see the same features.</summary>
    private sealed record Grove(int Label, int Trees, int[] Columns, double SharePerSplit, int Seed);

    private sealed record Example(bool Label, float[] Features);
}

using EmgHil.Harness.Input.Binding;
using EmgHil.Pipeline.Classifiers;
using EmgHil.Pipeline.Training;

namespace EmgHil.Harness.Scenarios;

// The keys that say what is trained on the features.
internal sealed partial record PipelineSection
{
    public static IReadOnlyList<string> ClassifierKeys { get; } =
    [
        nameof(Classifier),
        nameof(Vote),
        nameof(Scaling),
        nameof(Select),
        nameof(Tune),
        nameof(Ridge),
        nameof(Cost),
        nameof(Gamma),
        nameof(Neighbours),
        nameof(MaxSplits),
        nameof(Trees),
        nameof(HiddenUnits),
    ];

    public static IEnumerable<string> Classifiers => ClassifierSettings.Names;

    [Key(
        "The classifier: lda, qda, svm, knn, tree, random-tree, forest or mlp. Default: the preset's, or lda.",
        Choices = nameof(Classifiers)
    )]
    public string? Classifier { get; init; }

    [Key("How many successive decisions vote on each. Default: 1.", Min = 1, Max = MajorityVote.MostVoters)]
    public int Vote { get; init; } = 1;

    [Key("How features are scaled, from the training windows. Default: min-max.")]
    public FeatureScaling Scaling { get; init; }

    [Key("Select features (CSF): keep this many for each pair of classes. Default: keep all.", Min = 1)]
    public int? Select { get; init; }

    [Key("Search for the classifier's best settings, within the training windows. Default: false.")]
    public bool Tune { get; init; }

    [Key(
        "lda, qda: the share of each feature's variance that is added to the diagonal. Default: 1e-8, or 1e-3 for a singular qda.",
        Min = 1e-12,
        Max = 1e3
    )]
    public double? Ridge { get; init; }

    [Key("svm: the penalty C. Default: 1.", Min = 1e-6, Max = 1e6)]
    public double? Cost { get; init; }

    [Key("svm: the kernel is exp(-gamma distance^2). Default: 1 / (features x variance).", Min = 1e-12, Max = 1e9)]
    public double? Gamma { get; init; }

    [Key("knn: how many training windows vote. Default: 10.", Min = 1, Max = NearestNeighbours.MostNeighbours)]
    public int? Neighbours { get; init; }

    [Key("tree, random-tree, forest: the most splits in a tree. Default: no limit.", Min = 1)]
    public int? MaxSplits { get; init; }

    [Key("forest: how many trees it has. Default: 100.", Min = 1, Max = Forest.MostTrees)]
    public int? Trees { get; init; }

    [Key("mlp: the size of the hidden layer. Default: 32.", Min = 1, Max = NeuralNet.MostHiddenUnits)]
    public int? HiddenUnits { get; init; }

    public string ClassifierName => Classifier ?? ChosenPreset?.Classifier ?? new ClassifierSettings().Name;

    /// <exception cref="Input.InputException">A key belongs to another classifier, or tuning would override it.</exception>
    public ClassifierSettings ToClassifierSettings(long seed)
    {
        RefuseUnless(nameof(Ridge), "lda", "qda");
        RefuseUnless(nameof(Cost), "svm");
        RefuseUnless(nameof(Gamma), "svm");
        RefuseUnless(nameof(Neighbours), "knn");
        RefuseUnless(nameof(MaxSplits), "tree", "random-tree", "forest");
        RefuseUnless(nameof(Trees), "forest");
        RefuseUnless(nameof(HiddenUnits), "mlp");
        var usual = new ClassifierSettings(ClassifierName);
        return usual with
        {
            Seed = seed,
            Scaling = Scaling,
            SelectPerPair = Select,
            Tune = Tune,
            Ridge = Ridge,
            Cost = Cost ?? usual.Cost,
            Gamma = Gamma,
            Neighbours = Neighbours ?? usual.Neighbours,
            MaxSplits = MaxSplits,
            Trees = Trees ?? usual.Trees,
            HiddenUnits = HiddenUnits ?? usual.HiddenUnits,
        };
    }

    private void RefuseUnless(string property, params string[] owners)
    {
        if (Has(property) && !owners.Contains(ClassifierName))
        {
            throw Error(
                property,
                $"this is a setting of {string.Join(", ", owners)}, and the classifier is {ClassifierName}. Leave it out, or choose that classifier."
            );
        }

        if (Has(property) && Tune && property != nameof(Trees))
        {
            throw Error(property, "tuning chooses this setting. Leave out one of the two.");
        }
    }
}

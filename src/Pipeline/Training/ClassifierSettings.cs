using EmgHil.Pipeline.Classifiers;

namespace EmgHil.Pipeline.Training;

/// <summary>How features are brought to a common size. The scale is always taken from the training rows.</summary>
public enum FeatureScaling
{
    /// <summary>The training rows span 0 to 1.</summary>
    MinMax,

    /// <summary>The training rows have mean 0 and standard deviation 1.</summary>
    Standard,

    /// <summary>Features stay as they are.</summary>
    None,
}

/// <summary>Which classifier to train, and how. A setting that the classifier does not have is ignored.</summary>
/// <param name="Name">One of <see cref="Names"/>.</param>
public sealed record ClassifierSettings(string Name = "lda")
{
    /// <summary>The classifiers' names.</summary>
    public static IReadOnlyList<string> Names { get; } = [.. Learner.All.Select(learner => learner.Name)];

    /// <summary>How features are scaled.</summary>
    public FeatureScaling Scaling { get; init; }

    /// <summary>Class-dependent statistical selection keeps this many features for each pair of classes; null keeps all features.</summary>
    public int? SelectPerPair { get; init; }

    /// <summary>Searches for the classifier's main settings, on trials held out from the training rows.</summary>
    public bool Tune { get; init; }

    /// <summary>Decides every random choice.</summary>
    public long Seed { get; init; }

    /// <summary>LDA and QDA: the share of each feature's pooled variance that is added to the diagonal; null for 1e-8, or 1e-3 for a singular QDA.</summary>
    public double? Ridge { get; init; }

    /// <summary>SVM: the penalty C on rows inside the margin.</summary>
    public double Cost { get; init; } = 1;

    /// <summary>SVM: the kernel is exp(-gamma distance^2); null for 1 / (features x variance of all scaled values).</summary>
    public double? Gamma { get; init; }

    /// <summary>kNN: how many rows vote.</summary>
    public int Neighbours { get; init; } = 10;

    /// <summary>Trees and forest: the most splits in a tree; null for no limit.</summary>
    public int? MaxSplits { get; init; }

    /// <summary>Forest: how many trees it has.</summary>
    public int Trees { get; init; } = 100;

    /// <summary>Neural net: the size of the hidden layer.</summary>
    public int HiddenUnits { get; init; } = 32;

    /// <exception cref="ArgumentException">A setting is out of range.</exception>
    internal void Validate()
    {
        Require.That(Names.Contains(Name), $"unknown classifier '{Name}'. Valid: {string.Join(", ", Names)}.");
        Require.That(Enum.IsDefined(Scaling), "unknown scaling.");
        Require.That(SelectPerPair is null or > 0, "selection must keep at least 1 feature for each pair of classes.");
        Require.That(Ridge is null or (>= 1e-12 and <= 1e3), "the ridge must be from 1e-12 to 1000.");
        Require.That(Cost is >= 1e-6 and <= 1e6, "the cost must be from 1e-6 to 1e6.");
        Require.That(Gamma is null or (> 0 and <= 1e9), "gamma must be above 0 and at most 1e9.");
        Require.That(
            Neighbours is > 0 and <= NearestNeighbours.MostNeighbours,
            $"neighbours must be from 1 to {NearestNeighbours.MostNeighbours}."
        );
        Require.That(MaxSplits is null or > 0, "a tree needs at least 1 split.");
        Require.That(Trees is > 0 and <= Forest.MostTrees, $"a forest has from 1 to {Forest.MostTrees} trees.");
        Require.That(
            HiddenUnits is > 0 and <= NeuralNet.MostHiddenUnits,
            $"hidden units must be from 1 to {NeuralNet.MostHiddenUnits}."
        );
    }
}

using EmgHil.Pipeline.Classifiers;
using EmgHil.Pipeline.Selection;

namespace EmgHil.Pipeline.Training;

/// <summary>A classifier with the selection and scaling that it was trained with. Any number of threads may use it at once.</summary>
public sealed class TrainedClassifier
{
    internal TrainedClassifier(
        ClassifierSettings settings,
        int width,
        ColumnScaler scaler,
        int[] classes,
        Classifier classifier
    )
    {
        Settings = settings;
        Width = width;
        Scaler = scaler;
        Classes = classes;
        Classifier = classifier;
    }

    /// <summary>The settings used, with the values that tuning chose.</summary>
    public ClassifierSettings Settings { get; }

    /// <summary>The number of features in a row, before selection.</summary>
    public int Width { get; }

    /// <summary>The features that selection kept.</summary>
    public IReadOnlyList<int> SelectedColumns => Scaler.Columns;

    internal ColumnScaler Scaler { get; }

    /// <summary>The labels that occur in the training rows; the classifier knows them by their place here.</summary>
    internal int[] Classes { get; }

    internal Classifier Classifier { get; }

    /// <summary>Tunes, selects, scales and trains, all on these rows alone.</summary>
    /// <exception cref="ArgumentException">A setting is out of range, or the rows hold fewer than two classes.</exception>
    public static TrainedClassifier Train(LabelledRows rows, ClassifierSettings settings)
    {
        settings.Validate();
        int[] classes = [.. rows.Labels.Distinct().Order()];
        Require.That(
            classes.Length > 1,
            "the training windows all have the same label. Record at least two classes, each in several trials."
        );
        settings = settings.Tune ? Tuner.Choose(rows, settings) : settings;
        rows = rows.WithLabels(
            Array.ConvertAll(rows.Labels, label => Array.BinarySearch(classes, label)),
            classes.Length
        );
        int[]? selected = settings.SelectPerPair is { } perPair ? ClassDependentSelection.Select(rows, perPair) : null;
        var scaler = ColumnScaler.Fit(rows, settings.Scaling, selected);
        return new(
            settings,
            rows.Width,
            scaler,
            classes,
            Learner.Named(settings.Name).Train(scaler.Apply(rows), settings)
        );
    }

    /// <summary>The label for a row of unscaled features. Allocates nothing.</summary>
    public int Predict(ReadOnlySpan<double> row)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(row.Length, Width);
        Span<double> scaled = stackalloc double[Scaler.Columns.Length];
        Scaler.Apply(row, scaled);
        return Classes[Classifier.Predict(scaled)];
    }
}

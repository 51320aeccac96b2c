using EmgHil.Pipeline.Training;

namespace EmgHil.Pipeline.Classifiers;

/// <summary>LDA: Gaussian classes that share one covariance, with priors from the training rows.</summary>
/// <param name="Weights">A row of weights for each class.</param>
/// <param name="Biases">One for each class.</param>
internal sealed record LinearDiscriminant(double[] Weights, double[] Biases) : Classifier
{
    public static LinearDiscriminant Train(LabelledRows rows, ClassifierSettings settings) =>
        Of(Scatter.Of(rows), settings);

    /// <summary>Every class of <paramref name="scatter"/> must have rows.</summary>
    public static LinearDiscriminant Of(Scatter scatter, ClassifierSettings settings)
    {
        (int[] counts, double[][] means, Covariance pooled) = scatter;
        int width = means[0].Length;
        int rowCount = counts.Sum();
        int freedom = Math.Max(1, rowCount - counts.Length);

        // Measuring from the first class's mean keeps the weights of dependent features from growing large and cancelling.
        double[] origin = means[0],
            shifts = [.. means.SelectMany(mean => mean.Select((value, column) => value - origin[column]))],
            weights = [.. shifts];
        double[] factor = pooled.Factor(
            freedom,
            Covariance.Ridge(settings.Ridge ?? Covariance.LeastRidge, means, column => pooled.Squares(column) / freedom)
        );
        for (int label = 0; label < means.Length; label++)
        {
            Covariance.Solve(factor, weights.AsSpan(label * width, width));
        }

        double BiasOf(int label)
        {
            ReadOnlySpan<double> own = weights.AsSpan(label * width, width);
            return Math.Log((double)counts[label] / rowCount)
                - Kernels.Dot(own, shifts.AsSpan(label * width, width)) / 2
                - Kernels.Dot(own, origin);
        }

        return new(weights, [.. Enumerable.Range(0, means.Length).Select(BiasOf)]);
    }

    public override int Predict(ReadOnlySpan<double> row)
    {
        Span<double> scores = stackalloc double[Biases.Length];
        for (int label = 0; label < scores.Length; label++)
        {
            scores[label] = Biases[label] + Kernels.Dot(row, Weights.AsSpan(label * row.Length, row.Length));
        }

        return Kernels.IndexOfMax<double>(scores);
    }

    public override void Validate(int width, int classCount)
    {
        Require.Numbers(Weights, classCount * width, "weights");
        Require.Numbers(Biases, classCount, "biases");
    }
}

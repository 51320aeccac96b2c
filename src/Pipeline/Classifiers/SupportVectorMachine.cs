using System.Runtime.CompilerServices;
using EmgHil.Pipeline.Training;

namespace EmgHil.Pipeline.Classifiers;

/// <summary>An SVM with a Gaussian kernel for each pair of classes; the class that wins most pairs is chosen.</summary>
/// <param name="Gamma">The kernel is exp(-gamma distance^2).</param>
/// <param name="Points">The support vectors, which the pairs share.</param>
/// <param name="Labels">The class of each.</param>
/// <param name="Weights">For each support vector, its weight against each class.</param>
/// <param name="Thresholds">For each pair, in the order 0-1, 0-2 ... 1-2 ..., the score above which the lower class wins.</param>
internal sealed record SupportVectorMachine(
    double Gamma,
    float[] Points,
    int[] Labels,
    double[] Weights,
    double[] Thresholds
) : Classifier
{
    private const int PointsPerBlock = 256;

    public static SupportVectorMachine Train(LabelledRows rows, ClassifierSettings settings)
    {
        int classes = rows.ClassCount;
        double gamma = settings.Gamma ?? UsualGamma(rows);
        int[][] members = rows.IndicesByClass();
        (int Low, int High)[] pairs =
        [
            .. from low in Enumerable.Range(0, classes)
            from high in Enumerable.Range(low + 1, classes - low - 1)
            select (low, high),
        ];
        double[] weights = new double[rows.Count * classes];
        double[] thresholds = InParallel.Map(pairs, pair =>
        {
            int[] both = [.. members[pair.Low], .. members[pair.High]];
            (double[] alphas, double threshold) = new MarginSolver(
                rows.Subset(both),
                members[pair.Low].Length,
                settings.Cost,
                gamma
            ).Solve();
            for (int i = 0; i < both.Length; i++)
            {
                weights[both[i] * classes + (rows.Labels[both[i]] == pair.Low ? pair.High : pair.Low)] = alphas[i];
            }

            return threshold;
        });

        // Row 0 always stays, so that there is a support vector even when all rows are the same.
        int[] kept = rows.IndicesOf(row => row == 0 || weights.AsSpan(row * classes, classes).ContainsAnyExcept(0));
        LabelledRows support = rows.Subset(kept);
        return new(
            gamma,
            support.ToPoints(),
            support.Labels,
            [.. kept.SelectMany(row => weights[(row * classes)..((row + 1) * classes)])],
            thresholds
        );
    }

    /// <summary>1 / (features x variance of all values), as scikit-learn's "scale".</summary>
    public static double UsualGamma(LabelledRows rows)
    {
        var moments = ColumnMoments.Of(rows, rows.IndicesOf(_ => true));
        double mean = moments.Means.Average();
        double summedVariance =
            moments.SquaredDeviations.Sum() / rows.Count + moments.Means.Sum(own => (own - mean) * (own - mean));
        return summedVariance > 1e-9 ? 1 / summedVariance : 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override int Predict(ReadOnlySpan<double> row)
    {
        int classes = Weights.Length / Labels.Length;
        Span<float> point = stackalloc float[row.Length],
            block = stackalloc float[PointsPerBlock];
        Span<double> support = stackalloc double[classes * classes];
        Kernels.Narrow(row, point);
        for (int first = 0; first < Labels.Length; first += PointsPerBlock)
        {
            Span<float> kernel = block[..Math.Min(PointsPerBlock, Labels.Length - first)];
            GaussianKernel.Evaluate(point, Points.AsSpan(first * row.Length), Gamma, kernel);
            for (int i = 0; i < kernel.Length; i++)
            {
                Kernels.AddScaled(
                    Weights.AsSpan((first + i) * classes, classes),
                    kernel[i],
                    support[(Labels[first + i] * classes)..]
                );
            }
        }

        Span<int> wins = stackalloc int[classes];
        for (int low = 0, pair = 0; low < classes; low++)
        {
            for (int high = low + 1; high < classes; high++)
            {
                wins[support[low * classes + high] - support[high * classes + low] > Thresholds[pair++] ? low : high]++;
            }
        }

        return Kernels.IndexOfMax<int>(wins);
    }

    public override void Validate(int width, int classCount)
    {
        Require.That(Gamma > 0 && double.IsFinite(Gamma), "'gamma' must be above 0.");
        Require.Indices(Labels, classCount, "labels");
        Require.Numbers(Points, (long)Labels.Length * width, "points");
        Require.Numbers(Weights, (long)Labels.Length * classCount, "weights");
        Require.Numbers(Thresholds, classCount * (classCount - 1) / 2, "thresholds");
    }
}

internal static class GaussianKernel
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Evaluate(ReadOnlySpan<float> point, ReadOnlySpan<float> others, double gamma, Span<float> kernel)
    {
        Kernels.SquaredDistances(point, others, kernel);
        foreach (ref float value in kernel)
        {
            // In double precision, so that platforms whose exp differs in the last bit round to the same float.
            value = (float)Math.Exp(-gamma * value);
        }
    }
}

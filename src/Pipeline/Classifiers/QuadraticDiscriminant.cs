using System.Runtime.CompilerServices;
using EmgHil.Pipeline.Training;

namespace EmgHil.Pipeline.Classifiers;

/// <summary>QDA: Gaussian classes with a covariance each, and priors from the training rows.</summary>
/// <param name="Means">A row for each class.</param>
/// <param name="Factors">For each class, the lower triangle of its covariance's Cholesky factor, row by row.</param>
/// <param name="Biases">For each class, its log prior less half its log determinant.</param>
internal sealed record QuadraticDiscriminant(double[] Means, double[] Factors, double[] Biases) : Classifier
{
    // Far larger than LDA's, because a feature can be constant in one class alone, as counts are at rest.
    private const double RidgeWhenSingular = 1e-3;

    public static QuadraticDiscriminant Train(LabelledRows rows, ClassifierSettings settings) =>
        settings.Ridge is { } ridge
            ? TryTrain(rows, ridge)!
            : TryTrain(rows, Covariance.LeastRidge, leastOwnVariance: RidgeWhenSingular)
                ?? TryTrain(rows, RidgeWhenSingular)!;

    // Null if, in some class, a feature has less than the given share of its pooled variance left once the features before it are known.
    private static QuadraticDiscriminant? TryTrain(LabelledRows rows, double ridgeShare, double leastOwnVariance = 0)
    {
        int width = rows.Width;
        int[][] members = rows.IndicesByClass();
        ColumnMoments[] moments = Array.ConvertAll(members, indices => ColumnMoments.Of(rows, indices));
        double[][] means = Array.ConvertAll(moments, moment => moment.Means);
        double[] ridge = Covariance.Ridge(ridgeShare, means, column =>
            moments.Sum(moment => moment.SquaredDeviations[column]) / rows.Count
        );
        double[] factors = new double[members.Length * TriangleSize(width)],
            biases = new double[members.Length];
        for (int label = 0, next = 0; label < members.Length; label++)
        {
            var covariance = new Covariance(width);
            covariance.Add(rows, members[label], means[label]);
            double[] factor = covariance.Factor(members[label].Length - 1, ridge);
            biases[label] = Math.Log((double)members[label].Length / rows.Count);
            for (int i = 0; i < width; i++)
            {
                double pivot = factor[i * width + i];
                if (pivot * pivot < ridge[i] * leastOwnVariance / ridgeShare)
                {
                    return null;
                }

                biases[label] -= Math.Log(pivot);
                for (int j = 0; j <= i; j++)
                {
                    factors[next++] = factor[j * width + i];
                }
            }
        }

        return new([.. means.SelectMany(mean => mean)], factors, biases);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override int Predict(ReadOnlySpan<double> row)
    {
        Span<double> scores = stackalloc double[Biases.Length],
            whitened = stackalloc double[row.Length];
        ReadOnlySpan<double> factors = Factors;
        for (int label = 0; label < scores.Length; label++)
        {
            for (int i = 0; i < row.Length; i++)
            {
                whitened[i] =
                    (row[i] - Means[label * row.Length + i] - Kernels.Dot(factors[..i], whitened)) / factors[i];
                factors = factors[(i + 1)..];
            }

            scores[label] = Biases[label] - Kernels.Dot<double>(whitened, whitened) / 2;
        }

        return Kernels.IndexOfMax<double>(scores);
    }

    public override void Validate(int width, int classCount)
    {
        Require.Numbers(Means, classCount * width, "means");
        Require.Numbers(Factors, classCount * TriangleSize(width), "factors");
        Require.Numbers(Biases, classCount, "biases");
    }

    private static long TriangleSize(int width) => width * (width + 1L) / 2;
}

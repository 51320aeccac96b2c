using EmgHil.Pipeline.Training;

namespace EmgHil.Pipeline.Classifiers;

/// <summary>All that LDA needs to know of its rows: each class's count and mean, and the products of the rows about those means.</summary>
internal sealed record Scatter(int[] Counts, double[][] Means, Covariance Pooled)
{
    public static Scatter Of(LabelledRows rows)
    {
        int[][] members = rows.IndicesByClass();
        double[][] means = Array.ConvertAll(members, indices => ColumnMoments.MeansOf(rows, indices));
        var pooled = new Covariance(rows.Width);
        for (int label = 0; label < means.Length; label++)
        {
            pooled.Add(rows, members[label], means[label]);
        }

        return new(Array.ConvertAll(members, indices => indices.Length), means, pooled);
    }

    /// <summary>That of the parts' rows together. A part may lack a class, but some part must have it.</summary>
    public static Scatter Join(Scatter[] parts)
    {
        int classCount = parts[0].Counts.Length;
        int width = parts[0].Means[0].Length;
        var whole = new Scatter(new int[classCount], new double[classCount][], new Covariance(width));
        Array.ForEach(parts, part => whole.Pooled.Add(part.Pooled));

        // Rows about their part's mean lack that mean's own distance from the class's, which counts once for each row.
        List<ReadOnlyMemory<double>> distances = [];
        for (int label = 0; label < classCount; label++)
        {
            Scatter[] holders = Array.FindAll(parts, part => part.Counts[label] > 0);
            int count = whole.Counts[label] = holders.Sum(part => part.Counts[label]);
            double[] mean = whole.Means[label] = new double[width];
            Array.ForEach(holders, part =>
                Kernels.AddScaled(part.Means[label], (double)part.Counts[label] / count, mean)
            );
            foreach (Scatter part in holders)
            {
                double[] distance = new double[width];
                Kernels.AddScaled(part.Means[label], Math.Sqrt(part.Counts[label]), distance);
                Kernels.AddScaled(mean, -Math.Sqrt(part.Counts[label]), distance);
                distances.Add(distance);
            }
        }

        whole.Pooled.Add(
            new LabelledRows(distances, new int[distances.Count]),
            [.. Enumerable.Range(0, distances.Count)],
            new double[width]
        );
        return whole;
    }
}

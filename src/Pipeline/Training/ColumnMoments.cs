using System.Runtime.CompilerServices;
using EmgHil.Pipeline.Classifiers;

namespace EmgHil.Pipeline.Training;

/// <summary>Each column's mean, and its sum of squares about that mean, over some rows.</summary>
internal sealed record ColumnMoments(int Count, double[] Means, double[] SquaredDeviations)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ColumnMoments Of(LabelledRows rows, int[] members)
    {
        double[] means = MeansOf(rows, members),
            squares = new double[rows.Width];
        foreach (int row in members)
        {
            ReadOnlySpan<double> values = rows[row];
            for (int column = 0; column < values.Length; column++)
            {
                squares[column] += (values[column] - means[column]) * (values[column] - means[column]);
            }
        }

        return new(members.Length, means, squares);
    }

    public static double[] MeansOf(LabelledRows rows, int[] members)
    {
        double[] sums = new double[rows.Width];
        foreach (int row in members)
        {
            Kernels.AddScaled(rows[row], 1, sums);
        }

        return Array.ConvertAll(sums, sum => sum / members.Length);
    }
}

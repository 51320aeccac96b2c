using System.Numerics;
using System.Runtime.CompilerServices;

namespace EmgHil.Pipeline.Training;

/// <summary>Picks columns from a row and scales each: (value - offset) x factor.</summary>
internal sealed record ColumnScaler(int[] Columns, double[] Offsets, double[] Factors)
{
    private readonly bool _keepsOrder =
        Columns is not null && Columns.SequenceEqual(Enumerable.Range(0, Columns.Length));

    public static ColumnScaler Fit(LabelledRows rows, FeatureScaling scaling, int[]? columns = null)
    {
        columns ??= [.. Enumerable.Range(0, rows.Width)];
        (double[] offsets, double[] spreads) = scaling switch
        {
            FeatureScaling.MinMax => MinimaAndRanges(rows),
            FeatureScaling.Standard => MeansAndDeviations(rows),
            _ => (new double[rows.Width], new double[rows.Width]),
        };

        // A column that varies by rounding alone is constant, and must not be blown up into a feature.
        double FactorOf(int column) =>
            spreads[column] > Math.Max(1e-12 * Math.Abs(offsets[column]), 1e-300) ? 1 / spreads[column] : 1;
        return new(columns, Array.ConvertAll(columns, column => offsets[column]), Array.ConvertAll(columns, FactorOf));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(ReadOnlySpan<double> row, Span<double> scaled)
    {
        (int[] columns, double[] offsets, double[] factors) = this;
        int i = 0;
        for (; _keepsOrder && i <= columns.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            ((Vector.Create(row[i..]) - new Vector<double>(offsets, i)) * new Vector<double>(factors, i)).CopyTo(
                scaled[i..]
            );
        }

        for (; i < columns.Length; i++)
        {
            scaled[i] = (row[columns[i]] - offsets[i]) * factors[i];
        }
    }

    public LabelledRows Apply(LabelledRows rows) => rows.Map(Columns.Length, Apply);

    public void Validate(int width)
    {
        Require.Indices(Columns, width, "columns");
        Require.That(Columns.Length <= width, "'columns' lists more features than the pipeline has.");
        Require.Numbers(Offsets, Columns.Length, "offsets");
        Require.Numbers(Factors, Columns.Length, "factors");
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double[], double[]) MinimaAndRanges(LabelledRows rows)
    {
        double[] minima = rows[0].ToArray(),
            maxima = rows[0].ToArray();
        for (int row = 1; row < rows.Count; row++)
        {
            ReadOnlySpan<double> values = rows[row];
            int column = 0;
            for (; column <= values.Length - Vector<double>.Count; column += Vector<double>.Count)
            {
                Vector
                    .MinNative(new Vector<double>(minima, column), Vector.Create(values[column..]))
                    .CopyTo(minima, column);
                Vector
                    .MaxNative(new Vector<double>(maxima, column), Vector.Create(values[column..]))
                    .CopyTo(maxima, column);
            }

            for (; column < values.Length; column++)
            {
                minima[column] = double.MinNative(minima[column], values[column]);
                maxima[column] = double.MaxNative(maxima[column], values[column]);
            }
        }

        return (minima, [.. maxima.Select((maximum, column) => maximum - minima[column])]);
    }

    private static (double[], double[]) MeansAndDeviations(LabelledRows rows)
    {
        var moments = ColumnMoments.Of(rows, rows.IndicesOf(_ => true));
        return (moments.Means, Array.ConvertAll(moments.SquaredDeviations, sum => Math.Sqrt(sum / rows.Count)));
    }
}

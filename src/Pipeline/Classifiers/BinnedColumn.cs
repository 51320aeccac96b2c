using EmgHil.Pipeline.Training;

namespace EmgHil.Pipeline.Classifiers;

/// <summary>A feature's values as at most 256 ordered bins of about equal counts, so that a tree sorts by counting. Fewer values get a bin each.</summary>
/// <param name="Bins">Each row's bin.</param>
/// <param name="Least">The least value in each bin.</param>
/// <param name="Most">The largest value in each bin.</param>
internal sealed record BinnedColumn(byte[] Bins, float[] Least, float[] Most)
{
    public const int MostBins = 256;

    public static BinnedColumn[] AllOf(LabelledRows rows) => InParallel.Map(rows.Width, column => Of(rows, column));

    /// <summary>A threshold halfway between two bins that have no row of the node between them.</summary>
    public float Between(int lowBin, int highBin)
    {
        float middle = Most[lowBin] / 2 + Least[highBin] / 2;
        return middle < Least[highBin] ? middle : Most[lowBin];
    }

    private static BinnedColumn Of(LabelledRows rows, int column)
    {
        float[] values = new float[rows.Count];
        int[] order = new int[rows.Count];
        for (int row = 0; row < values.Length; row++)
        {
            values[row] = (float)Math.Clamp(rows[row][column], float.MinValue, float.MaxValue);
            order[row] = row;
        }

        Array.Sort(values, order);
        int distinct = 1;
        for (int i = 1; i < values.Length; i++)
        {
            distinct += values[i] > values[i - 1] ? 1 : 0;
        }

        var binned = new BinnedColumn(new byte[values.Length], new float[MostBins], new float[MostBins]);
        for (int i = 0, bin = -1; i < values.Length; i++)
        {
            if (
                i == 0
                || (values[i] > values[i - 1] && (distinct <= MostBins || (long)i * MostBins / values.Length > bin))
            )
            {
                binned.Least[++bin] = values[i];
            }

            binned.Bins[order[i]] = (byte)bin;
            binned.Most[bin] = values[i];
        }

        return binned;
    }
}

using EmgHil.Pipeline.Statistics;
using EmgHil.Pipeline.Training;

namespace EmgHil.Pipeline.Selection;

/// <summary>CSF: keeps the features that best tell apart each pair of classes, by a one-way ANOVA.</summary>
internal static class ClassDependentSelection
{
    private const double Significance = 0.001;

    /// <summary>The union of each pair's best columns, rising. When no column is significant, the best one alone: a classifier needs an input.</summary>
    public static int[] Select(LabelledRows rows, int perPair)
    {
        ColumnMoments[] classes =
        [
            .. rows.IndicesByClass()
                .Where(members => members.Length > 0)
                .Select(members => ColumnMoments.Of(rows, members)),
        ];
        List<(int Column, FTest Test)> leaders = [];
        for (int low = 0; low < classes.Length; low++)
        {
            for (int high = low + 1; high < classes.Length; high++)
            {
                // The columns of a pair share their degrees of freedom, so F ranks them as p does, even where p underflows.
                // Single precision lets features that are multiples of each other tie, and a tie goes to the first.
                ColumnMoments[] pair = [classes[low], classes[high]];
                leaders.AddRange(
                    Enumerable
                        .Range(0, rows.Width)
                        .Select(column => (column, Test: TestOf(pair, column)))
                        .OrderByDescending(x => (float)x.Test.F)
                        .Take(perPair)
                );
            }
        }

        int[] significant =
        [
            .. leaders.Where(leader => leader.Test.P < Significance).Select(leader => leader.Column).Distinct().Order(),
        ];
        return significant.Length > 0 ? significant : [leaders.MaxBy(leader => leader.Test.F).Column];
    }

    private static FTest TestOf(ColumnMoments[] classes, int column) =>
        Anova.OneWay(
            Array.ConvertAll(classes, moments => new GroupSummary(
                moments.Count,
                moments.Means[column],
                moments.SquaredDeviations[column]
            ))
        );
}

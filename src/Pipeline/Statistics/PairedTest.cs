using EmgHil.Pipeline.Training;

namespace EmgHil.Pipeline.Statistics;

/// <summary>A paired t-test.</summary>
/// <param name="MeanDifference">The first condition less the second.</param>
/// <param name="T">The statistic, with one degree of freedom fewer than there are pairs.</param>
/// <param name="P">The two-sided chance of so large a difference.</param>
public readonly record struct PairedTest(double MeanDifference, double T, double P)
{
    /// <summary>Compares two conditions that were measured on the same subjects, in the same order.</summary>
    public static PairedTest Of(IReadOnlyList<double> first, IReadOnlyList<double> second)
    {
        Require.That(
            first.Count == second.Count && first.Count > 1,
            "a paired test needs at least two complete pairs."
        );
        (int count, double mean, double squares) = GroupSummary.Of([.. first.Zip(second, (a, b) => a - b)]);
        var test = FTest.Of(count * mean * mean, 1, squares, count - 1, GroupSummary.Of(first).Rounding);
        return new(mean, Math.CopySign(Math.Sqrt(test.F), mean), test.P);
    }
}

using EmgHil.Pipeline.Training;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace EmgHil.Pipeline.Statistics;

/// <summary>Two conditions compared after a repeated-measures ANOVA.</summary>
/// <param name="First">The index of one condition.</param>
/// <param name="Second">That of a later one.</param>
/// <param name="Test">Their paired t-test, with p multiplied by the number of comparisons (Bonferroni).</param>
public readonly record struct PairwiseComparison(int First, int Second, PairedTest Test);

/// <summary>A one-way ANOVA in which every subject is measured under every condition.</summary>
/// <param name="Test">The effect of the condition, if sphericity holds.</param>
/// <param name="MauchlyW">Mauchly's statistic; NaN with fewer subjects than conditions.</param>
/// <param name="SphericityP">Its p, by the chi-squared approximation. A small one means that sphericity fails.</param>
/// <param name="Epsilon">The Greenhouse-Geisser factor on the degrees of freedom.</param>
/// <param name="Comparisons">Every pair of conditions.</param>
public sealed record RepeatedMeasures(
    FTest Test,
    double MauchlyW,
    double SphericityP,
    double Epsilon,
    IReadOnlyList<PairwiseComparison> Comparisons
)
{
    /// <summary>The test with Greenhouse-Geisser degrees of freedom, which holds without sphericity.</summary>
    public FTest Corrected => new(Test.F, Test.EffectFreedom * Epsilon, Test.ErrorFreedom * Epsilon);

    /// <param name="conditions">For each condition, the value of every subject, in the same order.</param>
    public static RepeatedMeasures Of(IReadOnlyList<IReadOnlyList<double>> conditions)
    {
        Require.That(
            conditions.Count > 1
                && conditions[0].Count > 1
                && conditions.All(values => values.Count == conditions[0].Count),
            "a repeated-measures ANOVA needs at least two subjects, each measured under the same two or more conditions."
        );
        int subjects = conditions[0].Count;
        int freedom = conditions.Count - 1;

        // Orthonormal Helmert contrasts take out each subject's own level.
        Matrix<double> contrasts = CreateMatrix.Dense(subjects, freedom, (subject, c) =>
            (conditions.Take(c + 1).Sum(values => values[subject]) - (c + 1) * conditions[c + 1][subject])
            / Math.Sqrt((c + 1.0) * (c + 2))
        );
        Vector<double> means = contrasts.ColumnSums() / subjects;
        Matrix<double> centred = contrasts.MapIndexed((_, c, value) => value - means[c], Zeros.Include),
            scatter = centred.TransposeThisAndMultiply(centred);
        double error = scatter.Trace(),
            rounding = GroupSummary.Of(conditions[0]).Rounding;
        var test = FTest.Of(subjects * means.DotProduct(means), freedom, error, freedom * (subjects - 1), rounding);
        double epsilon = error > rounding ? error * error / (freedom * (scatter * scatter).Trace()) : 1;
        double w =
            freedom == 1 ? 1
            : subjects > freedom && error > rounding ? Math.Clamp((scatter * (freedom / error)).Determinant(), 0, 1)
            : double.NaN;
        return new(test, w, MauchlyP(w, subjects, freedom), epsilon, Compare(conditions));
    }

    private static double MauchlyP(double w, int subjects, int freedom)
    {
        if (w is double.NaN or 0 or 1)
        {
            return w;
        }

        double chiSquared = -(subjects - 1 - (2.0 * freedom * freedom + freedom + 2) / (6 * freedom)) * Math.Log(w);
        return SpecialFunctions.GammaUpperRegularized((freedom * (freedom + 1) / 2 - 1) / 2.0, chiSquared / 2);
    }

    private static PairwiseComparison[] Compare(IReadOnlyList<IReadOnlyList<double>> conditions) =>
        [
            .. from first in Enumerable.Range(0, conditions.Count)
            from second in Enumerable.Range(first + 1, conditions.Count - first - 1)
            let test = PairedTest.Of(conditions[first], conditions[second])
            select new PairwiseComparison(
                first,
                second,
                test with
                {
                    P = Math.Min(1, test.P * conditions.Count * (conditions.Count - 1) / 2),
                }
            ),
        ];
}

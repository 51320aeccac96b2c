using EmgHil.Pipeline.Evaluation;
using EmgHil.Pipeline.Statistics;
using EmgHil.Pipeline.Training;

namespace EmgHil.UnitTests.Pipeline.Learning;

/// <summary>Expected values are the oracle's, or were computed with NumPy and SciPy from the textbook formulas.</summary>
internal sealed class StatisticsTests
{
    private static readonly double[][] Conditions =
    [
        [45, 42, 36, 39, 51, 44],
        [50, 42, 41, 35, 55, 49],
        [55, 45, 43, 40, 59, 56],
    ];

    [Test]
    public void One_way_anova_matches_the_oracle([Range(0, 3)] int column)
    {
        LabelledRows rows = Examples.Oracle();
        FTest test = Anova.OneWay([
            .. rows.IndicesByClass().Select(members => Array.ConvertAll(members, row => rows[row][column])),
        ]);
        string[] expected = File.ReadLines(Repository.PathOf("golden/oracle/anova.csv"))
            .ElementAt(column + 1)
            .Split(',');
        Assert.That(new[] { test.F, test.P }, Is.EqualTo(expected[1..].Select(double.Parse)).Within(1e-6).Percent);
    }

    [Test]
    public void Repeated_measures_with_sphericity_and_bonferroni()
    {
        var anova = RepeatedMeasures.Of(Conditions);
        double[] found =
        [
            anova.Test.F,
            anova.Test.P,
            anova.MauchlyW,
            anova.SphericityP,
            anova.Epsilon,
            anova.Corrected.P,
            anova.Comparisons[1].Test.P,
        ];
        double[] expected =
        [
            12.5339805825,
            0.00188559064703,
            0.433533792063,
            0.187951548861,
            0.638379554524,
            0.00898521528478,
            3 * 0.0101557085757,
        ];
        Assert.That(found, Is.EqualTo(expected).Within(1e-6).Percent);
    }

    [Test]
    public void Sphericity_is_unknown_with_fewer_subjects_than_conditions() =>
        Assert.That(RepeatedMeasures.Of([.. Conditions.Select(values => values[..2])]).SphericityP, Is.NaN);

    [Test]
    public void Paired_t_test()
    {
        var test = PairedTest.Of(Conditions[0], Conditions[1]);
        Assert.That(
            new[] { test.MeanDifference, test.T, test.P },
            Is.EqualTo(new[] { -2.5, -1.64251079954, 0.161406440259 }).Within(1e-9)
        );
        Assert.That(PairedTest.Of([0.1 + 0.2, 0.1 + 0.2], [0.3, 0.3]).P, Is.EqualTo(1), "rounding is no difference");
    }

    [Test]
    public void Multi_factor_anova_shares_out_the_variance()
    {
        double[] values = [.. Conditions.SelectMany(condition => condition)];
        string[] condition = [.. values.Select((_, i) => $"{i / 6}")],
            subject = [.. values.Select((_, i) => $"{i % 6}")];
        IReadOnlyList<FactorEffect> effects = Anova.MultiFactor(values, [condition, subject]);
        Assert.That(
            effects.Select(effect => effect.VarianceShare),
            Is.EqualTo(new[] { 0.167000840825, 0.766379923679 }).Within(1e-9)
        );
        Assert.That(
            effects.Select(effect => effect.Test.F),
            Is.EqualTo(new[] { 12.5339805825, 23.0077669903 }).Within(1e-8)
        );
        Assert.That(
            () => Anova.MultiFactor(values[1..], [condition[1..], subject[1..]]),
            Throws.ArgumentException.With.Message.Contains("balanced")
        );
    }

    [Test]
    public void Metrics_of_a_table_worked_by_hand()
    {
        var confusion = new ConfusionMatrix(2);
        confusion.Add(0, 0, 20);
        confusion.Add(0, 1, 5);
        confusion.Add(1, 0, 10);
        confusion.Add(1, 1, 15);
        double[] found =
        [
            confusion.Accuracy,
            confusion.Kappa,
            confusion.CorrectToWrong,
            confusion.Sensitivity(0),
            confusion.Specificity(0),
            confusion.F1(0),
        ];
        Assert.That(found, Is.EqualTo(new[] { 0.7, 0.4, 35 / 15.0, 0.8, 0.6, 40 / 55.0 }).Within(1e-12));
        Assert.That(new ConfusionMatrix(2).Accuracy, Is.NaN);
    }
}

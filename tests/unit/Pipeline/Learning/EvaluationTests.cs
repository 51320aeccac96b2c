using EmgHil.Pipeline.Evaluation;
using EmgHil.Pipeline.Selection;
using EmgHil.Pipeline.Training;

namespace EmgHil.UnitTests.Pipeline.Learning;

internal sealed class EvaluationTests
{
    // Every recording has a look of its own that says nothing about its class.
    private static readonly LabelledRows Unlearnable = Examples.Trials(24, 3, 10, (_, random) =>
    {
        double[] look = [.. Enumerable.Range(0, 40).Select(_ => random.Signed())];
        return () => Array.ConvertAll(look, value => value + random.Signed() / 10);
    });

    [TestCase(FoldScheme.Trials, 24, 30)]
    [TestCase(FoldScheme.Sessions, 12, 60)]
    [TestCase(FoldScheme.Subjects, 6, 120)]
    [TestCase(FoldScheme.EarlyLate, 1, 144)]
    [TestCase(FoldScheme.Shuffled, 10, 72)]
    [TestCase(FoldScheme.ShuffledTwoToTen, 54, 360)]
    [TestCase(FoldScheme.Shuffled5050, 1, 360)]
    [TestCase(FoldScheme.Shuffled503020, 1, 144)]
    public void Every_row_has_one_role_in_a_fold(FoldScheme scheme, int foldCount, int firstTestCount)
    {
        Fold[] folds = [.. new Protocol(scheme).Split(Unlearnable).SelectMany(round => round)];
        Assert.That((folds.Length, folds[0].Test.Length), Is.EqualTo((foldCount, firstTestCount)));
        Assert.That(
            folds.All(fold =>
                fold.Train.Concat(fold.Test)
                    .Concat(fold.Validation ?? [])
                    .Order()
                    .SequenceEqual(Enumerable.Range(0, 720))
            )
        );
        bool sharesRecordings = folds.Any(fold =>
            fold.Train.Select(row => row / 10).Intersect(fold.Test.Select(row => row / 10)).Any()
        );
        Assert.That(sharesRecordings, Is.EqualTo(scheme >= FoldScheme.EarlyLate));
    }

    [Test]
    public void The_late_windows_are_the_ones_tested() =>
        Assert.That(
            new Protocol(FoldScheme.EarlyLate).Split(Unlearnable)[0][0].Test[..4],
            Is.EqualTo(new[] { 8, 9, 18, 19 })
        );

    [Test]
    public void Nothing_leaks_through_selection_or_tuning([Values("lda", "svm", "knn", "tree")] string name)
    {
        var settings = new ClassifierSettings(name) { SelectPerPair = 3, Tune = true };

        // Chance is a third, with a standard error of 5.6 points over 72 recordings.
        Assert.That(CrossValidation.Run(Unlearnable, settings, new() { Folds = 4 }).Accuracy, Is.LessThan(0.45));
    }

    [Test]
    public void LDA_from_sums_shared_between_folds_decides_as_if_trained_on_each_alone(
        [Values(FoldScheme.Trials, FoldScheme.Shuffled)] FoldScheme scheme
    )
    {
        // Trials differ in their means and sizes; the last columns are constant, a multiple of the first, and far from 0.
        LabelledRows whole = Examples.Trials(5, 3, 40, (label, random) =>
        {
            double[] look =
            [
                .. Enumerable.Range(0, 9).Select(column => (column == label ? 1 : 0) + random.Signed() / 2),
            ];
            return () =>
                Array.ConvertAll(look, value => value + random.Signed()) is var row
                    ? [.. row, 0.1, 3e6 * row[0], 1e6 + row[1] * row[2]]
                    : [];
        });
        LabelledRows rows = whole.Subset(whole.IndicesOf(row => row is >= 40 and not (> 130 and < 160)));
        Fold[] folds = new Protocol(scheme).Split(rows)[0];

        SharedScatter shared = SharedScatter.For(rows, folds, new("lda"))!;

        foreach ((int index, Fold fold) in folds.Index())
        {
            var learnt = shared.TrainWithout(index);
            Assert.That(
                Enumerable.Range(0, rows.Count).Select(row => learnt.Predict(rows[row])),
                Is.EqualTo(TrainedClassifier.Train(rows.Subset(fold.Train), new("lda")).Decisions(rows))
            );
        }
    }

    [Test]
    public void LDA_is_as_accurate_in_any_unit([Values(1e-200, 1e-20, 1e200)] double unit)
    {
        static IReadOnlyList<double> Accuracies(double unit) =>
            CrossValidation
                .Run(
                    Examples.Trials(4, 2, 30, (label, random) =>
                        () => [unit * (label + random.Signed()), unit * random.Signed()]
                    ),
                    new("lda")
                )
                .FoldAccuracies;

        Assert.That(Accuracies(unit), Is.EqualTo(Accuracies(1)).And.All.GreaterThan(0.6));
    }

    [Test]
    public void Shuffled_windows_flatter_even_what_cannot_be_learnt() =>
        Assert.That(
            CrossValidation.Run(Unlearnable, new("knn") { Neighbours = 3 }, new(FoldScheme.Shuffled)).Accuracy,
            Is.GreaterThan(0.95)
        );

    [Test]
    public void Selection_keeps_the_feature_that_parts_each_pair_and_no_noise()
    {
        double[][] means =
        [
            [0, 0, 0, 0],
            [0, 9, 0, 4],
            [0, 4, 0, 12],
        ];
        LabelledRows rows = Examples.Trials(2, 3, 20, (label, random) =>
            () => Array.ConvertAll(means[label], mean => mean + random.Signed())
        );
        Assert.That(ClassDependentSelection.Select(rows, 4), Is.EqualTo(new[] { 1, 3 }));
        Assert.That(
            ClassDependentSelection.Select(rows.Subset(rows.IndicesOf(row => rows.Labels[row] < 2)), 1),
            Is.EqualTo(new[] { 1 })
        );
    }

    [Test]
    public void Tuning_finds_the_narrow_kernel_that_stripes_need()
    {
        LabelledRows rows = Examples.Trials(4, 2, 40, (label, random) =>
            () => [2 * random.Below(4) + label + random.Signed() / 4]
        );
        Assert.That(CrossValidation.Run(rows, new("svm")).Accuracy, Is.LessThan(0.8));
        Assert.That(CrossValidation.Run(rows, new("svm") { Tune = true }).Accuracy, Is.GreaterThan(0.95));
    }

    [Test]
    public void Variation_between_sessions_is_deviation_over_mean()
    {
        // Session 0 is all right; in session 1, one row of four looks like the other class.
        double[] values = [0, 0, 9, 9, 0, 0, 9, 9, 0, 0, 9, 0.5];
        var rows = new LabelledRows(
            values.Select(value => new ReadOnlyMemory<double>([value])),
            values.Select((_, i) => i / 2 % 2),
            values.Select((_, i) => new RowOrigin(i / 2, i / 4, i / 8))
        );
        Assert.That(
            CrossValidation.Run(rows, new("knn") { Neighbours = 1 }).SessionVariation,
            Is.EqualTo(0.25 / Math.Sqrt(2) / 0.875).Within(1e-12)
        );
    }

    [Test]
    public void Refuses_folds_that_cannot_be_made()
    {
        Assert.That(
            () => new Protocol().Split(Unlearnable.Where(origin => origin.Trial == 0)),
            Throws.ArgumentException.With.Message.Contains("only one trial")
        );
        Assert.That(
            () => new Protocol(FoldScheme.Shuffled) { Vote = 3 }.Split(Unlearnable),
            Throws.ArgumentException.With.Message.Contains("successive")
        );
    }
}

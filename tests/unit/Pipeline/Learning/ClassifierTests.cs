using EmgHil.Pipeline.Classifiers;
using EmgHil.Pipeline.Evaluation;
using EmgHil.Pipeline.Training;

namespace EmgHil.UnitTests.Pipeline.Learning;

internal sealed class ClassifierTests
{
    private static readonly LabelledRows Train = Examples.Oracle("train"),
        Test = Examples.Oracle("test");

    private static IReadOnlyList<string> Names => ClassifierSettings.Names;

    [TestCase("lda", "lda", 1)]
    [TestCase("qda", "qda", 1)]
    [TestCase("knn", "knn10", 1)]
    [TestCase("svm", "svm", 0.99)]
    public void Decides_as_scikit_learn_does(string name, string column, double leastAgreement)
    {
        var classifier = TrainedClassifier.Train(Train, new(name) { Scaling = FeatureScaling.None, Gamma = 0.25 });
        Assert.That(
            Examples.Agreement(classifier.Decisions(Examples.Oracle()), Examples.OracleColumn(column)),
            Is.AtLeast(leastAgreement)
        );
    }

    [Test]
    public void A_tree_of_four_splits_is_scikit_learns()
    {
        // DecisionTreeClassifier(max_leaf_nodes=5) on the same rows.
        const string Expected =
            "012012012011100012012010010012012012002010002010012012012010012202012000010010012010012010010012112010012012012012212010";
        Assert.That(
            string.Concat(TrainedClassifier.Train(Train, new("tree") { MaxSplits = 4 }).Decisions(Test)),
            Is.EqualTo(Expected)
        );
    }

    // scikit-learn's classifiers get 87 to 92 % of these rows right; a single full tree is known to do worse.
    [TestCase("forest", 0.85)]
    [TestCase("mlp", 0.85)]
    [TestCase("tree", 0.75)]
    [TestCase("random-tree", 0.75)]
    public void Generalises(string name, double leastAccuracy) =>
        Assert.That(
            Examples.Agreement(TrainedClassifier.Train(Train, new(name)).Decisions(Test), Test.Labels),
            Is.AtLeast(leastAccuracy)
        );

    [Test]
    public void Learns_a_ring_round_a_disc(
        [Values("qda", "svm", "knn", "tree", "random-tree", "forest", "mlp")] string name
    )
    {
        LabelledRows rows = Examples.Trials(2, 2, 300, (label, random) => () =>
            {
                double radius = 0.5 + 2 * label + random.Signed() / 2,
                    angle = random.Signed() * Math.PI;
                return [radius * Math.Cos(angle), radius * Math.Sin(angle)];
            });
        Assert.That(CrossValidation.Run(rows, new(name) { Trees = 5 }).Accuracy, Is.GreaterThan(0.95));
    }

    [Test]
    public void Dependent_and_constant_features_change_no_decision(
        [Values("lda", "qda")] string name,
        [Values] FeatureScaling scaling
    )
    {
        static LabelledRows Singular(LabelledRows rows) =>
            rows.Map(9, (row, wide) =>
                ((double[])[.. row, 250 * row[0], row[1] + row[2], 7, 0, 1e6 * row[3]]).CopyTo(wide)
            );
        int[] decisions = TrainedClassifier
            .Train(Singular(Train), new(name) { Scaling = scaling, Ridge = 1e-8 })
            .Decisions(Singular(Test));
        Assert.That(decisions, Is.EqualTo(Examples.OracleColumn(name, "test")));
    }

    [TestCaseSource(nameof(Names))]
    public void Copes_with_fewer_rows_than_features(string name)
    {
        LabelledRows rows = Examples.Trials(4, 2, 3, (label, random) =>
            () => [.. Enumerable.Range(0, 37).Select(_ => 9 * label + random.Signed())]
        );
        Assert.That(CrossValidation.Run(rows, new(name) { Trees = 5 }).Accuracy, Is.EqualTo(1));
    }

    [TestCaseSource(nameof(Names))]
    public void Flat_rows_give_the_commonest_class(string name)
    {
        var rows = new LabelledRows(
            Enumerable.Repeat(new ReadOnlyMemory<double>([0, 0.1]), 9),
            [2, 5, 5, 5, 2, 5, 5, 5, 5]
        );
        Assert.That(TrainedClassifier.Train(rows, new(name)).Predict([0, 0.1]), Is.EqualTo(5));
    }

    [TestCaseSource(nameof(Names))]
    public void A_decision_allocates_nothing(string name)
    {
        var classifier = TrainedClassifier.Train(Train, new(name) { Trees = 5 });
        var vote = new MajorityVote(3);
        vote.Add(classifier.Predict(Test[0]));
        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int row = 0; row < Test.Count; row++)
        {
            vote.Add(classifier.Predict(Test[row]));
        }

        Assert.That(GC.GetAllocatedBytesForCurrentThread() - before, Is.Zero);
    }

    [Test]
    public void The_seed_alone_decides([Values("random-tree", "forest", "mlp")] string name)
    {
        LabelledRows probes = Examples.Trials(1, 1, 2000, (_, random) =>
            () => [.. Enumerable.Range(0, 4).Select(_ => 5 * random.Signed())]
        );
        int[] Decisions(long seed) =>
            TrainedClassifier.Train(Train, new(name) { Seed = seed, Trees = 3 }).Decisions(probes);

        // Inside a parallel job, training keeps to one thread.
        int[][] onOneThread = InParallel.Map(2, seed => Decisions(seed));
        Assert.That(Decisions(0), Is.EqualTo(onOneThread[0]).And.Not.EqualTo(onOneThread[1]));
    }

    [Test]
    public void A_vote_hides_a_stray_decision_and_a_tie_goes_to_the_latest()
    {
        var vote = new MajorityVote(3);
        Assert.That(
            Array.ConvertAll([0, 1, 0, 0, 2, 0, 1, 1, 2], vote.Add),
            Is.EqualTo(new[] { 0, 1, 0, 0, 0, 0, 1, 1, 1 })
        );
        vote.Reset();
        Assert.That(vote.Add(0), Is.Zero);
    }

    [Test]
    public void Refuses_what_cannot_be_learnt()
    {
        Assert.That(
            () => TrainedClassifier.Train(Train.Subset(Train.IndicesByClass()[1]), new()),
            Throws.ArgumentException.With.Message.Contains("same label")
        );
        Assert.That(
            () => TrainedClassifier.Train(Train, new("ida")),
            Throws.ArgumentException.With.Message.Contains("lda")
        );
        Assert.That(
            () => TrainedClassifier.Train(Train, new() { Cost = double.NaN }),
            Throws.ArgumentException.With.Message.Contains("cost")
        );
        Assert.That(
            () => new LabelledRows([new[] { double.NaN }], [0]),
            Throws.ArgumentException.With.Message.Contains("NaN")
        );
    }
}

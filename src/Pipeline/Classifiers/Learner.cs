using EmgHil.Pipeline.Training;

namespace EmgHil.Pipeline.Classifiers;

/// <summary>A classifier as users name it: how to train it on scaled rows in which every class occurs, and what tuning may try.</summary>
internal sealed record Learner(
    string Name,
    Func<LabelledRows, ClassifierSettings, Classifier> Train,
    Func<ClassifierSettings, LabelledRows, IEnumerable<Candidate>> Candidates
)
{
    public static readonly Learner[] All =
    [
        new("lda", LinearDiscriminant.Train, Ridges),
        new("qda", QuadraticDiscriminant.Train, Ridges),
        new("svm", SupportVectorMachine.Train, CostsAndGammas),
        new("knn", NearestNeighbours.Train, (settings, _) =>
            Along([1, 3, 5, 10, 20, 40], count => settings with { Neighbours = count })
        ),
        new("tree", TreeGrower.TrainTree, TreeSizes),
        new("random-tree", TreeGrower.TrainRandomTree, TreeSizes),
        new("forest", TreeGrower.TrainForest, TreeSizes),
        new("mlp", NeuralNet.Train, (settings, _) =>
            Along([8, 16, 32, 64], count => settings with { HiddenUnits = count })
        ),
    ];

    public static Learner Named(string name) => All.First(learner => learner.Name == name);

    private static IEnumerable<Candidate> Ridges(ClassifierSettings settings, LabelledRows rows) =>
        Along([1e-8, 1e-5, 1e-3, 1e-2, 1e-1, 1], ridge => settings with { Ridge = ridge });

    private static IEnumerable<Candidate> TreeSizes(ClassifierSettings settings, LabelledRows rows) =>
        Along<int?>([10, 30, 100, 300, null], splits => settings with { MaxSplits = splits });

    private static IEnumerable<Candidate> CostsAndGammas(ClassifierSettings settings, LabelledRows rows)
    {
        double usual = SupportVectorMachine.UsualGamma(ColumnScaler.Fit(rows, settings.Scaling).Apply(rows));
        return from first in Along([0.1, 1, 10, 100, 1000], cost => settings with { Cost = cost })
            from second in Along([0.03, 0.1, 0.3, 1, 3, 10], factor =>
                first.Settings with
                {
                    Gamma = Math.Min(usual * factor, 1e9),
                }
            )
            select new Candidate(second.Settings, [.. first.Place, .. second.Place]);
    }

    private static IEnumerable<Candidate> Along<T>(T[] values, Func<T, ClassifierSettings> set) =>
        values.Select((value, index) => new Candidate(set(value), index / (values.Length - 1.0)));
}

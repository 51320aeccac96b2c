using EmgHil.Pipeline.Classifiers;
using EmgHil.Pipeline.Statistics;
using EmgHil.Pipeline.Training;

namespace EmgHil.Pipeline.Evaluation;

/// <summary>How well a classifier does on rows that it did not train on. Selection, scaling and tuning are redone inside every fold.</summary>
public sealed class CrossValidation
{
    private CrossValidation(
        LabelledRows rows,
        Fold[][] rounds,
        ClassifierSettings settings,
        int vote,
        Action<double>? foldDone
    )
    {
        Fold[] folds = [.. rounds.SelectMany(round => round)];
        SharedScatter? shared = rounds.Length == 1 ? SharedScatter.For(rows, folds, settings) : null;
        int[][] decisions = InParallel.Map(folds.Length, fold =>
        {
            Func<ReadOnlySpan<double>, int> predict = shared is null
                ? Train(rows, folds[fold], settings).Predict
                : shared.TrainWithout(fold).Predict;
            int[] decided = Decide(rows, folds[fold], predict, new MajorityVote(vote));
            foldDone?.Invoke(1.0 / folds.Length);
            return decided;
        });

        Confusion = new ConfusionMatrix(rows.ClassCount);
        SortedDictionary<int, ConfusionMatrix> sessions = [];
        double[] accuracies = new double[folds.Length];
        for (int fold = 0; fold < folds.Length; fold++)
        {
            int[] test = folds[fold].Test;
            for (int i = 0; i < test.Length; i++)
            {
                int truth = rows.Labels[test[i]];
                int chosen = decisions[fold][i];
                int session = rows.Origins[test[i]].Session;
                Confusion.Add(truth, chosen);
                (sessions.GetValueOrDefault(session) ?? (sessions[session] = new(rows.ClassCount))).Add(truth, chosen);
                accuracies[fold] += truth == chosen ? 1 : 0;
            }

            accuracies[fold] /= test.Length;
        }

        FoldAccuracies = accuracies;
        Accuracy = rounds.Average(round => round.Average(fold => accuracies[Array.IndexOf(folds, fold)]));
        double[] bySession = [.. sessions.Values.Select(session => session.Accuracy)];
        SessionVariation = DeviationOf(bySession) / bySession.Average();
    }

    /// <summary>The mean over folds of the share of right decisions.</summary>
    public double Accuracy { get; }

    /// <summary>The sample standard deviation of accuracy over folds; NaN for a single fold.</summary>
    public double AccuracyDeviation => DeviationOf(FoldAccuracies);

    /// <summary>The accuracy of each fold.</summary>
    public IReadOnlyList<double> FoldAccuracies { get; }

    /// <summary>The decisions of all folds together.</summary>
    public ConfusionMatrix Confusion { get; }

    /// <summary>The coefficient of variation of accuracy between sessions; NaN for a single session.</summary>
    public double SessionVariation { get; }

    /// <summary>Trains and tests on every fold, using all cores. The result does not depend on their number.</summary>
    /// <param name="rows">All rows.</param>
    /// <param name="settings">What to train.</param>
    /// <param name="protocol">How to test; by default, on whole trials.</param>
    /// <param name="foldDone">Told of each fold's share of the work as it ends, on any thread.</param>
    /// <exception cref="ArgumentException">A setting is out of range, or the rows cannot be divided so.</exception>
    public static CrossValidation Run(
        LabelledRows rows,
        ClassifierSettings settings,
        Protocol? protocol = null,
        Action<double>? foldDone = null
    )
    {
        protocol ??= new();
        settings.Validate();
        return new(rows, protocol.Split(rows), settings, protocol.Vote, foldDone);
    }

    internal static CrossValidation RunOn(LabelledRows rows, Fold[] folds, ClassifierSettings settings) =>
        new(rows, [folds], settings, 1, null);

    internal static double DeviationOf(IReadOnlyList<double> values) =>
        values.Count > 1 ? Math.Sqrt(GroupSummary.Of(values).SquaredDeviations / (values.Count - 1)) : double.NaN;

    private static TrainedClassifier Train(LabelledRows rows, Fold fold, ClassifierSettings settings)
    {
        LabelledRows training = rows.Subset(fold.Train);
        if (settings.Tune && fold.Validation is { } validation)
        {
            Fold inner = new(
                [.. Enumerable.Range(0, training.Count)],
                [.. Enumerable.Range(training.Count, validation.Length)]
            );
            settings = Tuner.Choose(rows.Subset([.. fold.Train, .. validation]), settings, [inner]);
        }

        return TrainedClassifier.Train(training, settings);
    }

    private static int[] Decide(
        LabelledRows rows,
        Fold fold,
        Func<ReadOnlySpan<double>, int> predict,
        MajorityVote vote
    )
    {
        int[] decisions = new int[fold.Test.Length];
        for (int i = 0; i < decisions.Length; i++)
        {
            if (i > 0 && rows.Origins[fold.Test[i]].Recording != rows.Origins[fold.Test[i - 1]].Recording)
            {
                vote.Reset();
            }

            decisions[i] = vote.Add(predict(rows[fold.Test[i]]));
        }

        return decisions;
    }
}

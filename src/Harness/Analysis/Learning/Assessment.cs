using EmgHil.Pipeline.Evaluation;
using EmgHil.Pipeline.Training;

namespace EmgHil.Harness.Analysis.Learning;

/// <summary>One subject's cross-validation, or that of all together when whole subjects are held out.</summary>
internal sealed record SubjectResult(string Name, int Windows, CrossValidation Result);

/// <summary>A classifier cross-validated on each subject.</summary>
internal sealed record Assessment(IReadOnlyList<SubjectResult> Subjects)
{
    public double[] Accuracies => [.. Subjects.Select(subject => subject.Result.Accuracy)];

    /// <summary>Every subject counts the same, however many windows it has.</summary>
    public double Accuracy => Accuracies.Average();

    /// <summary>Over subjects, or over folds when there is only one.</summary>
    public double Deviation =>
        Subjects is [var only] ? only.Result.AccuracyDeviation : CrossValidation.DeviationOf(Accuracies);

    public ConfusionMatrix Confusion => ConfusionMatrix.Sum([.. Subjects.Select(subject => subject.Result.Confusion)]);

    /// <param name="windows">The rows of all subjects.</param>
    /// <param name="settings">What to train.</param>
    /// <param name="protocol">How to test.</param>
    /// <param name="meter">Is given work that adds up to 1.</param>
    public static Assessment Of(
        LabelledWindows windows,
        ClassifierSettings settings,
        Protocol protocol,
        WorkMeter? meter
    )
    {
        bool together = protocol.Scheme == FoldScheme.Subjects;
        string[] names = together ? ["all"] : windows.Subjects;
        return new([
            .. names.Select(
                (name, subject) =>
                {
                    LabelledRows rows = together ? windows.Rows : windows.RowsOf(subject);
                    CrossValidation Run() =>
                        CrossValidation.Run(rows, settings, protocol, share => meter?.Add(share / names.Length));
                    return new SubjectResult(
                        name,
                        rows.Count,
                        Explained.At(windows.Place, Run, together ? "" : $"subject {name}: ")
                    );
                }
            ),
        ]);
    }

    /// <summary>Null unless so many classifiers are about to be trained that the user should know of a quicker way.</summary>
    public static string? AdviceOnFolds(LabelledWindows windows, ClassifierSettings settings, Protocol protocol)
    {
        const int ManyFolds = 50;
        if (protocol is not { Scheme: FoldScheme.Trials, Folds: null })
        {
            return null;
        }

        int folds = windows
            .Rows.Origins.Select(origin => (origin.Subject, origin.Session, origin.Trial))
            .Distinct()
            .CountBy(trial => trial.Subject)
            .Max(subject => subject.Value);
        return folds <= ManyFolds
            ? null
            : $"holding out each of {folds} trials in turn trains the {settings.Name} {folds} times. --fold-count 10 still holds out whole trials, in about 1/{folds / 10} of the time.";
    }

    /// <summary>Names each class that some fold tests without having trained on it.</summary>
    public static IEnumerable<string> Warnings(LabelledWindows windows, Protocol protocol)
    {
        bool together = protocol.Scheme == FoldScheme.Subjects;
        (int, int) GroupOf(RowOrigin origin) =>
            together ? (origin.Subject, 0) : (origin.Session, protocol.Scheme == FoldScheme.Trials ? origin.Trial : 0);
        return protocol.Scheme > FoldScheme.Subjects
            ? []
            : from row in Enumerable.Range(0, windows.Rows.Count)
            let origin = windows.Rows.Origins[row]
            group GroupOf(origin) by (
                Subject: together ? 0 : origin.Subject,
                Label: windows.Rows.Labels[row]
            ) into groups
            where groups.Distinct().Count() == 1
            select $"'{windows.Labels[groups.Key.Label]}'{(together ? "" : $" of subject {windows.Subjects[groups.Key.Subject]}")} is in only one of the "
                + $"{FoldSchemes.NameOf(protocol.Scheme)}, so it is never learnt when it is tested, and all its windows count as wrong.";
    }
}

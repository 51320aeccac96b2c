using EmgHil.Harness.Analysis.Learning;
using EmgHil.Harness.Results;
using EmgHil.Pipeline;
using EmgHil.Pipeline.Evaluation;
using EmgHil.Pipeline.Statistics;
using EmgHil.Pipeline.Training;

namespace EmgHil.Harness.Analysis.Studies;

/// <summary>Feature sets by classifiers by muscles, and how much each of the three matters.</summary>
internal sealed record LocomotionStudy()
    : Study(
        PipelinePreset.Locomotion,
        ["fibularis-longus", "biceps-femoris"],
        ["walk", "stairs-up", "stairs-down"],
        new(FoldScheme.Shuffled),
        "SVM 97.4 % on average; LDA with TFAD over 99 %; shares of the variance: feature set 51.5 %, muscle 20.8 %, classifier 1.3 %"
    )
{
    private const int SelectedPerPair = 6;
    private static readonly string[] Sets =
    [
        "TD",
        "FD",
        "AR",
        "TFD",
        "TAD",
        "FAD",
        "TFAD",
        "HuF",
        "DuF",
        "EnF",
        "CoF",
        "FITD",
        "CSF",
    ];
    private static readonly string[] Classifiers = ["svm", "lda", "mlp", "tree", "knn"];

    public override void Compare(StudyRunner runner)
    {
        LabelledWindows windows = runner.Windows(runner.Settings);
        string[] rows = [.. Sets, "CSF, selected anew"];
        List<(string[] Levels, Score Score)> cells = [];
        foreach ((string muscle, Func<FeatureColumn, bool> ofMuscle) in StudyRunner.AllAndEachChannel(windows))
        {
            LabelledWindows own = windows.Keeping(ofMuscle);
            Score[][] scores = runner.Grid($"Feature sets on {muscle}", "set", rows, Classifiers, (row, column) =>
                row < Sets.Length
                    ? (own.Keeping(StudyRunner.Features(Sets[row])), new ClassifierSettings(Classifiers[column]))
                    : (own, new ClassifierSettings(Classifiers[column]) { SelectPerPair = SelectedPerPair })
            );
            cells.AddRange(
                rows.Zip(scores)
                    .SelectMany(row =>
                        Classifiers.Zip(row.Second, (classifier, score) =>
                            ((string[])[row.First, muscle, classifier], score)
                        )
                    )
            );
        }

        string[] factors = ["feature set", "muscle", "classifier", "subject"];
        IReadOnlyList<FactorEffect>[] effects =
        [
            .. StudyRunner.Ways.Select(way =>
            {
                (string[] Levels, double Accuracy)[] seen =
                [
                    .. from cell in cells
                    from s in way.Pick(cell.Score).Subjects
                    select ((string[])[.. cell.Levels, s.Name], s.Result.Accuracy),
                ];
                return Anova.MultiFactor(
                    [.. seen.Select(x => x.Accuracy)],
                    [.. factors.Select((_, factor) => seen.Select(x => x.Levels[factor]).ToArray())]
                );
            }),
        ];
        runner.Show(
            new(
                "Multi-factor ANOVA of accuracy",
                ["factor", "share of variance, %", "F", "p"],
                [
                    .. factors.Select(
                        (name, factor) =>
                            (string[])
                                [
                                    name,
                                    string.Join(
                                        " / ",
                                        effects.Select(way => TextTable.Percent(way[factor].VarianceShare))
                                    ),
                                    string.Join(
                                        " / ",
                                        effects.Select(way => TextTable.Number(way[factor].Test.F, "0.0"))
                                    ),
                                    string.Join(" / ", effects.Select(way => TextTable.Chance(way[factor].Test.P))),
                                ]
                    ),
                ]
            )
        );
    }
}

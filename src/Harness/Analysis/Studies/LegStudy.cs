using EmgHil.Harness.Analysis.Learning;
using EmgHil.Harness.Results;
using EmgHil.Pipeline;
using EmgHil.Pipeline.Evaluation;
using EmgHil.Pipeline.Training;

namespace EmgHil.Harness.Analysis.Studies;

/// <summary>AMPI, which muscles are the most active and how much, against nine other features.</summary>
internal sealed record LegStudy()
    : Study(
        PipelinePreset.LegActivity,
        [
            "vastus-medialis",
            "vastus-lateralis",
            "biceps-femoris",
            "tibialis-anterior",
            "gastrocnemius-medialis",
            "gastrocnemius-lateralis",
        ],
        ["walk", "stairs-up", "stairs-down", "stand-up", "sit-down"],
        new(FoldScheme.Shuffled) { Folds = 5 },
        "AMPI with SVM about 86 %, 9 to 17 points above AMR and about 4 below RMS"
    )
{
    private static readonly string[] Features =
    [
        "AMPI",
        "AMR",
        "RMS",
        "VARC",
        "ZC",
        "MDF",
        "MNF",
        "APEN",
        "FUZZYEN",
        "LZC",
    ];
    private static readonly string[] Classifiers = ["svm", "knn", "tree", "mlp", "forest", "lda"];

    public override StudySize UsualSize => new(Subjects: 3, Trials: 3, Seconds: 5);

    public override void Compare(StudyRunner runner)
    {
        LabelledWindows windows = runner.Windows(runner.Settings with { Features = Features });
        Score[][] scores = runner.Grid("Features by classifier", "feature", Features, Classifiers, (row, column) =>
            (windows.Keeping(own => own.Feature == Features[row]), new ClassifierSettings(Classifiers[column]))
        );
        string Lead(int row, int column) =>
            string.Join(
                " / ",
                StudyRunner.Ways.Select(way =>
                    TextTable.Percent(way.Pick(scores[0][column]).Accuracy - way.Pick(scores[row][column]).Accuracy)
                )
            );
        runner.Show(
            new(
                "Points by which AMPI leads",
                ["against", .. Classifiers],
                [
                    .. Enumerable
                        .Range(1, Features.Length - 1)
                        .Select(row =>
                            (string[])[Features[row], .. Classifiers.Select((_, column) => Lead(row, column))]
                        ),
                ]
            )
        );
        runner.ShowClasses(
            $"Classes with AMPI and {Classifiers[0]}, held out",
            windows.Labels,
            scores[0][0].HeldOut.Confusion
        );
    }
}

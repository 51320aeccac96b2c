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

    public override string Citation =>
        "Ma, Tao, Chen and Zhao, An Improved Feature Extraction Method for Surface Electromyography Based on Muscle Activity Regions";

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
        CompareWithSvm(runner, windows.Subjects, [.. scores.Select(row => row[0])]);
    }

    private static void CompareWithSvm(StudyRunner runner, string[] subjects, Score[] byFeature)
    {
        Score ampi = byFeature[0];
        Score Of(string feature) => byFeature[Array.IndexOf(Features, feature)];
        string OfSubject(Score score, int subject) =>
            StudyRunner.BothWays(way => TextTable.Percent(way(score).Accuracies[subject]));
        runner.Show(
            new(
                "Each subject, with the SVM",
                ["subject", "AMR", "AMPI"],
                [
                    .. subjects.Select(
                        (name, subject) => (string[])[name, OfSubject(Of("AMR"), subject), OfSubject(ampi, subject)]
                    ),
                ]
            )
        );
        runner.Beside("AMPI with the SVM, %", "86.2", ampi);
        runner.Beside("its rank among the ten features", "3", way =>
            $"{1 + byFeature.Count(other => way(other).Accuracy > way(ampi).Accuracy)}"
        );
        foreach ((string feature, string published) in new[] { ("AMR", "14.0"), ("VARC", "-1.5"), ("RMS", "-4.1") })
        {
            runner.Beside($"its lead over {feature}, points", published, way =>
                TextTable.Percent(way(ampi).Accuracy - way(Of(feature)).Accuracy)
            );
        }
    }
}

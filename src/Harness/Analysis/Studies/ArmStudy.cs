using EmgHil.Harness.Analysis.Learning;
using EmgHil.Harness.Results;
using EmgHil.Pipeline;
using EmgHil.Pipeline.Evaluation;
using EmgHil.Pipeline.Statistics;
using EmgHil.Pipeline.Training;

namespace EmgHil.Harness.Analysis.Studies;

/// <summary>Ten features of the signal against their twins on its first difference.</summary>
internal sealed record ArmStudy()
    : Study(
        PipelinePreset.ArmMovements,
        [
            "biceps-brachii",
            "triceps-brachii",
            "pronator-teres",
            "supinator",
            "flexor-carpi-radialis",
            "extensor-carpi-radialis",
        ],
        ["elbow-flexion", "elbow-extension", "wrist-flexion", "wrist-extension", "supination", "pronation"],
        new(FoldScheme.ShuffledTwoToTen),
        "the twins gain about 6 points; DASM 87.8 %; the four new features together give 45.5 correct decisions for each wrong one"
    )
{
    private static readonly ClassifierSettings[] Classifiers =
    [
        new("knn"),
        new("lda"),
        new("qda"),
        new("tree") { MaxSplits = 20 },
    ];
    private static readonly string[][] Groups =
    [
        ["4-TD"],
        ["ASS", "MSR", "ASM", "MVO"],
        ["DASS", "DMSR", "DASM", "DMVO"],
        ["signal"],
        ["twins"],
    ];

    public override string Citation =>
        "a study of four time-domain features on the first difference of arm sEMG (DASS, DMSR, DASM, DMV-order)";

    public override void Compare(StudyRunner runner)
    {
        LabelledWindows windows = runner.Windows(runner.Settings with { Features = ["signal", "twins", "4-TD"] });
        string[] names = [.. Classifiers.Select(classifier => classifier.Name)];
        Score[][] Grid(string title, string[][] features) =>
            runner.Grid(
                title,
                "features",
                [.. features.Select(group => string.Join(' ', group))],
                names,
                (row, column) => (windows.Keeping(StudyRunner.Features(features[row])), Classifiers[column])
            );

        Score[][] signal = Grid("Features of the signal", [.. FeatureNames.Expand("signal").Chunk(1)]);
        Score[][] twins = Grid("Their twins on its first difference", [.. FeatureNames.Expand("twins").Chunk(1)]);
        runner.Show(
            new(
                "What the twins gain: paired t-test over the ten features",
                ["classifier", "points", "t", "p"],
                [
                    .. names.Select(
                        (name, column) =>
                        {
                            PairedTest[] tests =
                            [
                                .. StudyRunner.Ways.Select(way =>
                                    PairedTest.Of(
                                        [.. twins.Select(row => way.Pick(row[column]).Accuracy)],
                                        [.. signal.Select(row => way.Pick(row[column]).Accuracy)]
                                    )
                                ),
                            ];
                            string Both(Func<PairedTest, string> figure) => string.Join(" / ", tests.Select(figure));
                            return (string[])
                                [
                                    name,
                                    Both(test => TextTable.Percent(test.MeanDifference)),
                                    Both(test => TextTable.Number(test.T, "0.00")),
                                    Both(test => TextTable.Chance(test.P)),
                                ];
                        }
                    ),
                ]
            )
        );

        Score[][] together = Grid("Features together", Groups);
        runner.Show(
            new(
                "Features together: correct decisions for each wrong one",
                ["features", .. names],
                [
                    .. Groups.Zip(together, (group, row) =>
                        (string[])
                            [
                                string.Join(' ', group),
                                .. row.Select(score =>
                                    score.Show(assessment =>
                                        TextTable.Number(assessment.Confusion.CorrectToWrong, "0.0")
                                    )
                                ),
                            ]
                    ),
                ]
            )
        );
        CompareOnAllSubjects(runner, windows.Pooled());
    }

    // The paper trains one classifier on all its subjects, and its figures are those of the tree.
    private static void CompareOnAllSubjects(StudyRunner runner, LabelledWindows pooled)
    {
        const int OlderFeatures = 6;
        string[] signal = [.. FeatureNames.Expand("signal")];
        string[] twins = [.. FeatureNames.Expand("twins")];
        string[][] rows = [.. signal.Chunk(1), .. twins.Chunk(1), .. Groups[..3]];
        Score[] scores =
        [
            .. runner
                .Grid(
                    "All subjects in one classifier",
                    "features",
                    [.. rows.Select(group => string.Join(' ', group))],
                    [Classifiers[^1].Name],
                    (row, _) => (pooled.Keeping(StudyRunner.Features(rows[row])), Classifiers[^1])
                )
                .Select(row => row[0]),
        ];
        Score[] ofSignal = scores[..signal.Length];
        Score[] ofTwins = scores[signal.Length..(2 * signal.Length)];
        string Gain(Range part, Func<Score, Assessment> way) =>
            TextTable.Percent(
                ofTwins[part].Average(score => way(score).Accuracy)
                    - ofSignal[part].Average(score => way(score).Accuracy)
            );

        runner.Beside("the six older twins, %", "77.5", ofTwins[..OlderFeatures]);
        runner.Beside("their gain, points", "about 6", way => Gain(..OlderFeatures, way));
        runner.Beside("the four new twins, %", "84.9", ofTwins[OlderFeatures..]);
        runner.Beside("their gain, points", "over 6", way => Gain(OlderFeatures.., way));
        runner.Beside("DASM, %", "87.8", ofTwins[Array.IndexOf(twins, "DASM")]);
        foreach (
            (string[] group, Score score, string published) in Groups.Zip(
                scores[^3..],
                ["under 6.97", "35.66", "45.54"]
            )
        )
        {
            runner.Beside($"correct to wrong, {string.Join(' ', group)}", published, way =>
                TextTable.Number(way(score).Confusion.CorrectToWrong, "0.0")
            );
        }
    }
}

using EmgHil.Harness.Analysis.Learning;
using EmgHil.Pipeline;
using EmgHil.Pipeline.Evaluation;
using EmgHil.Pipeline.Selection;
using EmgHil.Pipeline.Statistics;
using EmgHil.Pipeline.Training;
using static EmgHil.Harness.Results.TextTable;

namespace EmgHil.Harness.Analysis.Studies;

/// <summary>Every pair of channels by classifier and by window length, and then features and feature sets on one pair.</summary>
internal sealed record FootStudy()
    : Study(
        PipelinePreset.FootMovements,
        ["tibialis-anterior", "extensor-hallucis-longus", "gastrocnemius-medialis", "fibularis-longus"],
        ["plantar-flexion", "dorsiflexion", "eversion", "inversion"],
        new(FoldScheme.Shuffled5050),
        "channels 2+4 91.85 %, all four 98.4 %; plantar flexion and eversion get confused; 94.7 % on the last 2 s of 10"
    )
{
    private const int Svm = 1;
    private static readonly int[] WindowsMs = [250, 200, 150, 100, 50];
    private static readonly string[] Classifiers = ["qda", "svm", "knn"];

    // The paper chooses its channels on all seven of these, and only then narrows them to its own set.
    private static readonly string[] Candidates = ["RMS", "MAV", "VAR", "WL", "PSR", "AR(1)", "WAMP"];
    private static readonly string[] CandidatesPublished =
    [
        "89.93",
        "90.23",
        "88.79",
        "89.70",
        "47.45",
        "67.52",
        "84.66",
    ];
    private static readonly (string Name, string[] Features, string Published)[] Sets =
    [
        ("proposed", [.. PipelinePreset.FootMovements.Settings.Features], "91.85"),
        ("Hudgins", ["Hudgins"], "91.34"),
        ("Oskoei-Hu", ["Oskoei-Hu"], "91.68"),
        ("Quraishi", ["Quraishi"], "91.42"),
    ];

    public override string Citation =>
        "Optimal Channel-set and Feature-set Assessment for Foot Movement Based EMG Pattern Recognition (2021), doi:10.1080/08839514.2021.1990525";

    public override StudySize UsualSize => new(Subjects: 3, Trials: 4, Seconds: 3);

    public override bool VariesWindow => true;

    public override void Compare(StudyRunner runner)
    {
        LabelledWindows[] byLength =
        [
            .. WindowsMs.Select(ms =>
                runner.Windows(
                    runner.Settings with
                    {
                        WindowSeconds = ms / 1e3,
                        StepSeconds = ms / 1e3,
                        Features = Candidates,
                    }
                )
            ),
        ];
        IReadOnlyList<string> channels = byLength[0].Signal.Channels;
        int[][] pairs = Explained.At(
            byLength[0].Place,
            () => ChannelSubsets.Of(channels.Count, 2),
            "this study compares pairs of channels, and "
        );
        string[] rows = [.. pairs.Select(pair => $"{pair[0] + 1}+{pair[1] + 1}"), "all"],
            lengths = [.. WindowsMs.Select(ms => $"{ms} ms")];
        LabelledWindows Of(int row, int length) =>
            byLength[length].Keeping(column => row == pairs.Length || pairs[row].Contains(column.Channel));

        ChannelCorrelation correlation = runner.Correlate(byLength[0]);
        runner.Show(
            new(
                "Cross-correlation between channels",
                ["channel", .. channels.Select((_, i) => $"{i + 1}")],
                [
                    .. channels.Select(
                        (name, first) =>
                            (string[])
                                [
                                    $"{first + 1} {name}",
                                    .. channels.Select((_, second) => Number(correlation.Peak(first, second), "0.00")),
                                ]
                    ),
                ]
            )
        );

        Score[][] byClassifier = runner.Grid(
            $"Channels by tuned classifier, {lengths[0]}",
            "channels",
            rows,
            Classifiers,
            (row, column) => (Of(row, 0), Tuned(column))
        );
        ClassifierSettings best = Tuned(
            Enumerable
                .Range(0, Classifiers.Length)
                .MaxBy(column => byClassifier.Average(row => row[column].HeldOut.Accuracy))
        );
        Score[][] byWindow = runner.Grid(
            $"Channels by window length, tuned {best.Name}",
            "channels",
            rows,
            lengths,
            (row, length) => (Of(row, length), best)
        );

        int[] ranked =
        [
            .. Enumerable
                .Range(0, rows.Length)
                .OrderBy(row => row == pairs.Length)
                .ThenByDescending(row => byWindow[row][0].HeldOut.Accuracy),
        ];
        runner.Show(
            new(
                $"Pairs ranked at {lengths[0]}, %",
                ["channels", "held out", "CV over sessions", "trained early, tested late"],
                [
                    .. InParallel.Map(ranked, row =>
                        (string[])
                            [
                                rows[row],
                                Percent(byWindow[row][0].HeldOut.Accuracy),
                                Percent(
                                    byWindow[row]
                                        [0]
                                        .HeldOut.Subjects.Average(subject => subject.Result.SessionVariation)
                                ),
                                Percent(runner.Assess(Of(row, 0), best, new(FoldScheme.EarlyLate)).Accuracy),
                            ]
                    ),
                ]
            )
        );
        runner.ShowClasses(
            $"Classes on channels {rows[ranked[0]]}, held out",
            byLength[0].Labels,
            byWindow[ranked[0]][0].HeldOut.Confusion
        );
        Score[][] ofPairs = byClassifier[..pairs.Length];
        ShowEffect(runner, "Channels", rows[..pairs.Length], pair => ofPairs[pair]);
        ShowEffect(runner, "Classifier", Classifiers, column => [.. ofPairs.Select(row => row[column])]);
        ShowEffect(runner, "Window length", lengths, length =>
            [.. byWindow[..pairs.Length].Select(row => row[length])]
        );

        // The paper's pair, wherever it exists, so that the figures are alike.
        int chosen = rows.Contains("2+4") ? Array.IndexOf(rows, "2+4") : ranked[0];
        runner.Beside($"channels {rows[chosen]}, seven features, %", "92.00", byClassifier[chosen][Svm]);
        runner.Beside("their rank among the pairs", "1", way =>
            $"{1 + ofPairs.Count(row => way(row[Svm]).Accuracy > way(byClassifier[chosen][Svm]).Accuracy)}"
        );
        runner.Beside("all channels, %", "98.38", byClassifier[^1][Svm]);
        CompareFeatures(runner, rows[chosen], pairs[chosen], lengths, Of(chosen, 0));
    }

    private static void CompareFeatures(
        StudyRunner runner,
        string pair,
        int[] channels,
        string[] lengths,
        LabelledWindows candidates
    )
    {
        // One pipeline cannot hold autoregressions of two orders, so each set is extracted by itself.
        LabelledWindows[][] bySet =
        [
            .. Sets.Select(set =>
                Array.ConvertAll(WindowsMs, ms =>
                    runner
                        .Windows(
                            runner.Settings with
                            {
                                WindowSeconds = ms / 1e3,
                                StepSeconds = ms / 1e3,
                                Features = set.Features,
                            }
                        )
                        .Keeping(column => channels.Contains(column.Channel))
                )
            ),
        ];
        LabelledWindows[] byFeature = Array.ConvertAll(Candidates, name =>
            candidates.Keeping(StudyRunner.Features(name))
        );
        Score[][] alone = runner.Grid(
            $"Single features on channels {pair}, tuned svm",
            "feature",
            Candidates,
            lengths[..1],
            (row, _) => (byFeature[row], Tuned(Svm))
        );
        Score[][] sets = runner.Grid(
            $"Feature sets on channels {pair}, tuned svm",
            "set",
            [.. Sets.Select(set => set.Name)],
            lengths,
            (row, length) => (bySet[row][length], Tuned(Svm))
        );
        (string Name, LabelledWindows Windows, string Published, Score Score)[] all =
        [
            .. Candidates.Select((name, row) => (name, byFeature[row], CandidatesPublished[row], alone[row][0])),
            .. Sets.Select((set, row) => (set.Name, bySet[row][0], set.Published, sets[row][0])),
        ];
        runner.Show(
            new(
                $"How steady the features are at {lengths[0]}, %",
                ["features", "CV over sessions", "trained early, tested late"],
                InParallel.Map(all, each =>
                    (string[])
                        [
                            each.Name,
                            Percent(each.Score.HeldOut.Subjects.Average(subject => subject.Result.SessionVariation)),
                            Percent(runner.Assess(each.Windows, Tuned(Svm), new(FoldScheme.EarlyLate)).Accuracy),
                        ]
                )
            )
        );
        Array.ForEach(all, each => runner.Beside($"{each.Name} on channels {pair}, %", each.Published, each.Score));
    }

    private static ClassifierSettings Tuned(int classifier) => new(Classifiers[classifier]) { Tune = true };

    private static void ShowEffect(StudyRunner runner, string factor, string[] levels, Func<int, Score[]> cellsOf)
    {
        int subjects = cellsOf(0)[0].HeldOut.Subjects.Count;
        if (subjects < 2 || levels.Length < 2)
        {
            return;
        }

        double[][] accuracies =
        [
            .. levels.Select(
                (_, level) =>
                    Enumerable
                        .Range(0, subjects)
                        .Select(subject => cellsOf(level).Average(cell => cell.HeldOut.Accuracies[subject]))
                        .ToArray()
            ),
        ];
        var anova = RepeatedMeasures.Of(accuracies);
        runner.Show(
            new(
                $"{factor}: repeated-measures ANOVA of the pairs' mean held-out accuracy",
                ["test", "statistic", "p"],
                [
                    ["F", Number(anova.Test.F, "0.00"), Chance(anova.Test.P)],
                    [
                        $"sphericity, Mauchly's W{(double.IsNaN(anova.MauchlyW) ? $" (needs {levels.Length} subjects)" : "")}",
                        Number(anova.MauchlyW, "0.000"),
                        Chance(anova.SphericityP),
                    ],
                    ["F with Greenhouse-Geisser epsilon", Number(anova.Epsilon, "0.000"), Chance(anova.Corrected.P)],
                    .. anova.Comparisons.Select(pair =>
                        (string[])
                            [
                                $"{levels[pair.First]} against {levels[pair.Second]}, t with Bonferroni",
                                Number(pair.Test.T, "0.00"),
                                Chance(pair.Test.P),
                            ]
                    ),
                ]
            )
        );
    }
}

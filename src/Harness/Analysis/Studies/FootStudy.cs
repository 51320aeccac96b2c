using EmgHil.Harness.Analysis.Learning;
using EmgHil.Pipeline;
using EmgHil.Pipeline.Evaluation;
using EmgHil.Pipeline.Selection;
using EmgHil.Pipeline.Statistics;
using EmgHil.Pipeline.Training;
using static EmgHil.Harness.Results.TextTable;

namespace EmgHil.Harness.Analysis.Studies;

/// <summary>Every pair of channels by classifier and by window length, and how the best pair bears fatigue.</summary>
internal sealed record FootStudy()
    : Study(
        PipelinePreset.FootMovements,
        ["tibialis-anterior", "extensor-hallucis-longus", "gastrocnemius-medialis", "fibularis-longus"],
        ["plantar-flexion", "dorsiflexion", "eversion", "inversion"],
        new(FoldScheme.Shuffled5050),
        "channels 2+4 91.85 %, all four 98.4 %; plantar flexion and eversion get confused; 94.7 % on the last 2 s of 10"
    )
{
    private static readonly int[] WindowsMs = [250, 200, 150, 100, 50];
    private static readonly string[] Classifiers = ["qda", "svm", "knn"];

    public override StudySize UsualSize => new(Subjects: 3, Trials: 4, Seconds: 3);

    public override bool VariesWindow => true;

    public override void Compare(StudyRunner runner)
    {
        LabelledWindows[] byLength =
        [
            .. WindowsMs.Select(ms =>
                runner.Windows(runner.Settings with { WindowSeconds = ms / 1e3, StepSeconds = ms / 1e3 })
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
        if (byLength[0].Subjects.Length > 1)
        {
            ShowEffectOfLength(
                runner,
                lengths,
                [
                    .. lengths.Select(
                        (_, length) =>
                            byLength[0]
                                .Subjects.Select(
                                    (_, subject) =>
                                        byWindow[..pairs.Length].Average(row => row[length].HeldOut.Accuracies[subject])
                                )
                                .ToArray()
                    ),
                ]
            );
        }
    }

    private static ClassifierSettings Tuned(int classifier) => new(Classifiers[classifier]) { Tune = true };

    private static void ShowEffectOfLength(StudyRunner runner, string[] lengths, double[][] accuracies)
    {
        var anova = RepeatedMeasures.Of(accuracies);
        runner.Show(
            new(
                "Window length: repeated-measures ANOVA of the pairs' mean held-out accuracy",
                ["test", "statistic", "p"],
                [
                    ["F", Number(anova.Test.F, "0.00"), Chance(anova.Test.P)],
                    [
                        $"sphericity, Mauchly's W{(double.IsNaN(anova.MauchlyW) ? $" (needs {lengths.Length} subjects)" : "")}",
                        Number(anova.MauchlyW, "0.000"),
                        Chance(anova.SphericityP),
                    ],
                    ["F with Greenhouse-Geisser epsilon", Number(anova.Epsilon, "0.000"), Chance(anova.Corrected.P)],
                    .. anova.Comparisons.Select(pair =>
                        (string[])
                            [
                                $"{lengths[pair.First]} against {lengths[pair.Second]}, t with Bonferroni",
                                Number(pair.Test.T, "0.00"),
                                Chance(pair.Test.P),
                            ]
                    ),
                ]
            )
        );
    }
}

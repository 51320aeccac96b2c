using EmgHil.Harness.Analysis.Learning;
using EmgHil.Harness.Results;
using EmgHil.Pipeline;
using EmgHil.Pipeline.Evaluation;
using EmgHil.Pipeline.Statistics;
using EmgHil.Pipeline.Training;

namespace EmgHil.Harness.Analysis.Studies;

/// <summary>Feature sets by classifiers on each muscle alone, and how much each of the three, and the subject, matters.</summary>
internal sealed record LocomotionStudy()
    : Study(
        PipelinePreset.Locomotion,
        ["fibularis-longus", "biceps-femoris"],
        ["walk", "stairs-up", "stairs-down"],
        new(FoldScheme.Shuffled),
        "from either muscle alone, LDA with TFAD over 99 %; shares of the variance: feature set 51.5 %, muscle 20.8 %, classifier 1.3 %"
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

    private static readonly string[] Factors = ["feature set", "muscle", "classifier"];

    // The paper ranks its classifiers on these, its better half.
    private static readonly string[] BetterSets = ["TD", "FD", "TFD", "TAD", "FAD", "TFAD", "CSF"];

    public override string Citation => "Gupta and Agarwal, sEMG Interface Design for Locomotion Identification";

    public override void Compare(StudyRunner runner)
    {
        LabelledWindows windows = runner.Windows(runner.Settings);
        string[] rows = [.. Sets, "CSF, selected anew"];
        (string Name, Func<FeatureColumn, bool> Keeps)[] choices = StudyRunner.AllAndEachChannel(windows);
        List<Cell> cells = [];
        foreach ((string muscle, Func<FeatureColumn, bool> ofMuscle) in choices)
        {
            LabelledWindows own = windows.Keeping(ofMuscle);
            Score[][] scores = runner.Grid($"Feature sets on {muscle}", "set", rows, Classifiers, (row, column) =>
                row < Sets.Length
                    ? (own.Keeping(StudyRunner.Features(Sets[row])), new ClassifierSettings(Classifiers[column]))
                    : (own, new ClassifierSettings(Classifiers[column]) { SelectPerPair = SelectedPerPair })
            );

            // The paper has neither the muscles together nor a fresh selection, so its statistics leave both out.
            if (choices.Length == 1 || muscle != choices[0].Name)
            {
                cells.AddRange(
                    Sets.Zip(scores)
                        .SelectMany(row =>
                            Classifiers.Zip(row.Second, (name, score) => new Cell(row.First, muscle, name, score))
                        )
                );
            }
        }

        string[] muscles = [.. cells.Select(cell => cell.Muscle).Distinct()];
        ShowEffectsOfSubjectAndMuscle(runner, cells, muscles, windows.Subjects.Length);
        runner.Beside(
            "SVM on the seven better sets, %",
            "97.4",
            cells.Where(cell => cell.Classifier == "svm" && BetterSets.Contains(cell.Set)).Select(cell => cell.Score)
        );
        foreach (
            (string set, string[] published) in new[]
            {
                ("TFAD", new[] { "99.65", "99.05" }),
                ("HuF", ["66.79", "86.25"]),
            }
        )
        {
            foreach ((string muscle, string figure) in muscles.Zip(published))
            {
                runner.Beside(
                    $"LDA with {set} on {muscle}, %",
                    figure,
                    cells.First(cell => (cell.Set, cell.Muscle, cell.Classifier) == (set, muscle, "lda")).Score
                );
            }
        }

        ShowShares(runner, cells);
    }

    private static void ShowEffectsOfSubjectAndMuscle(
        StudyRunner runner,
        List<Cell> cells,
        string[] muscles,
        int subjects
    )
    {
        string OfSubject(string classifier, string muscle)
        {
            Cell[] own = [.. cells.Where(cell => cell.Classifier == classifier && cell.Muscle == muscle)];
            return StudyRunner.BothWays(way =>
                Chance([
                    .. Enumerable
                        .Range(0, subjects)
                        .Select(subject => own.Select(cell => way(cell.Score).Accuracies[subject]).ToArray()),
                ])
            );
        }

        string OfMuscle(string classifier) =>
            StudyRunner.BothWays(way =>
                Chance([
                    .. cells
                        .Where(cell => cell.Classifier == classifier)
                        .GroupBy(cell => cell.Muscle, cell => way(cell.Score).Accuracy)
                        .Select(group => group.ToArray()),
                ])
            );

        static string Chance(double[][] groups) =>
            TextTable.Chance(groups.Length > 1 ? Anova.OneWay(groups).P : double.NaN);

        runner.Show(
            new(
                "One-way ANOVA over the feature sets: p that subjects, or muscles, do not differ",
                ["classifier", .. muscles.Select(muscle => $"subjects, on {muscle}"), "muscles"],
                [
                    .. Classifiers.Select(name =>
                        (string[])[name, .. muscles.Select(muscle => OfSubject(name, muscle)), OfMuscle(name)]
                    ),
                ]
            )
        );
    }

    // As in the paper, each cell is first averaged over the subjects.
    private static void ShowShares(StudyRunner runner, List<Cell> cells)
    {
        string[][] levels =
        [
            [.. cells.Select(cell => cell.Set)],
            [.. cells.Select(cell => cell.Muscle)],
            [.. cells.Select(cell => cell.Classifier)],
        ];
        (int[] Factors, FactorEffect Effect)[] Effects(Func<Score, Assessment> way) =>
            Anova.WithInteractions([.. cells.Select(cell => way(cell.Score).Accuracy)], levels);
        string[] Row(int[] factors, int term) =>
            [
                string.Join(" x ", factors.Select(factor => Factors[factor])),
                StudyRunner.BothWays(way => TextTable.Percent(Effects(way)[term].Effect.VarianceShare)),
                StudyRunner.BothWays(way => TextTable.Number(Effects(way)[term].Effect.Test.F, "0.0")),
                StudyRunner.BothWays(way => TextTable.Chance(Effects(way)[term].Effect.Test.P)),
            ];

        runner.Show(
            new(
                "Multi-factor ANOVA of accuracy",
                ["factor", "share of variance, %", "F", "p"],
                [.. Effects(score => score.HeldOut).Select((effect, term) => Row(effect.Factors, term))]
            )
        );
        foreach ((int factor, string published) in ((string[])["51.51", "20.83", "1.26"]).Index())
        {
            runner.Beside($"share of the variance, {Factors[factor]}, %", published, way =>
                TextTable.Percent(Effects(way)[factor].Effect.VarianceShare)
            );
        }
    }

    private sealed record Cell(string Set, string Muscle, string Classifier, Score Score);
}

using EmgHil.Harness.Analysis.Learning;
using EmgHil.Pipeline;
using EmgHil.Pipeline.Evaluation;
using EmgHil.Pipeline.Training;

namespace EmgHil.Harness.Analysis.Studies;

/// <summary>Six classifiers on all channels, and on each alone: for all movements, then for each of two categories.</summary>
internal sealed record HandStudy()
    : Study(
        PipelinePreset.HandProsthesis,
        [
            "extensor-carpi-ulnaris",
            "extensor-digitorum",
            "extensor-carpi-radialis-longus",
            "flexor-carpi-radialis",
            "biceps-brachii",
        ],
        ["hand-open", "hand-closed", "wrist-flexion", "wrist-extension", "soft-grip", "medium-grip", "hard-grip"],
        new(FoldScheme.Shuffled503020),
        "forest 99.5 %, LDA 75.4 %"
    )
{
    private static readonly string[] Classifiers = ["knn", "lda", "qda", "svm", "random-tree", "forest"];

    public override StudySize UsualSize => new(Subjects: 3, Trials: 3, Seconds: 2);

    public override string Citation =>
        "Pancholi and Joshi, Portable EMG Data Acquisition Module for Upper Limb Prosthesis Application (2018)";

    public override void Compare(StudyRunner runner)
    {
        LabelledWindows windows = runner.Windows(runner.Settings);
        Score[] onAll = Compare(runner, "Channels by classifier", windows, "all movements", ("99.54", "75.38"));
        int best = Enumerable.Range(0, Classifiers.Length).MaxBy(column => onAll[column].HeldOut.Accuracy);
        runner.ShowClasses(
            $"Classes with {Classifiers[best]} on all channels, held out",
            windows.Labels,
            onAll[best].HeldOut.Confusion
        );

        string[] grips = Array.FindAll(windows.Labels, IsGrip);
        string[] others = [.. windows.Labels.Except(grips)];
        if (grips.Length < 2 || others.Length < 2)
        {
            runner.Warn(
                "the paper's two categories are left out. They need two or more labels with 'grip' in their names, and two or more without."
            );
            return;
        }

        Compare(
            runner,
            "Category 1, hand and wrist movements",
            windows.KeepingLabels(others),
            "category 1",
            ("99.92", "89.76")
        );
        Compare(runner, "Category 2, grips", windows.KeepingLabels(grips), "category 2", ("99.70", "82.63"));
    }

    // The paper calls its grips SG, MG and HG.
    private static bool IsGrip(string label) =>
        label.Contains("grip", StringComparison.OrdinalIgnoreCase) || label is "SG" or "MG" or "HG";

    /// <returns>Each classifier's score on all channels.</returns>
    private static Score[] Compare(
        StudyRunner runner,
        string title,
        LabelledWindows windows,
        string what,
        (string Forest, string Lda) published
    )
    {
        (string Name, Func<FeatureColumn, bool> Keeps)[] choices = StudyRunner.AllAndEachChannel(windows);
        Score[] onAll = runner.Grid(
            title,
            "channels",
            [.. choices.Select(choice => choice.Name)],
            Classifiers,
            (row, column) => (windows.Keeping(choices[row].Keeps), new ClassifierSettings(Classifiers[column]))
        )[0];
        runner.Beside($"forest on {what}, %", published.Forest, onAll[Array.IndexOf(Classifiers, "forest")]);
        runner.Beside($"LDA on {what}, %", published.Lda, onAll[Array.IndexOf(Classifiers, "lda")]);
        return onAll;
    }
}

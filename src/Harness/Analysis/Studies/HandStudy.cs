using EmgHil.Harness.Analysis.Learning;
using EmgHil.Pipeline;
using EmgHil.Pipeline.Evaluation;
using EmgHil.Pipeline.Training;

namespace EmgHil.Harness.Analysis.Studies;

/// <summary>Six classifiers on all channels, and on each alone.</summary>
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

    public override void Compare(StudyRunner runner)
    {
        LabelledWindows windows = runner.Windows(runner.Settings);
        (string Name, Func<FeatureColumn, bool> Keeps)[] choices = StudyRunner.AllAndEachChannel(windows);
        Score[] onAll = runner.Grid(
            "Channels by classifier",
            "channels",
            [.. choices.Select(choice => choice.Name)],
            Classifiers,
            (row, column) => (windows.Keeping(choices[row].Keeps), new ClassifierSettings(Classifiers[column]))
        )[0];
        int best = Enumerable.Range(0, Classifiers.Length).MaxBy(column => onAll[column].HeldOut.Accuracy);
        runner.ShowClasses(
            $"Classes with {Classifiers[best]} on all channels, held out",
            windows.Labels,
            onAll[best].HeldOut.Confusion
        );
    }
}

using System.Text.Json.Nodes;
using static EmgHil.IntegrationTests.HilRunner.Learning.ToyRecordings;

namespace EmgHil.IntegrationTests.HilRunner.Learning;

internal sealed class EvaluateTests
{
    private const string Activities = "gait/activities/manifest.csv",
        Gestures = "gestures/manifest.csv";

    // The figures are scikit-learn's, as in docs/validation.md.
    [TestCase(Activities, "HuF", "lda", 86.1, 1)]
    [TestCase(Activities, "TFAD", "lda", 92.4, 1)]
    [TestCase(Activities, "TFAD", "svm", 92.1, 1)]
    [TestCase(Activities, "TFAD", "knn", 90.0, 1)]
    [TestCase(Activities, "HuF", "forest", 92.1, 1)]
    [TestCase(Gestures, "TFAD", "lda", 86.5, 1)]
    public void Is_as_accurate_as_scikit_learn(
        string manifest,
        string set,
        string classifier,
        double percent,
        double points
    ) =>
        Assert.That(
            100
                * (double)
                    Json("evaluate", Repository.OptionalData(manifest), "--set", set, "--classifier", classifier)[
                        "accuracy"
                    ]!,
            Is.EqualTo(percent).Within(points)
        );

    [Test]
    public void Shuffled_labels_leave_chance_with_selection_and_tuning_on()
    {
        string[] command =
        [
            "evaluate",
            Repository.OptionalData(Activities),
            "--shuffle-labels",
            "--select",
            "5",
            "--tune",
            "--classifier",
            "knn",
        ];
        Assert.That((double)Json(command)["kappa"]!, Is.LessThan(0.15));
        Assert.That(
            (double)Json([.. command, "--folds", "shuffled-50-50"])["kappa"]!,
            Is.GreaterThan(0.4),
            "a leak would show"
        );
    }

    [Test]
    public void Reports_folds_classes_and_the_channel_that_matters()
    {
        using var folder = new ScratchFolder();
        JsonNode report = Json(
            "evaluate",
            Write(folder),
            "--features",
            "MAV",
            "--folds",
            "sessions",
            "--rank-channels",
            "1"
        );

        // A recording of 2 s has 36 windows.
        Assert.That(report["confusion"]!.ToJsonString(), Is.EqualTo("[[144,0],[0,144]]"));
        Assert.That(report["subjects"]![0]!["fold_accuracies"]!.ToJsonString(), Is.EqualTo("[1,1]"));
        Assert.That(
            report["channel_subsets"]!.AsArray().Select(subset => (string?)subset!["channels"]![0]),
            Is.EqualTo(new[] { "front", "idle" })
        );
        Assert.That((double)report["channel_subsets"]![1]!["accuracy"]!, Is.LessThan(0.75));
    }

    [Test]
    public void Warns_of_shuffled_folds_and_of_a_class_with_one_trial()
    {
        using var folder = new ScratchFolder();
        string manifest = Write(folder);
        Assert.That(
            Tool.Run("evaluate", manifest, "--set", "HuF", "--folds", "shuffled").Errors,
            Does.Contain("inflated")
        );
        folder.Write("odd.csv", Recording(0, seed: 99));
        File.AppendAllText(manifest, "odd.csv,s1,pinch,1,1\n");
        Assert.That(
            Tool.Run("evaluate", manifest, "--set", "HuF").Errors,
            Does.Contain("'pinch' of subject s1 is in only one of the trials")
        );
    }

    [TestCase("--classifier svn", "Did you mean 'svm'")]
    [TestCase("--folds trails", "Did you mean 'trials'")]
    [TestCase("--folds subjects", "only one subject")]
    [TestCase("--subject bob", "unknown subject 'bob'")]
    [TestCase("--cost 10", "--cost: this is a setting of svm")]
    [TestCase("--repeats 5", "only shuffled folds")]
    [TestCase("--rank-channels 3", "from 1 to 2 channels")]
    [TestCase("--window 3s", "has no usable window")]
    public void Refuses(string flags, string expected)
    {
        using var folder = new ScratchFolder();
        Outcome outcome = Tool.Run(["evaluate", Write(folder, trials: 2), "--set", "HuF", .. flags.Split(' ')]);
        Assert.That((outcome.ExitCode, outcome.Output), Is.EqualTo((2, "")));
        Assert.That(outcome.Errors, Does.Contain(expected));
    }

    [Test]
    public void Names_the_line_of_a_recording_that_differs()
    {
        using var folder = new ScratchFolder();
        string manifest = Write(folder, trials: 2);
        folder.Write("1_1.csv", Recording(1, seed: 3, rateHz: 2000));
        Assert.That(
            Tool.Run("evaluate", manifest).Errors,
            Does.Contain("manifest.csv:3").And.Contain("its rate is 2000 Hz")
        );
    }
}

using System.Text.Json.Nodes;

namespace EmgHil.IntegrationTests.HilRunner.Learning;

public class LabelColumnTests
{
    private static readonly string[] Quick = ["--features", "MAV", "--window", "200ms", "--step", "200ms", "--json"];

    [Test]
    public void Labels_and_trials_come_from_columns([Values] bool timeStartsAgain)
    {
        using var folder = new ScratchFolder();
        string path = folder.Write(
            "a.csv",
            Recording("label,trial", timeStartsAgain, stretch =>
                $"{(stretch % 2 == 0 ? "rest" : "grip")},{stretch / 2}"
            )
        );
        Assert.That(Judged(path), Is.EqualTo((Windows: 30, Folds: 3, Accuracy: 1.0)));
        Assert.That(
            Tool.Run("train", path, "--out", folder.PathOf("m.json")).Output,
            Does.Contain("labels grip, rest")
        );
    }

    [Test]
    public void Each_return_of_a_label_is_a_trial_and_a_manifest_gives_the_subject()
    {
        using var folder = new ScratchFolder();
        folder.Write("a.csv", Recording("what", false, stretch => stretch % 2 == 0 ? "rest" : "grip"));
        string manifest = folder.Write("m.csv", "file,subject\na.csv,al\n");
        Assert.That(Judged(manifest, "--label-column", "what"), Is.EqualTo((30, 3, 1.0)));
    }

    [Test]
    public void Rests_of_repetition_0_are_shared_out_as_NinaPro_needs()
    {
        using var folder = new ScratchFolder();
        string text = Recording("restimulus,rerepetition", false, stretch =>
            stretch % 2 == 0 ? "0,0" : $"1,{1 + (stretch / 2)}"
        );
        Assert.That(Judged(folder.Write("a.csv", text)), Is.EqualTo((30, 3, 1.0)));
    }

    [Test]
    public void A_recording_without_labels_is_refused_with_the_fix()
    {
        Outcome outcome = Tool.Run("evaluate", Repository.PathOf("tests/support/Recordings/right_mg.csv"));
        Assert.That(outcome.ExitCode, Is.EqualTo(2));
        Assert.That(outcome.Errors, Does.Contain("--label-column"));
    }

    private static (int Windows, int Folds, double Accuracy) Judged(params string[] arguments)
    {
        Outcome outcome = Tool.Run(["evaluate", .. arguments, .. Quick]);
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);
        JsonNode subject = JsonNode.Parse(outcome.Output)!["subjects"]![0]!;
        return ((int)subject["windows"]!, subject["fold_accuracies"]!.AsArray().Count, (double)subject["accuracy"]!);
    }

    // Six stretches of a second, quiet and loud in turn.
    private static string Recording(string columns, bool timeStartsAgain, Func<int, string> cells)
    {
        var random = new Random(1);
        IEnumerable<string> rows = Enumerable
            .Range(0, 6000)
            .Select(i =>
                $"{(timeStartsAgain ? i % 1000 : i) / 1000.0:F3},{(random.NextDouble() - 0.5) * (i / 1000 % 2 == 0 ? 20 : 400):F2},{cells(i / 1000)}\n"
            );
        return $"time_s,TA_uV,{columns}\n{string.Concat(rows)}";
    }
}

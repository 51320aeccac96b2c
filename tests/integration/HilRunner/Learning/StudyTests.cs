using System.Text.Json.Nodes;
using static EmgHil.IntegrationTests.HilRunner.Learning.ToyRecordings;

namespace EmgHil.IntegrationTests.HilRunner.Learning;

internal sealed class StudyTests
{
    // The cells are rows x columns, summed over the study's tables.
    [TestCase("locomotion", 3 * 14 * 5, "--step", "200ms")]
    [TestCase("arm-movements", ((10 + 10 + 5) * 4) + 23, "--step", "300ms", "--normalise", "none")]
    [TestCase("hand-prosthesis", 3 * 6, "--step", "200ms")]
    [TestCase("leg-activity", 10 * 6, "--window", "200ms", "--onset-level", "none")]
    public void Makes_its_comparison_on_a_manifest(string preset, int cells, params string[] flags)
    {
        using var folder = new ScratchFolder();
        JsonArray results = Json(["study", preset, Write(folder, trials: 2), .. flags])["results"]!.AsArray();
        Assert.That(results, Has.Count.EqualTo(cells));
        Assert.That((double)results.Max(result => (double)result!["accuracy"]!), Is.EqualTo(1));
        double[] onIdle =
        [
            .. results
                .Where(result => $"{result!["table"]}{result["row"]}".Contains("idle"))
                .Select(result => (double)result!["accuracy"]!),
        ];
        Assert.That(onIdle.DefaultIfEmpty().Average(), Is.LessThan(0.65), "the channel that says nothing is at chance");
    }

    [Test]
    public void Synthesises_subjects_and_shows_both_protocols()
    {
        JsonNode report = Json("study", "foot-movements", "--subjects", "2", "--trials", "2", "--for", "1.5s");
        JsonNode all = report["results"]!
            .AsArray()
            .First(result => (string?)result!["row"] == "all" && (string?)result["column"] == "250 ms")!;
        Assert.That(
            new[] { (double)all["accuracy"]!, (double)all["shuffled_accuracy"]! },
            Is.All.GreaterThan(0.5),
            "chance is a quarter"
        );
        Assert.That(
            report["tables"]!.AsArray().Select(table => (string?)table!["title"]),
            Has.Some.Contains("repeated-measures")
                .And.Some.Contains("Pairs ranked")
                .And.Some.Contains("Feature sets on channels 2+4")
        );
    }

    [Test]
    public void The_locomotion_statistics_are_the_papers()
    {
        using var folder = new ScratchFolder();
        JsonNode report = Json("study", "locomotion", Write(folder, trials: 2), "--step", "400ms");
        JsonArray rows = report["tables"]!
            .AsArray()
            .Single(table => $"{table!["title"]}".StartsWith("Multi-factor", StringComparison.Ordinal))![
            "rows"
        ]!.AsArray();
        Assert.That(
            rows.Select(row => $"{row![0]}"),
            Is.EqualTo(
                (string[])
                    [
                        "feature set",
                        "muscle",
                        "classifier",
                        "feature set x muscle",
                        "feature set x classifier",
                        "muscle x classifier",
                    ]
            )
        );

        // The muscle's share, from the cells of the two single muscles and the paper's 13 sets.
        (string Table, double Accuracy)[] cells =
        [
            .. report["results"]!
                .AsArray()
                .Where(cell =>
                    !$"{cell!["table"]}{cell["row"]}".Contains("all channels") && !$"{cell["row"]}".Contains("anew")
                )
                .Select(cell => ($"{cell!["table"]}", (double)cell["accuracy"]!)),
        ];
        double mean = cells.Average(cell => cell.Accuracy);
        double between = cells
            .GroupBy(cell => cell.Table)
            .Sum(group => group.Count() * Math.Pow(group.Average(cell => cell.Accuracy) - mean, 2));
        Assert.That(cells, Has.Length.EqualTo(130));
        Assert.That(
            double.Parse($"{rows[1]![1]}".Split('/')[0]),
            Is.EqualTo(100 * between / cells.Sum(cell => Math.Pow(cell.Accuracy - mean, 2))).Within(0.06)
        );
    }

    [Test]
    public void The_hand_study_has_two_categories_of_movement()
    {
        JsonNode report = Json(
            "study",
            "hand-prosthesis",
            "--subjects",
            "1",
            "--trials",
            "2",
            "--for",
            "1s",
            "--step",
            "100ms"
        );
        Assert.That(
            report["results"]!
                .AsArray()
                .CountBy(cell => $"{cell!["table"]}"[..10])
                .Select(table => (table.Key, table.Value)),
            Is.EqualTo(new[] { ("Channels b", 36), ("Category 1", 36), ("Category 2", 36) })
        );
    }

    [TestCase("locomotoin", "Did you mean 'locomotion'")]
    [TestCase("locomotion --set HuF", "--set: the study chooses this itself")]
    [TestCase("locomotion m.csv --trials 4", "--trials: this sizes a synthetic study")]
    [TestCase("hand-prosthesis --subjects 100 --for 600s", "the limit is")]
    public void Refuses(string arguments, string expected)
    {
        Outcome outcome = Tool.Run(["study", .. arguments.Split(' ')]);
        Assert.That(outcome.ExitCode, Is.EqualTo(2));
        Assert.That(outcome.Errors, Does.Contain(expected));
    }
}

using System.Diagnostics;
using System.Text.RegularExpressions;
using EmgHil.IntegrationTests.HilRunner.Learning;
using EmgHil.IntegrationTests.HilRunner.Runs;

namespace EmgHil.IntegrationTests.HilRunner.Reports;

internal sealed class ReportFileTests
{
    private const string Swept =
        "signal: { bench: { waves: [sine 100Hz 1mV], for: 50ms } }\nsweep: { chip.rate: [2000, 4000] }\nexpect: { frames: 100 }";

    [Test]
    public void A_sweep_gives_its_plots_to_failures_and_merged_shards_give_the_same_report()
    {
        using var folder = new ScratchFolder();
        string[] run = ["run", folder.Write("case.yaml", Swept), "--seeds", "1..30", "--out"];
        Tool.Run([.. run, folder.PathOf("whole")]);
        Tool.Run([.. run, folder.PathOf("1"), "--shard", "1/2"]);
        Tool.Run([.. run, folder.PathOf("2"), "--shard", "2/2"]);
        Tool.Run("merge", folder.PathOf("2/result.json"), folder.PathOf("1"), "--out", folder.PathOf("merged"));
        string report = File.ReadAllText(folder.PathOf("whole/report.html"));

        Assert.That(
            report
                .Split("<details class=\"card run\"")[1..]
                .Select(card => (Regex.Match(card, "PASS|FAIL").Value, card.Contains("<svg"))),
            Is.EqualTo(Enumerable.Range(0, 60).Select(place => (place < 30 ? "FAIL" : "PASS", place < 40)))
        );
        Assert.That(File.ReadAllText(folder.PathOf("merged/report.html")), Is.EqualTo(report));
    }

    [TestCase("\"least\":[", "\"least\":[1,")]
    [TestCase("\"lanes\":[", "\"lanes\":[null,")]
    [TestCase("\"timeline\"", "\"other\"")]
    [TestCase("{\"version\":1", "{\"version\":2")]
    [TestCase("}", "")]
    public void Damaged_figures_cost_a_merge_only_their_plots(string right, string wrong)
    {
        using var shard = Ran.Scenario(Swept, "--with", "chip.rate=2000", "--shard", "1/1");
        File.WriteAllText(shard.PathOf("figures.json"), shard.Text("figures.json").Replace(right, wrong));

        Outcome merged = Tool.Run("merge", shard.PathOf(""), "--out", shard.PathOf("merged"));

        Assert.That(merged.ExitCode, Is.Zero);
        Assert.That(merged.Errors, Does.StartWith("warning").And.Contain("figures.json"));
        Assert.That(shard.Text("merged/report.html"), Does.Contain("The run passed").And.Not.Contain("<svg"));
    }

    [Test]
    public void Under_GitHub_Actions_the_summary_is_appended()
    {
        using var folder = new ScratchFolder();
        ProcessStartInfo start = Tool.StartInfo("run", folder.Write("case.yaml", Swept), "--out", folder.PathOf("out"));
        Assert.That(
            start.Environment.ContainsKey("GITHUB_STEP_SUMMARY"),
            Is.False,
            "tests must not write into the summary of the job that runs them"
        );
        start.Environment["GITHUB_STEP_SUMMARY"] = folder.Write("summary.md", "An earlier command's\n");
        start.RedirectStandardOutput = start.RedirectStandardError = true;

        using Process process = Process.Start(start)!;
        process.WaitForExit();

        Assert.That(
            File.ReadAllText(folder.PathOf("summary.md")),
            Does.StartWith("An earlier command's\n")
                .And.Contain("1 of 2 runs failed")
                .And.Contain("| ` frames ` | ` 200 ` | ` 100 ` |")
        );
    }

    [Test]
    public void A_study_reports_the_tables_that_it_prints()
    {
        using var folder = new ScratchFolder();
        Outcome study = Tool.Run(
            "study",
            "hand-prosthesis",
            ToyRecordings.Write(folder, trials: 2),
            "--step",
            "200ms",
            "--report",
            folder.PathOf("study.html")
        );
        string[] cells = [.. Regex.Matches(study.Output, @"[\d.]+ / +[\d.]+").Select(cell => cell.Value)];

        Assert.That(cells, Has.Length.EqualTo(3 * 6));
        Assert.That(
            Regex
                .Matches(File.ReadAllText(folder.PathOf("study.html")), @"<td>([\d.]+ / +[\d.]+)<")
                .Select(cell => cell.Groups[1].Value),
            Is.EqualTo(cells)
        );
    }

    [TestCase("manifest.csv", "also an input")]
    [TestCase("0_1.csv", "also an input")]
    [TestCase("", "a folder")]
    public void A_report_is_refused_a_place_where_it_would_do_harm(string name, string expected)
    {
        using var folder = new ScratchFolder();
        Outcome outcome = Tool.Run("evaluate", ToyRecordings.Write(folder, trials: 2), "--report", folder.PathOf(name));

        Assert.That((outcome.ExitCode, outcome.Output), Is.EqualTo((2, "")));
        Assert.That(outcome.Errors, Does.Contain(expected));
    }
}

using System.Text;
using EmgHil.Harness.Reports;
using EmgHil.Harness.Results;
using EmgHil.Harness.Results.Parts;
using EmgHil.Recordings;

namespace EmgHil.UnitTests.HilRunner.Reports;

internal sealed class LargeSuiteTests
{
    [Test]
    public void The_report_stays_under_5_MB_and_says_what_it_left_out()
    {
        Part[] figures = [new Paragraph(new string('€', 100_000))];
        using var folder = new ScratchFolder();
        using var file = OutputFile.Create(folder.PathOf("report.html"));

        SuiteReport
            .Of(Suite(Enumerable.Repeat(Failed("name", new string('€', 20_000)) with { Figures = figures }, 5000)))
            .Save(file);

        Assert.That(new FileInfo(folder.PathOf("report.html")).Length, Is.InRange(4_000_000, 5_000_000));
        Assert.That(
            File.ReadAllText(folder.PathOf("report.html")),
            Does.Match(@"49\d\d more failed runs are in result.json").And.Contain("no room for this run")
        );
    }

    [TestCase(1 << 20)]
    [TestCase(1000)]
    public void The_summary_fits_the_room_that_is_left(int bytes)
    {
        string summary = JobSummary.Of(Suite(Enumerable.Repeat(Failed("name", new string('€', 20_000)), 5000)), bytes);

        Assert.That(Encoding.UTF8.GetByteCount(summary), Is.AtMost(bytes));
        Assert.That(summary, Does.Contain("5000 of 5000 runs failed").And.EndWith("The rest is in result.json.\n"));
    }

    [Test]
    public void In_the_summary_a_users_text_is_code_that_it_cannot_end()
    {
        string summary = JobSummary.Of(Suite([Failed("<script> ``a` @team\n# b", "x | y\n[z](z)")]), 1 << 20);

        Assert.That(
            summary,
            Does.Contain("\n### ``` <script> ``a` @team # b ```\n")
                .And.Contain("| ` 7 ` | ` 0 ` | ` 1.5 s ` | ` x \\| y `<br>` [z](z) ` |\n")
        );
    }

    private static SuiteResult Suite(IEnumerable<ScenarioResult> runs) => new() { Version = 1, Scenarios = [.. runs] };

    private static ScenarioResult Failed(string name, string cause) =>
        new()
        {
            Name = name,
            Seed = 1,
            Measurements = new Dictionary<string, double>(),
            Checks =
            [
                new Verdict("lost_frames", CheckStatus.Failed, "7, expected 0")
                {
                    Found = "7",
                    Expected = "0",
                    Cause = cause,
                    Time = 1.5,
                },
            ],
        };
}

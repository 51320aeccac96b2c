using System.Text;
using System.Text.Json;
using EmgHil.IntegrationTests.HilRunner.Runs;

namespace EmgHil.IntegrationTests.HilRunner.Physical;

[Parallelizable(ParallelScope.All)]
public class CompareTests
{
    private const string Rms = """ "measurements": { "rms.ta": 100, "lost_frames": 0 } """;

    [Test]
    public void A_run_agrees_exactly_with_its_repeat_and_not_with_a_changed_board()
    {
        using Ran first = Ran.Scenario(Ran.ShortWalk),
            again = Ran.Scenario(Ran.ShortWalk),
            changed = Ran.Scenario(Ran.ShortWalk + "chip: { defects: { dead_channels: [2] } }");

        Outcome same = Tool.Run("compare", first.PathOf(""), again.PathOf("result.json"), "--tolerance", "0");
        Outcome different = Tool.Run("compare", first.PathOf(""), changed.PathOf(""));

        Assert.That((same.ExitCode, different.ExitCode), Is.EqualTo((0, 1)), same.Output + same.Errors);
        Assert.That(
            different.Output,
            Does.Match(@"rms\.soleus .* uV .* uV .*DIFFERS").And.Not.Match(@"rms\.tibialis-anterior .*DIFFERS")
        );
    }

    [TestCase(104, 0, "")]
    [TestCase(106, 1, "")]
    [TestCase(104, 1, "--tolerance 1%")]
    [TestCase(120, 0, "--tolerance 1% --tolerance rms=20%")]
    [TestCase(120, 1, "--tolerance rms.ta=19uV --tolerance rms=50%")]
    [TestCase(120, 0, "--tolerance RMS=0.02mV")]
    [TestCase(500, 0, "--ignore rms")]
    public void Tolerances_decide(double rms, int exitCode, string flags) =>
        Assert.That(Compare([Rms], [Rms.Replace("100", $"{rms}")], flags).ExitCode, Is.EqualTo(exitCode));

    [TestCase(""" "measurements": { "rms.ta": 100, "lost_frames": 1 } """, 1, "lost_frames")]
    [TestCase(Rms + """, "checks": [{ "name": "rms.ta", "status": "failed", "summary": "" }] """, 1, "fails only in B")]
    [TestCase(""" "measurements": { "lost_frames": 0 } """, 1, "DIFFERS: measured only in A")]
    [TestCase(
        """ "measurements": { "lost_frames": 0 }, "board": "mine; on COM3" """,
        0,
        "1 agree, 0 differ, 1 not compared"
    )]
    [TestCase(""" "measurements": { "other": 0 }, "board": "mine" """, 1, "no measurement in common")]
    [TestCase(Rms + """, "error": { "exit_code": 3, "message": "no port" } """, 1, "it did not run in B: no port")]
    public void Outcomes_and_missing_measurements_count(string second, int exitCode, string remark) =>
        Assert.That(
            Compare([Rms], [second]),
            Has.Property("ExitCode").EqualTo(exitCode).And.Property("Output").Contains(remark)
        );

    [Test]
    public void A_value_near_zero_is_judged_on_the_scale_of_its_check()
    {
        static string Drift(double value) =>
            $$""" "measurements": { "clock_error": {{value}} }, "checks": [{ "name": "clock_error", "status": "passed", "summary": "", "min": -0.02, "max": 0.02 }] """;

        Assert.That(
            new[] { 0.001, 0.01 }.Select(other => Compare([Drift(-0.0001)], [Drift(other)]).ExitCode),
            Is.EqualTo(new[] { 0, 1 })
        );
    }

    [Test]
    public void A_scenario_that_one_side_lacks_is_a_difference()
    {
        Outcome outcome = Compare([Rms, Rms], [Rms], "--json");
        JsonElement root = JsonDocument.Parse(outcome.Output).RootElement;

        Assert.That((outcome.ExitCode, root.GetProperty("differences").GetInt32()), Is.EqualTo((1, 1)));
        Assert.That(root.GetProperty("scenarios")[1].GetProperty("problem").GetString(), Is.EqualTo("it is only in A"));
    }

    [TestCase(Rms, "--tolerance rsm=5%", "Did you mean 'rms'?")]
    [TestCase(Rms, "--tolerance 5", "like 5%")]
    [TestCase(Rms, "--tolerance rms=-1uV", "no tolerance")]
    [TestCase(Rms, "--tolerance rms=3", "needs a unit")]
    [TestCase(Rms, "--ignore snr", "unknown measurement")]
    [TestCase(""" "measurements": { """, "", "b.json")]
    public void Bad_input_is_refused(string second, string flags, string advice) =>
        Assert.That(
            Compare([Rms], [second], flags),
            Has.Property("ExitCode").EqualTo(2).And.Property("Errors").Contains(advice)
        );

    private static Outcome Compare(string[] first, string[] second, string flags = "")
    {
        static string Result(string[] bodies) =>
            $$"""{ "version": 1, "scenarios": [{{string.Join(", ", bodies.Select((body, i) => $$"""{ "name": "walk {{i}}", "seed": 1, {{body}} }"""))}}] }""";

        // The second is saved as PowerShell's redirection saves it.
        using var folder = new ScratchFolder();
        File.WriteAllText(folder.PathOf("b.json"), Result(second), Encoding.Unicode);
        return Tool.Run([
            "compare",
            folder.Write("a.json", Result(first)),
            folder.PathOf("b.json"),
            .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries),
        ]);
    }
}

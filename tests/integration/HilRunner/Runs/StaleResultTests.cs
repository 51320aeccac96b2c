using System.Diagnostics;
using System.Text.Json.Nodes;
using EmgHil.IntegrationTests.HilRunner.Serving;

namespace EmgHil.IntegrationTests.HilRunner.Runs;

/// <summary>However a run ends, its folder holds no earlier pass and no half-written file.</summary>
public sealed class StaleResultTests
{
    private const string Short = "signal: { bench: { waves: [sine 100Hz 1mV], for: 1s } }";
    private const string Endless = "signal: { bench: { waves: [sine 100Hz 1mV], for: 80000s } }";

    [TestCase("run", "no-such.yaml")]
    [TestCase("run", "no-such.yaml", "--no-such-flag")]
    [TestCase("selftest", "--rate", "7")]
    [TestCase("conform", "no-such-sketch")]
    [TestCase("firmware", "no-such-sketch")]
    [TestCase("merge", "no-such-shard")]
    public void A_refused_command_removes_the_earlier_result(params string[] command)
    {
        using var folder = new ScratchFolder();
        string results = Pass(folder);

        Assert.That(Tool.Run([.. command, "--out", results]).ExitCode, Is.EqualTo(2));
        Assert.That(Directory.GetFiles(results), Is.Empty);
    }

    [Test]
    public void Another_tools_files_and_the_inputs_of_a_merge_are_kept()
    {
        using var folder = new ScratchFolder();
        string theirs = folder.Write("theirs/junit.xml", "<testsuites name=\"pytest\"/>");
        string results = Pass(folder);

        Tool.Run("run", "no-such.yaml", "--out", folder.PathOf("theirs"));
        Tool.Run("merge", results, "no-such-shard", "--out", results);

        Assert.That(theirs, Does.Exist);
        Assert.That(Path.Combine(results, "result.json"), Does.Exist);
    }

    [TestCase("TERM")]
    [TestCase("KILL")]
    [Platform(Exclude = "Win", Reason = "It sends POSIX signals.")]
    public void A_run_that_is_stopped_leaves_no_pass(string signal)
    {
        using var folder = new ScratchFolder();
        string results = Pass(folder);
        using var tool = new RunningTool(
            Tool.StartInfo("run", folder.Write("long.yaml", Endless), "--capture", "--out", results)
        );
        tool.Await(() => Directory.GetFiles(results, ".*.partial").Length > 0);

        Outcome outcome = tool.Stop(signal);

        if (signal == "KILL")
        {
            Assert.That(
                Directory.GetFiles(results).Where(file => !file.EndsWith(".partial", StringComparison.Ordinal)),
                Is.Empty
            );
            return;
        }

        JsonNode result = JsonNode.Parse(File.ReadAllText(Path.Combine(results, "result.json")))!;
        Assert.That(
            (outcome.ExitCode, (bool)result["passed"]!, (string?)result["scenarios"]![0]!["outcome"]),
            Is.EqualTo((130, false, "interrupted"))
        );
        Assert.That(Directory.GetFiles(results, ".*.partial"), Is.Empty);
    }

    [Test]
    [Platform(Exclude = "Win", Reason = "It sends POSIX signals.")]
    public void A_command_with_no_result_removes_its_draft_too()
    {
        using var folder = new ScratchFolder();
        using var tool = new RunningTool(
            Tool.StartInfo("synth", folder.Write("long.yaml", Endless), "--out", folder.PathOf("long.csv"))
        );
        tool.Await(() => Directory.GetFiles(folder.Root, ".*.partial").Length > 0);

        tool.Stop();

        Assert.That(Directory.GetFiles(folder.Root).Select(Path.GetFileName), Is.EqualTo(["long.yaml"]));
    }

    [TestCase(">/dev/full")]
    [TestCase(">/dev/full 2>&1")]
    [TestCase(">&-")]
    [Platform("Linux", Reason = "It needs /dev/full.")]
    public void Results_are_written_when_the_console_cannot_be(string redirection)
    {
        using var folder = new ScratchFolder();

        Outcome outcome = InShell(
            redirection,
            "run",
            folder.Write("short.yaml", Short),
            "--out",
            folder.PathOf("results")
        );

        Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);
        Assert.That(folder.PathOf("results/junit.xml"), Does.Exist);
    }

    [Test]
    [Platform("Linux", Reason = "It needs /dev/full.")]
    public void Output_that_is_the_whole_point_is_not_lost_in_silence()
    {
        Outcome outcome = InShell(">/dev/full", "schema");

        Assert.That(outcome.ExitCode, Is.EqualTo(2));
        Assert.That(outcome.Errors, Does.StartWith("error: standard output could not be written"));
    }

    [TestCase("walk.yaml")]
    [TestCase("walk.txt")]
    public void The_schema_overwrites_only_a_schema(string name)
    {
        using var folder = new ScratchFolder();
        string scenario = folder.Write(name, Short);

        Assert.That(Tool.Run("schema", "--out", scenario).ExitCode, Is.EqualTo(2));
        Assert.That(File.ReadAllText(scenario), Is.EqualTo(Short));
        Assert.That(Tool.Run("schema", "--out", folder.PathOf("schema.json")).ExitCode, Is.Zero);
        Assert.That(Tool.Run("schema", "--out", folder.PathOf("schema.json")).ExitCode, Is.Zero);
    }

    private static Outcome InShell(string redirection, params string[] arguments)
    {
        ProcessStartInfo tool = Tool.StartInfo(arguments);
        return ExternalProgram.Run("sh", ["-c", $"\"$@\" {redirection}", "sh", tool.FileName, .. tool.ArgumentList]);
    }

    private static string Pass(ScratchFolder folder)
    {
        string results = folder.PathOf("results");
        Assert.That(Tool.Run("run", folder.Write("short.yaml", Short), "--out", results).ExitCode, Is.Zero);
        return results;
    }
}

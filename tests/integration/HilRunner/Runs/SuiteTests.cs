using EmgHil.Harness.Runs.Suites;

namespace EmgHil.IntegrationTests.HilRunner.Runs;

public class SuiteTests
{
    private const string Swept =
        "signal: { synth: { muscles: [soleus], activity: [walk 1s] } }\nsweep: { chip.rate: [2000, 4000] }\nexpect: { frames: 2000 }";

    [Test]
    public void A_sweep_gives_its_pass_rate_and_the_command_for_each_failure()
    {
        using var ran = Ran.Scenario(Swept, "--seeds", "1..3");
        using var again = Ran.Scenario(Swept, "--seed", "3", "--with", "chip.rate=4000");

        Assert.That(
            ran.Output,
            Does.Contain("case: 3 of 6 runs passed (50 %)").And.Contain("case.yaml --seed 3 --with chip.rate=4000")
        );
        Assert.That(
            again.Scenarios.Single().GetProperty("measurements").ToString(),
            Is.EqualTo(ran.Scenarios[^1].GetProperty("measurements").ToString())
        );
    }

    [TestCase(1, new[] { 0, 1, 2, 3 })]
    [TestCase(2, new[] { 3, 2, 0, 1 })]
    public void Long_runs_start_first_when_several_go_at_once(int jobs, int[] order)
    {
        using var folder = new ScratchFolder();
        int[] seconds = [1, 2, 30, 60];
        string[] files =
        [
            .. seconds.Select(length =>
                folder.Write(
                    $"{length}.yaml",
                    $"signal: {{ synth: {{ muscles: [soleus], activity: [walk {length}s] }} }}"
                )
            ),
        ];

        Assert.That(StartingOrder.Of(new SuitePlanner([], [], []).Plan(files), jobs), Is.EqualTo(order));
    }

    [Test]
    public void Merged_shards_equal_the_whole_and_a_missing_one_is_noticed()
    {
        using var folder = new ScratchFolder();
        string scenario = folder.Write("case.yaml", Swept);
        Tool.Run("run", scenario, "--seeds", "1..2", "--jobs", "1", "--out", folder.PathOf("whole"));
        foreach (int shard in new[] { 1, 2, 3 })
        {
            Tool.Run("run", scenario, "--seeds", "1..2", "--shard", $"{shard}/3", "--out", folder.PathOf($"{shard}"));
        }

        Outcome merged = Tool.Run(
            "merge",
            folder.PathOf("3"),
            folder.PathOf("1"),
            folder.PathOf("2"),
            "--out",
            folder.PathOf("merged")
        );
        Outcome incomplete = Tool.Run("merge", folder.PathOf("3"), folder.PathOf("1"), "--out", folder.PathOf("short"));

        Assert.That(merged.ExitCode, Is.EqualTo(1));
        Assert.That(
            File.ReadAllText(folder.PathOf("merged/result.json")),
            Is.EqualTo(File.ReadAllText(folder.PathOf("whole/result.json")))
        );
        Assert.That(
            File.ReadAllText(folder.PathOf("merged/junit.xml")),
            Is.EqualTo(File.ReadAllText(folder.PathOf("whole/junit.xml")))
        );
        Assert.That(incomplete.ExitCode, Is.EqualTo(2));
        Assert.That(incomplete.Errors, Does.Contain("no result for shard 2/3"));
    }

    [Test]
    public void Scenarios_of_the_same_name_keep_their_own_captures()
    {
        using var folder = new ScratchFolder();
        folder.Write("a/walk.yaml", Ran.ShortWalk);
        folder.Write("b/walk.yml", Ran.ShortWalk + "seed: 2");
        folder.Write(".github/workflows/ci.yml", "on: push");

        Assert.That(Tool.Run("run", folder.Root, "--capture", "--out", folder.Root).ExitCode, Is.Zero);
        Assert.That(
            Directory.GetFiles(folder.Root, "*.capture.csv").Select(Path.GetFileName),
            Is.EquivalentTo(new[] { "walk.capture.csv", "walk.2.capture.csv" })
        );
    }
}

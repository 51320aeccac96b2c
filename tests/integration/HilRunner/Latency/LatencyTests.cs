using System.Text.Json.Nodes;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Boards.Serving;
using EmgHil.Harness.Scenarios;

namespace EmgHil.IntegrationTests.HilRunner.Latency;

/// <summary>A busy machine can only add delay, so real times are tested from below.</summary>
[Parallelizable(ParallelScope.Children)]
public class LatencyTests
{
    private const string Stalling = """
        signal: { synth: { muscles: [extensor-digitorum, flexor-carpi-radialis], activity: [hand-open 0.8s, wrist-flexion 0.8s] } }
        pipeline: { band: 20-450, window: 100ms, step: 20ms, features: [MAV, WL], vote: 5 }
        classify: { activity: [hand-open 1s, wrist-flexion 1s] }
        faults: [{ at: 0.5s, stall: 200ms }]
        """;

    [Test]
    public void A_stall_shows_in_the_percentiles_and_the_wearer_s_delay_is_that_of_a_run()
    {
        using var scratch = new ScratchFolder();
        string scenario = scratch.Write("stall.yaml", Stalling);

        JsonNode result = Measure(scenario, "--report", scratch.PathOf("latency.html"));

        // An eighth of the frames are in the stall, and a 20 ms step puts a window near its start.
        JsonNode stages = result["stages"]!,
            wearer = result["wearer"]!;
        Assert.That((string?)result["due_times"], Is.EqualTo("exact"));
        Assert.That((double)stages["link"]!["p99"]!, Is.GreaterThan(0.18));
        Assert.That((double)stages["last_sample_to_decision"]!["max"]!, Is.GreaterThan(0.18));
        Assert.That(
            ((int)result["warm_up"]!["stages"]!["link"]!["count"]!, (int)stages["link"]!["count"]!),
            Is.EqualTo((800, 2400))
        );
        Assert.That(
            ((string[])["features", "classifier", "last_sample_to_decision"]).Select(stage =>
                (int)stages[stage]!["count"]!
            ),
            Is.All.EqualTo(60)
        );
        Assert.That(
            File.ReadAllText(scratch.PathOf("latency.html")),
            Does.Contain("<svg").And.Contain("last sample to decision")
        );

        Tool.Run("run", scenario, "--out", scratch.Root);
        JsonNode measurements = JsonNode.Parse(File.ReadAllText(scratch.PathOf("result.json")))!["scenarios"]![0]![
            "measurements"
        ]!;
        Assert.That((double)wearer["decision_delay"]!, Is.EqualTo((double)measurements["decision_delay"]!));
        Assert.That(
            ((string[])["window", "step", "vote"]).Select(part => (double)wearer["parts"]![part]!),
            Is.EqualTo((double[])[0.05, 0.01, 0.04])
        );
    }

    [Test]
    public void A_stall_that_loses_frames_shows_on_a_port_whose_clock_is_unknown()
    {
        using var scratch = new ScratchFolder();
        const string Bench = "signal: { bench: { waves: [sine 100Hz 1mV], for: 2s } }";
        using var board = RealTimeBoard.Start(
            ScenarioFile.Load(scratch.Write("board.yaml", Bench + "\nfaults: [{ at: 0.6s, stall: 600ms }]")),
            new RunOptions()
        );

        JsonNode result = Measure(scratch.Write("host.yaml", Bench), "--port", board.Port.Name.Text);

        Assert.That(
            ((string?)result["due_times"], result["wearer"], result["stages"]!["classifier"]!["p50"]),
            Is.EqualTo(("estimated", (JsonNode?)null, (JsonNode?)null))
        );
        Assert.That((int[])[(int)result["lost_frames"]!, (int)result["invalid_windows"]!], Is.All.Positive);
        Assert.That((double)result["stages"]!["link"]!["p99"]!, Is.GreaterThan(0.4));
        Assert.That((int)result["stages"]!["link"]!["count"]!, Is.EqualTo(3000));
    }

    private static JsonNode Measure(params string[] arguments)
    {
        Outcome run = Tool.Run(["latency", "--json", .. arguments]);
        Assert.That(run.ExitCode, Is.Zero, run.Errors);
        return JsonNode.Parse(run.Output)!;
    }
}

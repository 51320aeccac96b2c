using System.Text.Json.Nodes;
using EmgHil.Harness.Results;
using EmgHil.IntegrationTests.HilRunner.Physical;
using EmgHil.IntegrationTests.HilRunner.Runs;

namespace EmgHil.IntegrationTests.HilRunner.Learning;

/// <summary>A user's program as the pipeline. Most of these answer by the clock, so that what they should score is known by hand.</summary>
internal sealed class OwnProgramTests
{
    private const string RestHoldRest = """
        signal: { synth: { muscles: [biceps-brachii], activity: [rest 1s, hold 40% 1s, rest 2s] } }
        chip: { rate: 1000, lead_off: dc }

        """;

    // Calls decide(end of the block in ms, whether an electrode is off) for each block.
    private const string Loop = """

        import json, sys
        sys.stdin.readline()
        print("{}", flush=True)
        for line in sys.stdin:
            block = json.loads(line)
            print(json.dumps({"label": decide(block["first"] + len(block["uV"]), any(block["off"]))}), flush=True)
        """;

    private const string Truthful = "'hold' if 1000 < ms <= 2000 else 'rest'";

    [Test]
    public void The_example_passes_its_scenario()
    {
        string python = (
            (string[])["/usr/bin/python3", ExternalProgram.Require("python3", "python3-sklearn")]
        ).FirstOrDefault(candidate =>
            File.Exists(candidate) && ExternalProgram.Run(candidate, "-c", "import sklearn").ExitCode == 0
        ) ?? throw ExternalProgram.Missing("scikit-learn", "python3-sklearn");
        string example = File.ReadAllText(Repository.PathOf("examples/own-pipeline/grip.yaml"));

        using Ran ran = Ran.Scenario(
            example.Replace(
                "python3, decide.py",
                $"'{python}', '{Repository.PathOf("examples/own-pipeline/decide.py")}'"
            )
        );

        ran.AssertPassed();
        Assert.That(ran["longest_without_decision"], Is.GreaterThan(1), "the electrode is off for 1 s");
        Assert.That(ran["compute_time"], Is.Positive);
        Assert.That(ran.Text("report.html"), Does.Contain("hand-closed"));
    }

    [Test]
    public void A_program_that_is_late_by_a_known_time_scores_so()
    {
        using Ran ran = Deciding("'hold' if 1400 <= ms < 2200 else 'rest'", keys: ", window: 100ms");

        ran.AssertPassed();
        Assert.That(ran["decision_delay"], Is.InRange(0.399, 0.42));
        Assert.That(ran["mean_decision_delay"], Is.InRange(0.299, 0.32));

        // Of 80 blocks, one after each change reaches back over it. Those that end at 1.1 to 1.35 s and 2.1 to 2.15 s are wrong.
        Assert.That(ran["decisions"], Is.EqualTo(78));
        Assert.That(ran["accuracy"], Is.EqualTo(70.0 / 78).Within(1e-9));
        Assert.That(ran["false_activations"], Is.Zero, "the end of a movement is delay");
    }

    [TestCase("'hold' if 1000 < ms <= 2000 or ms in (500, 550, 3500) else 'rest'", 2)]
    [TestCase("'hold' if 1000 < ms <= 2000 or ms == 2600 else 'rest'", 1)]
    [TestCase("'hold' if ms > 1000 else 'rest'", 1)]
    public void A_movement_named_at_rest_is_a_false_activation(string answer, int count)
    {
        using Ran ran = Deciding(answer, "expect: { false_activations: 0 }");

        Assert.That(ran.ExitCode, Is.EqualTo(1));
        Assert.That(ran["false_activations"], Is.EqualTo(count));
    }

    [TestCase("dc", "None if off else ", 0, 0, 0.9)]
    [TestCase("dc", "", 15, 17, 0.1)]
    [TestCase("off", "", 14, 17, 0.1)]
    public void A_loose_electrode_costs_either_time_or_safety(
        string detection,
        string guard,
        int least,
        int most,
        double silence
    )
    {
        using Ran ran = Deciding(
            $"{guard}({Truthful})",
            "faults: [{ at: 2.51s, for: 0.8s, lead_off: 1P }]",
            signal: RestHoldRest.Replace("dc", detection)
        );

        Assert.That(ran["decisions_while_detached"], Is.InRange(least, most));
        Assert.That(ran["longest_without_decision"], Is.EqualTo(silence).Within(0.06));
    }

    [Test]
    public void Silence_at_a_rest_that_has_no_label_is_right()
    {
        using Ran ran = Deciding("'hold' if 1000 < ms <= 1700 else None", keys: ", labels: [hold]");

        ran.AssertPassed();
        Assert.That(ran["longest_without_decision"], Is.EqualTo(0.3).Within(0.02));
    }

    [Test]
    public void A_program_is_judged_on_a_physical_board_too()
    {
        using var folder = new ScratchFolder();
        using var bench = new SimulatedBench();
        string program = folder.Write(
            "decide.py",
            "def decide(ms, off):\n    values = [row[0] for row in block['uV']]\n    return 'hold' if max(values) - min(values) > 300 else 'rest'"
                + Loop
        );

        ScenarioResult result = bench.Run(
            $$"""
            signal: { synth: { muscles: [biceps-brachii], activity: [rest 1s, hold 40% 1s, rest 1s] } }
            generator: { scpi: GEN, attenuation: 1000 }
            classify: { command: ['{{Python()}}', '{{program}}'], trials: 0 }
            """
        );

        Assert.That(result.Passed, result.Error?.Message);
        Assert.That(result.Measurements["accuracy"], Is.GreaterThan(0.9));
        Assert.That(result.Measurements["decision_delay"], Is.InRange(0.04, 0.5));
    }

    [Test]
    public void Our_own_pipeline_is_held_to_the_same_measures()
    {
        using Ran ran = Ran.Scenario(
            RestHoldRest
                + """
                pipeline: { features: MAV }
                classify: { trials: 1, activity: [rest 1s, hold 40% 1s] }
                faults: [{ at: 2.5s, lead_off: 1P }]
                expect: { longest_without_decision: { max: 1s }, decisions_while_detached: 0 }
                """
        );

        Assert.That(ran.Output, Does.Contain("no decision came for 1.5"));
        Assert.That((ran.ExitCode, ran["decisions_while_detached"]), Is.EqualTo((1, 0.0)));
    }

    [Test]
    public void The_program_gets_what_the_host_received_and_trials_of_other_seeds()
    {
        using var folder = new ScratchFolder();
        string program = $$"""
            import json, os, shutil, sys
            with open({{Quoted(folder.PathOf("lines"))}}, "w") as copy:
                for line in sys.stdin:
                    copy.write(line)
                    if "training" in line:
                        shutil.copytree(os.path.dirname(json.loads(line)["training"]), {{Quoted(
                folder.PathOf("training")
            )}})
                    print('{"label": "rest"}', flush=True)
            """;

        using Ran ran = Running(
            program,
            "faults: [{ at: 0.52s, miss_drdy: 7 }]",
            ", trials: 2, activity: [rest 1s, hold 40% 1s]"
        );

        JsonNode[] lines = [.. File.ReadLines(folder.PathOf("lines")).Select(line => JsonNode.Parse(line)!)];
        Assert.That(
            lines[0].ToJsonString(),
            Does.StartWith(
                """{"version":1,"rate":1000,"channels":["biceps-brachii"],"labels":["hold","rest"],"training":"""
            )
        );
        Assert.That((string)lines[0]["training"]!, Does.Not.Exist, "it is removed after the run");
        Assert.That(
            from block in lines.Skip(1)
            from row in block["uV"]!.AsArray().Index()
            select ((double)block["first"]! + row.Index, (double)row.Item![0]!),
            Is.EqualTo(
                    from line in ran.Text("case.capture.csv").TrimEnd().Split('\n').Skip(1)
                    let cells = line.Split(',').Select(cell => (double)JsonNode.Parse(cell)!).ToArray()
                    select (Math.Round(cells[0] * 1000), cells[1])
                )
                .Within(1.1e-4)
        );
        Assert.That(ran["lost_frames"], Is.EqualTo(7));
        Assert.That(
            Tool.Run("evaluate", folder.PathOf("training/manifest.csv"), "--features", "MAV").ExitCode,
            Is.Zero
        );
    }

    [TestCase(
        "def decide(ms, off): return 'rest' if ms < 1500 else 1 / 0" + Loop,
        "on the block at 1.45 s",
        "ZeroDivisionError"
    )]
    [TestCase("import os; os.abort()", "on the first line", "signal 6")]
    [TestCase(
        "def decide(ms, off): print('stuck', file=sys.stderr, flush=True); __import__('time').sleep(99)" + Loop,
        "no answer within 1 s",
        "stuck"
    )]
    [TestCase("def decide(ms, off): print('hello')" + Loop, "answered 'hello'", "log to standard error")]
    [TestCase("def decide(ms, off): return 'jump'" + Loop, "\"jump\"", "the labels are hold, rest")]
    [TestCase("def decide(ms, off): return 1" + Loop, "the label '1'", "the labels are")]
    [TestCase("def decide(ms, off): return None" + Loop, "no decision in the whole run", "pipeline_errors")]
    [TestCase(
        "def decide(ms, off): return 'rest'" + Loop + "\nprint('{}')",
        "more lines than it was given",
        "at the end"
    )]
    [TestCase("def decide(ms, off): return 'rest'" + Loop + "\nsys.exit('disk full')", "exit code 1", "disk full")]
    [TestCase("while True: print('x' * 1000, end='')", "a line of more than", "on the first line")]
    public void A_program_that_breaks_the_protocol_fails_the_run(string program, string cause, string detail)
    {
        using Ran ran = Running(program, keys: program.Contains("sleep") ? ", trials: 0, timeout: 1s" : ", trials: 0");

        Assert.That(ran.ExitCode, Is.EqualTo(1), ran.Output + ran.Errors);
        Assert.That(ran.Output, Does.Contain(cause).And.Contain(detail));
        Assert.That(
            ran.JUnit.Descendants("failure").Select(failure => failure.ToString()),
            Has.Some.Contain("pipeline_errors")
        );
    }

    [TestCase("{ command: [no-such-program], trials: 0 }", "'no-such-program' cannot be run")]
    [TestCase("{ command: python3 decide.py, trials: 0 }", "write each word apart")]
    [TestCase("{ command: [] }", "name a program")]
    [TestCase("{ command: [x], model: m.json }", "in place of a model")]
    [TestCase("{ command: [x], labels: [rest, grip] }", "the signal has 'hold'")]
    [TestCase("{ command: [x], labels: [hold, rest, Rest] }", "listed twice")]
    [TestCase("{ block: 10ms }", "this is for a 'command'")]
    [TestCase("{ labels: [rest, hold] }", "a 'decision' field")]
    public void Refuses(string classify, string expected)
    {
        using Ran ran = Ran.Scenario($"{RestHoldRest}classify: {classify}");

        Assert.That(ran.ExitCode, Is.EqualTo(2));
        Assert.That(ran.Output + ran.Errors, Does.Contain(expected).And.Contain("case.yaml:3"));
    }

    private static string Python() =>
        File.Exists("/usr/bin/python3") ? "/usr/bin/python3" : ExternalProgram.Require("python3", "python3");

    private static string Quoted(string text) => JsonValue.Create(text).ToJsonString();

    private static Ran Deciding(string answer, string more = "", string keys = "", string signal = RestHoldRest) =>
        Running($"def decide(ms, off): return {answer}{Loop}", more, $", trials: 0{keys}", signal);

    private static Ran Running(string program, string more = "", string keys = "", string signal = RestHoldRest)
    {
        using var folder = new ScratchFolder();
        return Ran.Scenario(
            $"{signal}classify: {{ command: ['{Python()}', '{folder.Write("decide.py", program)}']{keys} }}\n{more}",
            "--capture"
        );
    }
}

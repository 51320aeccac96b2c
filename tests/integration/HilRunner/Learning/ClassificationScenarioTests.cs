using System.Text.Json.Nodes;

namespace EmgHil.IntegrationTests.HilRunner.Learning;

[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
internal sealed class ClassificationScenarioTests : IDisposable
{
    private const string RestThenHold = """
        signal: { synth: { muscles: [biceps-brachii], activity: [rest 1.5s, hold 40% 1.5s] } }
        chip: { rate: 1000 }

        """;

    private const string Replay =
        "signal: { replay: 0_3.csv }\nchip: { rate: 1000 }\nexpect: { accuracy: { min: 95% } }\n";

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Test]
    public void A_vote_delays_the_decision_by_half_its_length()
    {
        double DelayWith(int vote)
        {
            Outcome outcome = Run(
                RestThenHold
                    + $"pipeline: {{ features: LOGMAV, window: 100ms, step: 20ms, vote: {vote} }}\nclassify: {{ trials: 1 }}"
            );
            Assert.That(outcome.ExitCode, Is.Zero, outcome.Output + outcome.Errors);
            return Measured("decision_delay");
        }

        double plain = DelayWith(1);
        Assert.That(Measured("accuracy"), Is.GreaterThan(0.9));
        Assert.That(plain, Is.InRange(0.01, 0.4));

        // The sixth right decision of eleven wins, five steps after the first.
        Assert.That(DelayWith(11) - plain, Is.EqualTo(0.1).Within(0.005));
    }

    [Test]
    public void Two_names_for_one_activity_cannot_be_told_apart()
    {
        Outcome outcome = Run(
            """
            signal:
              synth:
                muscles: [biceps-brachii]
                define_activities: { a: { kind: guided, muscles: { biceps-brachii: 20% } }, b: { like: a } }
                activity: [a 5s, b 5s]
                fatigue: off
            chip: { rate: 1000 }
            pipeline: { set: HuF, classifier: knn, neighbours: 1 }
            expect: { accuracy: { min: 80% } }
            """
        );
        Assert.That(
            outcome.ExitCode,
            Is.EqualTo(1),
            "one neighbour would be always right if it had seen the run's own samples"
        );
        Assert.That(outcome.Output, Does.Contain("was taken for"));
    }

    [Test]
    public void A_window_with_a_fault_is_not_judged_and_a_missed_change_fails()
    {
        Outcome outcome = Run(
            RestThenHold.Replace("1000", "1000, lead_off: dc")
                + """
                pipeline: { features: MAV }
                classify: { trials: 1, activity: [rest 1s, hold 40% 1s] }
                faults: [{ at: 1.4s, for: 1.6s, lead_off: 1P }]
                expect: { decision_delay: { max: 10s }, worst_class_accuracy: { min: 0% } }
                """
        );
        Assert.That(outcome.ExitCode, Is.EqualTo(1));
        Assert.That(
            outcome.Output,
            Does.Contain("the change to hold at 1.5 s was never recognised").And.Contain("inside the activity hold")
        );
    }

    [Test]
    public void Trains_on_a_manifest_but_never_on_the_replayed_recording()
    {
        const string Classify = "pipeline: { set: HuF }\nclassify: { manifest: manifest.csv, label: flex";
        ToyRecordings.Write(_folder, trials: 3);
        Assert.That(Run(Replay + Classify + ", without_trial: 3 }").ExitCode, Is.Zero);
        File.Copy(_folder.PathOf("0_3.csv"), _folder.PathOf("copy.csv"));
        Outcome leak = Run(Replay.Replace("0_3", "copy") + Classify + " }");
        Assert.That(leak.ExitCode, Is.EqualTo(2));
        Assert.That(leak.Output + leak.Errors, Does.Contain("without_trial: 3"));
    }

    [Test]
    public void Runs_a_saved_model_with_its_own_pipeline()
    {
        string manifest = ToyRecordings.Write(_folder, trials: 2);
        Tool.Run(
            "train",
            manifest,
            "--out",
            _folder.PathOf("m.json"),
            "--features",
            "MAV",
            "--band",
            "20-150",
            "--window",
            "500ms",
            "--step",
            "500ms"
        );
        _folder.Write("0_3.csv", ToyRecordings.Recording(0, seed: 50));
        Assert.That(Run(Replay + "classify: { model: m.json, label: flex }").ExitCode, Is.Zero);
        Assert.That(Measured("decisions"), Is.EqualTo(3), "four windows, less the one in which the filters settle");
        Assert.That(Run(Replay + "classify: { model: m.json, label: =extend }").ExitCode, Is.EqualTo(1));
        Outcome faster = Run(Replay.Replace("1000", "2000") + "classify: { model: m.json, label: flex }");
        Assert.That(faster.Output + faster.Errors, Does.Contain("its rate is 2000 Hz"));
    }

    [Test]
    public void A_model_whose_channel_names_carry_their_inputs_suits_a_scenario_without_them()
    {
        string manifest = ToyRecordings.Write(_folder, trials: 1);
        foreach (int label in (int[])[0, 1])
        {
            _folder.Write(
                $"{label}_1.csv",
                ToyRecordings.Recording(label, seed: label, header: "time_s,front@2_uV,idle@3_uV")
            );
        }

        Tool.Run("train", manifest, "--out", _folder.PathOf("m.json"), "--features", "MAV", "--band", "20-150");
        _folder.Write("0_3.csv", ToyRecordings.Recording(0, seed: 50));
        Outcome outcome = Run(Replay + "classify: { model: m.json, label: flex }");
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Output + outcome.Errors);
    }

    [TestCase("classify: { activity: [rest 1s] }", "two or more activities")]
    [TestCase("classify: { trials: 1, activity: [rest 1s, walk 1s] }", "the signal has 'hold'")]
    [TestCase("classify: { model: m.json, trials: 2 }", "test.yaml:3")]
    [TestCase("classify: { model: m.json }\npipeline: locomotion", "brings its own pipeline")]
    public void Refuses(string keys, string expected)
    {
        Outcome outcome = Run(RestThenHold + keys);
        Assert.That(outcome.ExitCode, Is.EqualTo(2));
        Assert.That(outcome.Output + outcome.Errors, Does.Contain(expected));
    }

    private Outcome Run(string scenario) =>
        Tool.Run("run", _folder.Write("test.yaml", scenario), "--out", _folder.PathOf("out"));

    private double Measured(string name) =>
        (double)
            JsonNode.Parse(File.ReadAllText(_folder.PathOf("out/result.json")))!["scenarios"]![0]!["measurements"]![
                name
            ]!;
}

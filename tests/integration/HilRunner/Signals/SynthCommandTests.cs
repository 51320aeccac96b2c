using System.Text.RegularExpressions;
using EmgHil.SignalSynth.Movement;
using EmgHil.SignalSynth.Muscles;

namespace EmgHil.IntegrationTests.HilRunner.Signals;

public class SynthCommandTests
{
    private const string Soleus = "synth: { muscles: [soleus], activity: [walk 1s] }";

    [Test]
    public void It_writes_the_signal_and_its_truth_at_the_chips_rate()
    {
        (string[] signal, string[] truth) = Synthesise(
            "synth: { muscles: [Soleus, biceps], activity: [rest 0.5s, walk 1 s, hold 30 % 500ms] }",
            "chip: { rate: 500 }"
        );

        Assert.That(signal[0], Is.EqualTo("time_s,soleus_uV,biceps_uV"));
        Assert.That(
            truth[0],
            Is.EqualTo(
                "time_s,activity,gait_phase,soleus_activation,biceps_activation,soleus_fatigue,biceps_fatigue,soleus_clean_uV,biceps_clean_uV"
            )
        );
        Assert.That(new[] { signal.Length, truth.Length }, Is.All.EqualTo(1001));
        Assert.That(truth[1], Is.EqualTo("0,rest,NaN,0,0,0,0,0,0"));
        Assert.That(truth[251], Does.StartWith("0.5,walk,0,"));
        Assert.That(truth[^1], Does.StartWith("1.998,hold,NaN,0.3,0.3,"));
    }

    [Test]
    public void The_same_seed_gives_the_same_file_and_another_does_not()
    {
        string[] first = Synthesise(Soleus, "seed: 5").Signal;

        Assert.That(Synthesise(Soleus, "seed: 9", "--seed", "5").Signal, Is.EqualTo(first));
        Assert.That(Synthesise(Soleus, "seed: 9").Signal, Is.Not.EqualTo(first));
    }

    [Test]
    public void A_plain_replay_at_the_recordings_rate_is_the_recording()
    {
        string path = Repository.PathOf("data/gait/walking/treadmill.csv");

        string[] signal = Synthesise(
            $"replay: {{ file: '{path}', unit: uV, channels: [SO, TA] }}",
            "chip: { rate: 1000 }"
        ).Signal;

        Assert.That(signal[0], Is.EqualTo("time_s,SO_uV,TA_uV"));
        Assert.That(Column(signal, 2), Is.EqualTo(Column(File.ReadAllLines(path), 9)).Within(1e-9));
    }

    [Test]
    public void Counts_are_replayed_at_their_stated_scale()
    {
        using var folder = new ScratchFolder();
        string path = folder.Write(
            "counts.csv",
            "time_s,a\n" + string.Concat(Enumerable.Range(0, 50).Select(i => $"{i / 1000.0},{i * i % 17}\n"))
        );

        Assert.That(
            Column(Synthesise($"replay: {{ file: '{path}', scale: 0.5uV }}", "chip: { rate: 1000 }").Signal, 1)[..4],
            Is.EqualTo(new[] { 0, 0.5, 2, 4.5 })
        );
    }

    [Test]
    public void Hum_asked_of_a_bench_signal_gets_in()
    {
        double[] plain = Column(Synthesise("bench: { waves: [dc 0], for: 1s }").Signal, 1);
        double[] hum = Column(
            Synthesise("bench: { waves: [dc 0], for: 1s }, electrodes: { mains: 60, hum: 1V }").Signal,
            1
        );

        Assert.That(plain, Is.All.Zero);
        Assert.That(new Trace(hum, 2000).Frequencies().MedianHz, Is.EqualTo(60).Within(1));
        Assert.That(new Trace(hum, 2000).Rms, Is.InRange(25, 250));
    }

    [Test]
    public void Users_own_muscles_and_activities_play()
    {
        string[] truth = Synthesise(
            """
            synth: { muscles: ['=mine', twin], activity: [clench 1s, walk 2s],
              define_muscles: { '=mine': { amplitude: 1mV, neighbours: [soleus] }, twin: { like: soleus } },
              define_activities: { clench: { kind: guided, muscles: { '=mine': 40%, soleus: 10% } } } }
            """
        ).Truth;

        Assert.That(truth[0], Does.StartWith("time_s,activity,gait_phase,'=mine_activation,twin_activation,"));
        Assert.That(truth[1], Does.StartWith("0,clench,NaN,0.4,0.1,"));
        Assert.That(Column(truth, 4).Max(), Is.GreaterThan(0.25), "the twin walks as the soleus does");
    }

    [TestCase("synth: { muscles: [solues], activity: [walk 1s] }", "Did you mean 'soleus'?")]
    [TestCase("synth: { muscles: [soleus, soleus], activity: [walk 1s] }", "listed twice")]
    [TestCase("synth: { muscles: [], activity: [walk 1s] }", "from 1 to 32 muscles")]
    [TestCase("synth: { muscles: [soleus], activity: [stair-up 1s] }", "Did you mean 'stairs-up'?")]
    [TestCase("synth: { muscles: [soleus], activity: [stairs up 1s] }", "hyphens")]
    [TestCase("synth: { muscles: [soleus], activity: [walk] }", "needs one time")]
    [TestCase("synth: { muscles: [soleus], activity: [walk 20] }", "needs a unit")]
    [TestCase("synth: { muscles: [soleus], activity: [walk -2s] }", "must be from 0.01")]
    [TestCase("synth: { muscles: [soleus], activity: [hold 5s] }", "needs an effort")]
    [TestCase("synth: { muscles: [soleus], activity: [hold 130% 5s] }", "from 0 to 100")]
    [TestCase("synth: { muscles: [soleus], activity: [hold 30% 90spm 5s] }", "no cadence")]
    [TestCase(
        "synth: { muscles: [soleus], activity: [a 1s], define_activities: { a: { muscles: { soleus: { on: 0, peak: 10%, off: 20%, level: 1 } } } } }",
        "kind: gait"
    )]
    [TestCase(
        "synth: { muscles: [soleus], activity: [a 1s], define_activities: { a: { muscles: { soleus: { on: 30%, peak: 10%, off: 20%, level: 1 } } } } }",
        "after its on"
    )]
    [TestCase(
        "synth: { muscles: [soleus], activity: [a 1s], define_activities: { a: { muscles: { soleus: [60%, 60%] } } } }",
        "steady level"
    )]
    [TestCase("bench: [sine 1mV]", "sine 100Hz 1mV")]
    [TestCase("bench: [dc 1mV], replay: a.csv", "exactly one")]
    [TestCase("bench: [dc 1mV], electrodes: { motion: 1mV }", "heel_strikes")]
    [TestCase("replay: absent.csv", "absent.csv")]
    [TestCase("replay: plain.csv", "unit: uV")]
    public void A_mistake_gets_its_line_and_its_fix_and_nothing_is_written(string signal, string expected)
    {
        using var folder = new ScratchFolder();
        folder.Write("plain.csv", "time_s,a\n0,1\n0.001,2\n0.002,7\n");

        Outcome outcome = Tool.Run(
            "synth",
            folder.Write("s.yaml", $"\nsignal: {{ {signal} }}"),
            "--out",
            folder.PathOf("out.csv")
        );

        Assert.That(outcome.ExitCode, Is.EqualTo(2));
        Assert.That(outcome.Errors, Does.Contain("s.yaml:2: ").And.Contain(expected));
        Assert.That(File.Exists(folder.PathOf("out.csv")), Is.False);
    }

    [TestCase("in.csv", "truth.csv")]
    [TestCase("out.csv", "in.csv")]
    [TestCase("out.csv", "out.csv")]
    public void It_never_writes_over_an_input_or_its_other_output(string output, string truth)
    {
        const string Recording = "time_s,a_uV\n0,1\n0.001,2\n0.002,7\n";
        using var folder = new ScratchFolder();
        folder.Write("in.csv", Recording);

        Outcome outcome = Tool.Run(
            "synth",
            folder.Write("s.yaml", "signal: { replay: in.csv }"),
            "--out",
            folder.PathOf(output),
            "--truth",
            folder.PathOf(truth)
        );

        Assert.That(outcome.ExitCode, Is.EqualTo(2));
        Assert.That(File.ReadAllText(folder.PathOf("in.csv")), Is.EqualTo(Recording));
        Assert.That(Directory.GetFiles(folder.Root), Has.Length.EqualTo(2));
    }

    [Test]
    public void The_docs_name_every_muscle_and_activity_and_their_examples_play()
    {
        string page = File.ReadAllText(Repository.PathOf("docs/signals.md"));
        using var folder = new ScratchFolder();

        Assert.That(
            Muscle
                .BuiltIn.Select(m => m.Name)
                .Concat(MotorActivity.BuiltIn.Select(a => a.Name))
                .Where(name => !page.Contains($"`{name}`")),
            Is.Empty
        );
        foreach (Match example in Regex.Matches(page, "```yaml\n(.*?)```", RegexOptions.Singleline))
        {
            string scenario = folder.Write(
                "s.yaml",
                example.Groups[1].Value.Replace("../data", Repository.PathOf("data"))
            );
            Assert.That(
                Tool.Run("synth", scenario, "--out", folder.PathOf("out.csv")).ExitCode,
                Is.Zero,
                example.Value
            );
        }
    }

    private static double[] Column(string[] lines, int column) =>
        [.. lines.Skip(1).Select(line => double.Parse(line.Split(',')[column]))];

    private static (string[] Signal, string[] Truth) Synthesise(
        string signal,
        string otherKeys = "",
        params string[] flags
    )
    {
        using var folder = new ScratchFolder();
        string scenario = folder.Write("s.yaml", $"signal: {{ {signal} }}\n{otherKeys}");
        Outcome outcome = Tool.Run([
            "synth",
            scenario,
            "--out",
            folder.PathOf("out.csv"),
            "--truth",
            folder.PathOf("truth.csv"),
            .. flags,
        ]);
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);
        return (File.ReadAllLines(folder.PathOf("out.csv")), File.ReadAllLines(folder.PathOf("truth.csv")));
    }
}

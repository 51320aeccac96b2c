using EmgHil.Ads1298Emulator.Serial;
using EmgHil.BoardLink;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Scenarios;
using EmgHil.IntegrationTests.HilRunner.Diagnosis;

namespace EmgHil.IntegrationTests.HilRunner.Firmware;

public sealed class ReferenceSketchTests : IDisposable
{
    private const string ShortScenario = """
        signal: { synth: { muscles: [soleus, tibialis-anterior], activity: [hold 50% 200ms] } }
        board: { firmware: reference }
        """;

    // One folder for all bugs, so that only the changed file is compiled again.
    private readonly ScratchFolder _scratch = new();

    private static IEnumerable<string> ShippedScenarios =>
        Directory
            .GetFiles(Repository.PathOf("scenarios"), "*.yaml")
            .Order(StringComparer.Ordinal)
            .Where(file =>
                ScenarioFile.Load(file)
                    is {
                        Board: { Firmware: null, Protocol.Title: "native" },
                        Chip: { Count: 1 } or { Wiring: Ads1298Emulator.ChipWiring.DaisyChain }
                    }
            )
            .Select(file => Path.GetFileNameWithoutExtension(file));

    public void Dispose() => _scratch.Dispose();

    [SetUp]
    public void CopyCleanSketch()
    {
        Sketches.RequireCompiler();
        foreach (string file in Directory.GetFiles(Sketches.Reference))
        {
            _scratch.Write($"reference/{Path.GetFileName(file)}", File.ReadAllText(file));
        }
    }

    [TestCase("{ rate: 2000 }", "teensy32")]
    [TestCase("{ rate: 32000 }", "teensy32")]
    [TestCase("{ rate: 250, part: ADS1294 }", "teensy32")]
    [TestCase("{ count: 4, part: ADS1296 }", "teensy32")]
    [TestCase("{ part: ADS1299, gain: 24, rate: 16000, vcap1_time: 0.9s }", "teensy32")]
    [TestCase("{ part: ADS1299-4 }", "teensy32")]
    [TestCase("{ count: 3, part: ADS1299-6 }", "teensy32")]
    [TestCase("{ rate: 8000 }", "due")]
    [TestCase("{ rate: 1000 }", "uno, pins: { cs: 10, drdy: 2 }")]
    public void The_clean_sketch_passes_in_strict_mode(string chip, string profile)
    {
        Outcome run = Run(
            ShortScenario.Replace("reference", $"reference, profile: {profile}", StringComparison.Ordinal)
                + $"\nchip: {chip}\nfail_on: advice",
            "--strict"
        );

        Assert.That(
            (run.ExitCode, run.Errors.Contains("warning", StringComparison.Ordinal)),
            Is.EqualTo((0, false)),
            run.Output + run.Errors
        );
    }

    [TestCaseSource(typeof(BugGallery), nameof(BugGallery.All))]
    public void A_bug_is_caught_and_its_cause_named(Bug bug)
    {
        string[] around = File.ReadAllText(Path.Combine(Sketches.Reference, bug.File)).Split(bug.Right);
        Assert.That(around, Has.Length.EqualTo(2), "the change must fit the sketch in exactly one place");
        _scratch.Write($"reference/{bug.File}", string.Join(bug.Wrong, around));

        Outcome run = Run(ShortScenario);

        Assert.That(run.ExitCode, Is.EqualTo(1), run.Output + run.Errors);
        Assert.That(run.Output + run.Errors, Does.Contain(bug.Cause));
        if (BugGallery.OnTheBus(bug) is { } onTheBus)
        {
            Diagnosed found = Diagnosed.OfText(Trace().Sampled(onTheBus.SampleHz).ToVcd(100), onTheBus.Flags);
            Assert.That(found.Text, Does.Contain(onTheBus.Cause));
            Assert.That(found.ExitCode, Is.EqualTo(1), found.Text);
        }
    }

    [TestCase(24e6)]
    [TestCase(100e6)]
    public void The_clean_sketchs_trace_raises_nothing_wherever_it_is_cut(double sampleHz)
    {
        Waveform trace = Trace().Sampled(sampleHz);
        var random = new Random(24);
        foreach (
            int cut in Enumerable
                .Range(0, 30)
                .Select(round => round == 0 ? 0 : random.Next(round < 20 ? 2500 : trace.Steps.Count - 3000))
        )
        {
            long toPs = trace.Steps[Math.Min(trace.Steps.Count - 1, cut + 4000)].TimePs;
            Diagnosed found = Diagnosed.OfText(trace.Between(trace.Steps[cut].TimePs, toPs).ToVcd(100));
            Assert.That(found.ExitCode, Is.Zero, $"cut at step {cut}: {found.Text}");
        }
    }

    [Test]
    public void A_board_too_slow_for_the_rate_sends_no_torn_frame()
    {
        Outcome run = Run(
            ShortScenario.Replace("reference", "reference, profile: due", StringComparison.Ordinal)
                + "\nchip: { rate: 32000 }\nexpect: { corrupt_frames_accepted: 0 }"
        );

        Assert.That(run.Output, Does.Contain("torn-frame").And.Not.Contain("FAIL corrupt_frames_accepted"));
    }

    [Test]
    public void A_missed_DRDY_shows_at_the_host_as_exactly_that_loss()
    {
        Outcome run = Run(
            ShortScenario + "\nfaults: [{ at: 100ms, miss_drdy: 3 }]\nexpect: { lost_frames: 3, miscounted_frames: 0 }"
        );

        Assert.That(run.ExitCode, Is.Zero, run.Output + run.Errors);
    }

    [Test]
    public void A_reset_inside_a_read_is_one_corrupt_frame_and_no_broken_rule()
    {
        Outcome run = Run(
            ShortScenario.Replace("200ms", "600ms", StringComparison.Ordinal)
                + "\nfaults: [{ at: 100.006ms, chip_reset: 1 }]"
        );

        Assert.That(
            run.Output,
            Does.Match(@"FAIL corrupt_frames_accepted +1,").And.Contain("reset").And.Not.Contain("FAIL rule_violations")
        );
    }

    [TestCaseSource(nameof(ShippedScenarios))]
    public void It_passes_a_shipped_scenario_with_the_samples_of_the_virtual_board(string name)
    {
        string file = Repository.PathOf($"scenarios/{name}.yaml");
        Dictionary<string, string> Capture(params string[] flags)
        {
            using var results = new ScratchFolder();
            Outcome run = Tool.Run(["run", file, "--strict", "--capture", "--out", results.Root, .. flags]);
            Assert.That(run.ExitCode, Is.Zero, run.Output + run.Errors);
            return File.ReadLines(results.PathOf($"{name}.capture.csv"))
                .Skip(1)
                .Select(line => line.Split(',', 2))
                .ToDictionary(cells => cells[0], cells => cells[1]);
        }

        Dictionary<string, string> expected = Capture(),
            actual = Capture("--with", $"board={{firmware: '{_scratch.PathOf("reference")}'}}");

        // Which frames a fault of the link takes, and when a board starts again after a reset, are each board's own.
        ScenarioSection scenario = ScenarioFile.Load(file);
        double restartSeconds = scenario
            .Faults.Where(fault => fault.ChipReset is not null)
            .Select(fault => fault.At.Seconds)
            .DefaultIfEmpty(double.MaxValue)
            .Min();
        string[] times = [.. expected.Keys.Where(time => double.Parse(time) < restartSeconds)];
        Assert.That(
            times.Count(actual.ContainsKey),
            Is.AtLeast(times.Length * (scenario.Faults.All(fault => fault.IsAtElectrode) ? 1 : 0.98))
        );
        Assert.That(
            times.Where(time => actual.GetValueOrDefault(time, expected[time]) != expected[time]).Take(5),
            Is.Empty
        );
    }

    [Test]
    public void The_firmware_command_plays_a_scenarios_signal_into_its_chip()
    {
        string scenario = _scratch.Write(
            "bench.yaml",
            "signal: { synth: { muscles: [soleus], activity: [hold 50% 1s] } }\nchip: { part: ADS1294 }"
        );
        string sketch = Path.GetDirectoryName(
            _scratch.Write(
                "example/main.c",
                File.ReadAllText(Repository.PathOf("firmware/port/example/main.c"))
                    .Replace("12 - 1", "8 - 1", StringComparison.Ordinal)
                    .Replace("5, 5, 5, 5, 5, 5, 5, 5", "0, 1, 1, 1", StringComparison.Ordinal)
                    .Replace("CHANNELS = 8", "CHANNELS = 4", StringComparison.Ordinal)
            )
        )!;

        SketchOutcome run = Sketches.Run(sketch, "--for", "1s", "--scenario", scenario);

        Assert.That(run.ExitCode, Is.Zero, run.Errors);
        int[][] frames =
        [
            .. run
                .Serial.Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Select(line => line.Split(',').Select(int.Parse).ToArray()),
        ];
        int Swing(int channel) => frames.Max(frame => frame[channel]) - frames.Min(frame => frame[channel]);
        Assert.That(Swing(0), Is.GreaterThan(10 * Swing(1)), "a muscle against a shorted input");
    }

    // What an analyser on the chip's pins would see of a brief run.
    private Waveform Trace()
    {
        using var acquisition = new Acquisition(
            ScenarioFile.Load(_scratch.Write("brief.yaml", ShortScenario.Replace("200ms", "30ms"))),
            new RunOptions()
        );
        using var vcd = new StringWriter();
        var trace = new VcdTrace(acquisition.Session.Inside!.Bus, vcd, fastestSclkHz: 24e6);
        try
        {
            acquisition.Connect();
            acquisition.Record(_ => { });
        }
        catch (BoardException)
        {
            // The trace up to here is what the user would have.
        }

        trace.Finish();
        return Waveform.Parse(vcd.ToString());
    }

    private Outcome Run(string scenario, params string[] flags) =>
        Tool.Run(["run", _scratch.Write("scenario.yaml", scenario), "--out", _scratch.PathOf("out"), .. flags]);
}

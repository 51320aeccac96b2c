using EmgHil.Harness.Results;
using EmgHil.Harness.Scenarios;
using EmgHil.IntegrationTests.HilRunner.Runs;

namespace EmgHil.IntegrationTests.HilRunner.Physical;

/// <summary>Scenarios on a board that the tool takes for a physical one, in virtual time.</summary>
[Parallelizable(ParallelScope.All)]
public class BenchRigTests
{
    internal const string Faithful = "expect: { source_correlation: { min: 0.99 }, amplitude_error: { max: 2% } }\n";
    internal const string BriefWalk =
        "signal:\n  synth: { muscles: [tibialis-anterior, soleus], activity: [walk 2s] }\n";

    private const string Scpi = "generator: { scpi: GEN, attenuation: 1000 }\n",
        Wav = "generator: { sound_card: 1.2V, attenuation: 200 }\n";

    [TestCase(Scpi, 1000, 0.137, 0, 2.048e6, 2000)]
    [TestCase(Scpi, 1000, 1.9, 50e-6, 2.01e6, 2000)]
    [TestCase(Scpi, 1000, 0.25, 0, 2.09e6, 500)]
    [TestCase(Scpi, 1000, 0.25, 0, 2.04e6, 4000)]
    [TestCase(Wav, 200, 7.3, -120e-6, 2.056e6, 2000)]
    public void Delay_and_drift_are_found_and_the_same_checks_pass(
        string generator,
        double attenuation,
        double delaySeconds,
        double generatorError,
        double clockHz,
        int rateHz
    )
    {
        var outputs = new AttenuatedOutputs
        {
            Attenuation = attenuation,
            DelaySeconds = delaySeconds,
            ClockError = generatorError,
        };
        using var bench = new SimulatedBench(outputs, new ChipSection { Clock = new(clockHz) });

        ScenarioResult result = bench.Run($"{BriefWalk}{generator}{Faithful}chip: {{ rate: {rateHz} }}");

        Assert.That(result.Passed, Describe(result));
        Assert.That(
            result.Checks.Single(check => check.Name == "source_correlation.soleus").Status,
            Is.EqualTo(CheckStatus.Passed)
        );
        Assert.That(
            result.Measurements["generator_drift"],
            Is.EqualTo((clockHz / 2.048e6 / (1 + generatorError)) - 1).Within(10e-6)
        );
        Assert.That(result.Measurements["generator_delay"], Is.EqualTo(delaySeconds).Within(0.003));
        Assert.That(result.Measurements["frames"], Is.EqualTo(2 * rateHz));
        Assert.That(bench.Generator.IsAnyOutputOn, Is.False);
    }

    [Test]
    public void The_rig_measures_what_the_emulator_does()
    {
        const string Scenario = """
            signal:
              synth: { muscles: [tibialis-anterior], activity: [rest 1.5s, dorsiflexion 1s, rest 0.5s] }
            pipeline: { band: 20-450, onset_level: 15uV }
            expect: { snr: { min: 10dB }, onset_error: { max: 60ms }, missed_onsets: 0, false_onsets: 0, source_correlation: { min: 0.99 } }

            """;
        using var bench = new SimulatedBench(chip: new ChipSection { Clock = new(2.04e6) });
        using Ran emulated = Ran.Scenario(Scenario);

        ScenarioResult result = bench.Run(Scenario + Scpi);

        Assert.That(result.Passed, Describe(result));
        Assert.Multiple(() =>
        {
            foreach (
                (string name, double within) in new[]
                {
                    ("rms", 0.5),
                    ("snr", 0.5),
                    ("onset_error", 0.002),
                    ("source_correlation", 0.001),
                }
            )
            {
                Assert.That(
                    result.Measurements[$"{name}.tibialis-anterior"],
                    Is.EqualTo(emulated[$"{name}.tibialis-anterior"]).Within(within),
                    name
                );
            }
        });
    }

    [TestCase(2000, 2.048e6, new int[0], "amplitude_error.soleus", "at 0.")]
    [TestCase(-1000, 2.048e6, new int[0], "source_correlation.soleus", "swap the P and N")]
    [TestCase(1000, 1.98e6, new int[0], "generator_drift", null)]
    [TestCase(1000, 2.048e6, new[] { 1 }, "amplitude_error.tibialis-anterior", null)]
    public void A_wrong_attenuator_wire_clock_or_channel_fails(
        double attenuation,
        double clockHz,
        int[] dead,
        string failure,
        string? note
    )
    {
        using var bench = new SimulatedBench(
            new AttenuatedOutputs { Attenuation = attenuation },
            new ChipSection
            {
                Clock = new(clockHz),
                Defects = new() { DeadChannels = dead },
            }
        );

        ScenarioResult result = bench.Run(BriefWalk + Scpi + Faithful);

        Assert.That(SelfTestTests.Failures(result), Does.Contain(failure), Describe(result));
        Assert.That(result.Notes, note is null ? Has.None.Contain("marker") : Has.Some.Contain(note));
    }

    [TestCase("unwired", 3, "did not reach the board")]
    [TestCase("stops", 3, "closing sync marker")]
    [TestCase("mute", 3, "did not answer *IDN?")]
    [TestCase("one output", 3, "name one channel")]
    [TestCase("small", 3, "holds 10000 points")]
    [TestCase("too weak", 2, "Fit an attenuator of")]
    public void A_generator_that_fails_gives_the_fix_and_is_switched_off(string trouble, int exitCode, string advice)
    {
        var outputs = new AttenuatedOutputs
        {
            StopsAfterSeconds = trouble switch
            {
                "unwired" => 0,
                "stops" => 2,
                _ => 99,
            },
        };
        using var bench = new SimulatedBench(
            outputs,
            null,
            trouble == "one output" ? 1 : 2,
            trouble == "small" ? 10_000 : 1_000_000
        )
        {
            GeneratorIsMute = trouble == "mute",
        };

        ScenarioResult result = bench.Run(BriefWalk + (trouble == "too weak" ? Scpi.Replace("1000", "1000000") : Scpi));

        Assert.That(result.Error, Has.Property("ExitCode").EqualTo(exitCode).And.Property("Message").Contains(advice));
        Assert.That(bench.Generator.IsAnyOutputOn, Is.False);
    }

    [Test]
    public void An_interrupted_run_switches_the_generator_off()
    {
        using var stop = new CancellationTokenSource();
        using var bench = new SimulatedBench { Cancellation = stop.Token };
        bool wasOn = false;
        bench.At(1.5, () =>
        {
            wasOn = bench.Generator.IsAnyOutputOn;
            stop.Cancel();
        });

        ScenarioResult result = bench.Run(BriefWalk + Scpi);

        Assert.That((wasOn, bench.Generator.IsAnyOutputOn, result.Outcome), Is.EqualTo((true, false, "interrupted")));
    }

    [TestCase(2.048e6, "Passed")]
    [TestCase(2.08e6, "Passed")]
    [TestCase(2.2e6, "Failed")]
    [TestCase(1.9e6, "Failed")]
    public void The_rate_of_arrival_is_held_against_the_rate_that_was_set(double trueClockHz, string status)
    {
        using var bench = new SimulatedBench();
        bench.Board.Bus.SetClock(trueClockHz);

        ScenarioResult result = bench.Run("signal: { bench: { waves: [dc 0], for: 3s } }");

        Assert.That($"{result.Checks.Single(check => check.Name == "rate_error").Status}", Is.EqualTo(status));
    }

    [TestCase("", "expect: { rms: { max: 1V } }", "rms.soleus", "no generator feeds the board")]
    [TestCase(
        "generator: { scpi: GEN, attenuation: 1000, channels: [tibialis-anterior] }\n",
        "expect: { rms: { min: 1uV } }",
        "rms.soleus",
        "does not feed soleus"
    )]
    [TestCase(Scpi, "expect: { offset: { max: 1V } }", "offset.soleus", "without its DC level")]
    [TestCase(
        Scpi,
        "faults: [{ at: 1s, for: 0.2s, lead_off: 2P }]\nchip: { lead_off: dc }\nexpect: { lead_off_delay: { max: 20ms } }",
        "faults.1",
        "contact of a physical electrode"
    )]
    [TestCase(Scpi, "golden: walk.golden.csv", "golden_mismatches", "never repeats")]
    [TestCase(
        Scpi,
        "chip: { lead_off: ac }\nexpect: { impedance.soleus: { min: 5kohm } }",
        "impedance.soleus",
        "the scenario's electrodes"
    )]
    [TestCase("", "expect: { corrupt_frames_accepted: 0 }", "corrupt_frames_accepted", "not known")]
    public void What_the_rig_cannot_do_is_skipped_with_its_reason(
        string generator,
        string rest,
        string skipped,
        string reason
    )
    {
        using var bench = new SimulatedBench();

        ScenarioResult result = bench.Run(BriefWalk + generator + rest);

        Assert.That(result.Passed, Describe(result));
        Assert.That(
            result.Checks.Single(check => check.Name == skipped),
            Has.Property("Status").EqualTo(CheckStatus.Skipped).And.Property("Cause").Contains(reason)
        );
    }

    [TestCase("")]
    [TestCase(Scpi)]
    public void Faults_of_the_link_are_injected_at_the_host(string generator)
    {
        using var bench = new SimulatedBench();

        ScenarioResult result = bench.Run(
            $"{BriefWalk}{generator}faults: [{{ at: 1s, drop_bytes: 5 }}]\nexpect: {{ lost_frames: 0 }}"
        );

        Assert.That(result.Measurements["lost_frames"], Is.InRange(1, 32), Describe(result));
        Assert.That(
            result.Checks.Single(check => check.Status == CheckStatus.Failed).Cause,
            Does.Match(@"first gap is at (99\d(\.\d)? ms|1(\.00\d)? s)")
        );
    }

    [Test]
    public void A_board_that_vanishes_and_comes_back_is_resumed_and_its_loss_counted()
    {
        using var bench = new SimulatedBench();
        bench.At(2, () => bench.Board.Simulation.Link.IsPlugged = false);
        bench.At(2.3, bench.Board.Board.Restart);
        bench.At(2.3, () => bench.Board.Simulation.Link.IsPlugged = true);

        ScenarioResult result = bench.Run(Ran.ShortWalk);

        Assert.That(SelfTestTests.Failures(result), Is.EqualTo(new[] { "lost_frames" }), Describe(result));

        // The 0.3 s away, and the board's wait of 1 s for VCAP1.
        Assert.That(result.Measurements["lost_frames"], Is.InRange(2600, 4400));
        Assert.That(result.Notes, Has.Some.Contain("went away and came back 1 time"));
    }

    [TestCase("", 1)]
    [TestCase(Scpi, 0.6)]
    [TestCase(Scpi, 2.5)]
    public void A_board_that_vanishes_for_good_is_out_of_reach(string generator, double seconds)
    {
        using var bench = new SimulatedBench();
        bench.At(seconds, () => bench.Board.Simulation.Link.IsPlugged = false);

        Assert.That(
            bench.Run(BriefWalk + generator).Error,
            Has.Property("ExitCode").EqualTo(3).And.Property("Message").Contains("went away and did not come back")
        );
    }

    [Test]
    [Explicit("Plays every ready scenario, which takes minutes.")]
    public void The_ready_scenarios_pass_on_the_rig([ValueSource(nameof(ReadyScenarios))] string name)
    {
        string path = Repository.PathOf($"scenarios/{name}");
        using var bench = new SimulatedBench(
            chip: ScenarioFile.Load(path).Chip with
            {
                Clock = new(2.04e6),
            },
            memoryPoints: 16_000_000
        );

        ScenarioResult result = bench.RunFile(path, Scpi.Split(": ", 2)[1]);

        Assert.That(
            result.Passed,
            Describe(result with { Checks = [.. result.Checks.Where(check => check.Status == CheckStatus.Failed)] })
        );
    }

    private static IEnumerable<string> ReadyScenarios() =>
        Directory.GetFiles(Repository.PathOf("scenarios"), "*.yaml").Select(path => Path.GetFileName(path));

    private static string Describe(ScenarioResult result) =>
        string.Join(
            '\n',
            result.Checks.Select(check => $"{check}").Concat(result.Notes).Prepend(result.Error?.Message)
        );
}

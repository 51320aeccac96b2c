using System.Text.Json;

namespace EmgHil.IntegrationTests.HilRunner.Signals;

public class TruthProbeTests
{
    private const string Bursts =
        "synth: { muscles: [biceps], activity: [rest 1s, hold 30% 0.5s, rest 1s, hold 30% 0.5s, rest 1s] }";

    [TestCase("")]
    [TestCase("chip: { lead_off: dc }\nfaults: [{ at: 2s, for: 0.5s, lead_off: 1P }, { at: 4s, drop_bytes: 50 }]")]
    public void The_signal_to_noise_ratio_of_a_known_tone_in_known_noise(string faults)
    {
        // 70.7 uV RMS, less 0.5 % for the sinc3, over 10 uV, less what the band's edges and the sinc3 take.
        Measured run = Run(
            "bench: { waves: [sine 65Hz 100uV], for: 6s }, electrodes: { noise: 10uV }",
            "snr: { min: 10 }",
            faults
        );

        Assert.That(run["snr.ch1"], Is.EqualTo(17.3).Within(0.4));
        Assert.That(run["added_noise.ch1"], Is.EqualTo(9.6).Within(0.4));
    }

    [Test]
    public void The_slope_of_a_falling_tone_is_found()
    {
        Measured run = Run("bench: { waves: [sweep 100Hz 80Hz 100uV 10s], for: 10s }", "fatigue_slope: { max: -1 }");

        Assert.That(run["fatigue_slope.ch1"], Is.EqualTo(-2).Within(0.05));
        Assert.That(run["fatigue_slope_error.ch1"], Is.LessThan(0.02));
    }

    [Test]
    public void Strong_hum_hides_fatigue_and_the_check_says_so()
    {
        Measured run = Run(
            "synth: { muscles: [biceps], activity: [hold 50% 10s], fatigue: 5 }",
            "fatigue_slope_error: { max: 0.5 }",
            "faults: [{ for: 10s, hum_burst: 1P, size: 3mV }]"
        );

        Assert.That(run.Outcome.ExitCode, Is.EqualTo(1));
        Assert.That(run.Outcome.Output, Does.Contain("the clean signal's slope is -"));
        Assert.That(run["fatigue_slope.biceps"], Is.EqualTo(0).Within(0.05));
    }

    [TestCase("15uV", "", 0, 0)]
    [TestCase("5mV", "", 2, 0)]
    [TestCase("15uV", "faults: [{ at: 2s, pop: 1P }]", 0, 1)]
    public void Missed_and_false_onsets_are_counted(string level, string faults, int missed, int wrong)
    {
        Measured run = Run(
            Bursts,
            "missed_onsets: 0, false_onsets: 0",
            $"pipeline: {{ onset_level: {level} }}\n{faults}"
        );

        Assert.That(
            new[] { run["missed_onsets.biceps"], run["false_onsets.biceps"] },
            Is.EqualTo(new[] { missed, wrong })
        );
        Assert.That(run.Outcome.ExitCode, Is.EqualTo(Math.Sign(missed + wrong)));
    }

    [Test]
    public void A_higher_level_finds_onsets_later()
    {
        double Error(string level) =>
            Run(Bursts, "onset_error: { max: 1s }", $"pipeline: {{ onset_level: {level} }}")["onset_error.biceps"];

        Assert.That(Error("20uV"), Is.LessThan(0.025));
        Assert.That(Error("150uV"), Is.InRange(0.04, 0.2));
    }

    [TestCase(Bursts, "missed_onsets: 0", "onset_level")]
    [TestCase("bench: [dc 0]", "false_onsets: 0", "only a synthetic signal")]
    [TestCase("synth: { muscles: [biceps], activity: [rest 4s] }", "fatigue_slope: { max: 1 }", "there were 0")]
    public void What_cannot_be_measured_fails_with_the_reason(string signal, string expect, string reason)
    {
        Outcome outcome = Run(signal, expect).Outcome;

        Assert.That(outcome.ExitCode, Is.EqualTo(1));
        Assert.That(outcome.Output, Does.Contain(reason));
    }

    private static Measured Run(string signal, string expect, string otherKeys = "")
    {
        using var folder = new ScratchFolder();
        Outcome outcome = Tool.Run(
            "run",
            folder.Write("s.yaml", $"signal: {{ {signal} }}\nexpect: {{ {expect} }}\n{otherKeys}"),
            "--out",
            folder.Root
        );
        Assert.That(outcome.ExitCode, Is.LessThan(2), outcome.ToString());
        return new(
            outcome,
            JsonElement
                .Parse(File.ReadAllText(folder.PathOf("result.json")))
                .GetProperty("scenarios")[0]
                .GetProperty("measurements")
        );
    }

    private sealed record Measured(Outcome Outcome, JsonElement Measurements)
    {
        public double this[string name] => Measurements.GetProperty(name).GetDouble();
    }
}

using EmgHil.Harness;

namespace EmgHil.IntegrationTests.HilRunner.Chips;

/// <summary>The ADS1299 from end to end: scenarios, both protocols of the virtual board, and the procedures.</summary>
public class Ads1299BoardTests
{
    private const string Walk =
        "version: 2\nfail_on: advice\nsignal: { synth: { muscles: [soleus, tibialis-anterior], activity: [walk 1s] } }\n";

    [TestCase("chip: { part: ADS1299, gain: 24, lead_off: dc }")]
    [TestCase("chip: { part: ads1299-4, rate: 16000, count: 3 }")]
    [TestCase("chip: { part: ADS1299-6, rate: 250, count: 2, wiring: cascade, strict: true, vcap1_time: 2.4s }")]
    [TestCase("chip: { part: ADS1299, electrodes: srb1, lead_off: dc }")]
    [TestCase("chip: { part: ADS1299, electrodes: srb2, lead_off: dc }")]
    [TestCase("chip: { part: ADS1299, gain: 24, rate: 250 }\nboard: { protocol: cyton }")]
    [TestCase("chip: { part: ADS1299 }\nfaults: [{ at: 0.2s, chip_reset: 1 }]")]
    [TestCase("chip: { strict: true, vcap1_time: 0.9s }")]
    public void A_correct_board_passes_with_no_advice(string keys)
    {
        RunResult result = Scenario.Parse(Walk + keys).Run();
        Assert.That(result.Passed, result.Summary);
        Assert.That(result.Measurements["frames"], Is.GreaterThan(200));
    }

    [TestCase("7.8Hz")]
    [TestCase("31.2Hz")]
    public void A_slow_tone_gives_the_impedance_that_the_fast_one_does(string tone)
    {
        double Ohms(string key) =>
            Scenario
                .Parse(
                    "signal: { synth: { muscles: [soleus], activity: [rest 2s] } }\n"
                        + $"chip: {{ part: ADS1299, gain: 1, lead_off: ac, lead_off_current: 6uA{key} }}"
                )
                .Run()
                .Measurements.First(entry => entry.Key.StartsWith("impedance", StringComparison.Ordinal))
                .Value;
        Assert.That(Ohms($", lead_off_tone: {tone}"), Is.GreaterThan(1000).And.EqualTo(Ohms("")).Within(1).Percent);
    }

    [TestCase("chip: { vcap1_time: 2s }", "VCAP1")]
    [TestCase("chip: { defects: { no_clock: true } }", "the chip has no clock")]
    [TestCase("chip: { defects: { no_reference: true } }", "VREFP held at 0 V")]
    public void A_board_that_cannot_work_fails_with_the_cause(string keys, string cause)
    {
        RunResult result = Scenario.Parse(Walk + keys).Run();
        Assert.That(result.Passed, Is.False);
        Assert.That(result.Summary, Does.Contain(cause));
    }

    [TestCase("part: ADS1299, gain: 3", "the ADS1298 has")]
    [TestCase("part: ADS1299, rate: 32000", "no rate of 32000")]
    [TestCase("part: ADS1299, reference: 2.4V", "4.5V")]
    [TestCase("part: ADS1299, supply: 3V", "4.75V")]
    [TestCase("part: ADS1299, lead_off_current: resistor", "no resistors")]
    [TestCase("electrodes: srb1", "no SRB pins")]
    [TestCase("lead_off_current: 6uA", "ADS1299")]
    public void A_setting_of_the_other_family_is_refused(string keys, string message) =>
        Assert.That(
            () => Scenario.Parse($"{Walk}chip: {{ {keys} }}"),
            Throws.InstanceOf<ScenarioException>().With.Message.Contains(message)
        );

    [TestCase("selftest", "native")]
    [TestCase("selftest", "cyton")]
    [TestCase("conform", "native")]
    [TestCase("conform", "cyton")]
    public void The_procedures_pass(string command, string protocol)
    {
        using var folder = new ScratchFolder();
        Outcome outcome = Tool.Run(
            command,
            "--part",
            "ADS1299",
            "--protocol",
            protocol,
            "--fail-on",
            "advice",
            "--out",
            folder.Root
        );
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Output + outcome.Errors);
    }
}

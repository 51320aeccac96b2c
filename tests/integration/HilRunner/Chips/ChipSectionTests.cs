using EmgHil.Ads1298Emulator;
using EmgHil.Harness.Scenarios;

namespace EmgHil.IntegrationTests.HilRunner.Chips;

public sealed class ChipSectionTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Test]
    public void The_keys_reach_the_chips()
    {
        Ads1298Bus bus = ScenarioFile
            .Load(
                Write(
                    "part: ads1294r, count: 2, wiring: cascade, clock: 2MHz, supply: 3V, strict: true, defects: { dead_channels: [2, 5] }"
                )
            )
            .Chip.CreateBus(seed: 9, ["cs-hold"]);
        Assert.That((bus.Wiring, bus.Chip.PeekRegister(0)), Is.EqualTo((ChipWiring.Cascade, (byte)0xD0)));
        Assert.That(
            bus.Chips.Select(chip => chip.Options),
            Has.All.Matches<ChipOptions>(options =>
                options is { Seed: 9, ClockHz: 2e6, AnalogSupplyVolts: 3, Strict: true }
                && options.AllowedRules.Single() == "cs-hold"
            )
        );
        Assert.That(bus.Chips.Select(chip => chip.Options.Defects.DeadChannels.Single()), Is.EqualTo(new[] { 2, 1 }));
    }

    [Test]
    public void Only_250_samples_per_second_defaults_to_low_power() =>
        Assert.That(
            new[] { 250, 500 }.Select(rate => new ChipSection { Rate = new(rate) }.IsHighResolution),
            Is.EqualTo(new[] { false, true })
        );

    [TestCase("rate: 2048", "no rate of 2048")]
    [TestCase("gain: 24", "the ADS1299 has")]
    [TestCase("rate: 32000, power: low-power", "no rate of 32000")]
    [TestCase("reference: 2.5V", "external_reference")]
    [TestCase("reference: 4V, supply: 3V", "4.4V or more")]
    [TestCase("external_reference: 4V, supply: 3V", "above the 'supply'")]
    [TestCase("lead_off_threshold: 50%", "92.5%")]
    [TestCase("lead_off_current: 7nA", "6nA")]
    [TestCase("part: ADS1296, defects: { noisy_channels: 7 }", "no channel 7")]
    public void What_the_chip_cannot_do_is_refused_with_its_line(string keys, string message)
    {
        Outcome outcome = Tool.Run("run", Write(keys), "--out", _folder.PathOf("out"));
        Assert.That(outcome.ExitCode, Is.EqualTo(2));
        Assert.That(outcome.Errors, Does.Contain("chip.yaml:2: ").And.Contain(message));
    }

    private string Write(string keys) =>
        _folder.Write(
            "chip.yaml",
            $"signal: {{ synth: {{ muscles: [soleus], activity: [walk 1s] }} }}\nchip: {{ {keys} }}\n"
        );
}

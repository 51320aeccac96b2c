using EmgHil.Harness.Reports;
using EmgHil.Harness.Results;

namespace EmgHil.IntegrationTests.HilRunner.Physical;

/// <summary>The self-test as a user runs it, on emulated boards that are good or have one defect.</summary>
[Parallelizable(ParallelScope.All)]
public class SelfTestTests
{
    [Test]
    public void Good_boards_pass([Range(1, 8)] int seed) => AssertPasses("{}", "--seed", $"{seed}");

    [Test]
    [Explicit("Takes a minute or two.")]
    public void Hundreds_of_good_boards_pass()
    {
        for (int seed = 1; seed <= 300; seed++)
        {
            AssertPasses("{}", "--seed", $"{seed}");
        }
    }

    [TestCase("{ part: ADS1294, supply: 3V, digital_supply: 1.8V, temperature: 60 }")]
    [TestCase("{ part: ADS1296R, config2_resets_to_zero: true, gpio_floating: true, rate: 250 }")]
    [TestCase("{ count: 2, wiring: daisy-chain }")]
    [TestCase("{ count: 2, wiring: cascade }")]
    [TestCase("{ external_reference: 2.5V, external_clock: true, clock: 2MHz, digital_supply: 3.3V }")]
    [TestCase("{ external_reference: 4.096V, rate: 32000 }")]
    public void Good_boards_of_other_designs_pass(string chip) => AssertPasses(chip);

    [Test]
    public void It_measures_what_the_board_was_given_and_records_its_identity()
    {
        (_, ScenarioResult result, _) = Run("{ supply: 3.3V, digital_supply: 1.8V, temperature: 41, clock: 2.03MHz }");

        Assert.Multiple(() =>
        {
            Assert.That(
                result.Board,
                Does.Contain("emghil virtual board").And.Contain("ADS1298 (ID 92h)").And.Contain("simulated")
            );
            Assert.That(result.Measurements["analog_supply"], Is.EqualTo(3.3).Within(0.02));
            Assert.That(result.Measurements["digital_supply"], Is.EqualTo(1.8).Within(0.01));
            Assert.That(result.Measurements["temperature"], Is.EqualTo(41).Within(2));
            Assert.That(result.Measurements["true_rate"], Is.EqualTo(500 * 2.03 / 2.048).Within(0.05));
            Assert.That(result.Measurements["test_amplitude.ch8.gain12"], Is.EqualTo(1000).Within(5));
            Assert.That(
                result.Measurements.Keys.Count(name => name.StartsWith("lost_frames.", StringComparison.Ordinal)),
                Is.EqualTo(8)
            );
            Assert.That(result.Notes, Has.Some.Contain("at 25 C the datasheet allows 0.5 %"));
        });
    }

    [TestCase("{ defects: { dead_channels: [3] } }", "test_amplitude.ch3", "dead channel: channel 3")]
    [TestCase("{ count: 2, defects: { dead_channels: [13] } }", "test_amplitude.ch13", "dead channel: channel 13")]
    [TestCase("{ defects: { noisy_channels: [6], noise_factor: 2 } }", "shorted_noise.ch6", "noisy channel: channel 6")]
    [TestCase(
        "{ defects: { reference_error: 4.2% } }",
        "analog_supply",
        "wrong reference: the supply and the temperature sensor both read low, as they would with 2.50 V"
    )]
    [TestCase(
        "{ defects: { reference_error: -10% } }",
        "analog_supply",
        "wrong reference: the supply and the temperature sensor both read high"
    )]
    [TestCase("{ defects: { stuck_bit: 0 } }", "stuck_bits", "bit 0 is stuck at 0 on ch1, ch2")]
    [TestCase("{ clock: 1.99MHz }", "clock_error", "slow clock: 485.8 samples a second")]
    [TestCase("{ clock: 2.1MHz }", "clock_error", "2.100 MHz")]
    [TestCase("{ temperature: 80 }", "temperature", "too hot")]
    [TestCase("{ defects: { stuck_dout: high } }", "wrong_ids", "reads FFh")]
    public void A_defect_fails_its_own_check_alone_and_is_named(string chip, string check, string cause)
    {
        (Outcome outcome, ScenarioResult result, string junit) = Run(chip);

        Assert.That(outcome.ExitCode, Is.EqualTo(1), outcome.Output);
        Assert.That(Failures(result), Is.EqualTo(new[] { check }), outcome.Output);
        Assert.That(new[] { outcome.Output, junit }, Has.All.Contain(cause));
    }

    [TestCase(4, "high")]
    [TestCase(9, "low")]
    [TestCase(15, "high")]
    [TestCase(19, "low")]
    [TestCase(22, "high")]
    [TestCase(23, "low")]
    public void A_stuck_bit_is_named_first(int bit, string level)
    {
        Verdict first = Run($"{{ defects: {{ stuck_bit: {bit}, stuck_bit_level: {level} }} }}").Result.Checks[0];

        Assert.That(
            (first.Name, first.Status, first.Value),
            Is.EqualTo(("stuck_bits", CheckStatus.Failed, 1)),
            first.Cause
        );
        Assert.That(first.Cause, Does.StartWith($"bit {bit} is stuck at {(level == "high" ? 1 : 0)}"));
    }

    [Test]
    [Explicit("Takes a quarter of a minute.")]
    public void Every_stuck_bit_is_found([Range(0, 23)] int bit, [Values("low", "high")] string level) =>
        A_stuck_bit_is_named_first(bit, level);

    [Test]
    public void A_low_supply_is_not_blamed_on_the_reference_and_a_tolerance_admits_it()
    {
        Outcome outcome = Run("{ supply: 4.8V }", "--supply", "5V").Outcome;

        Assert.That(
            outcome.Output,
            Does.Contain("FAIL analog_supply").And.Contain("the supply is off").And.Not.Contain("wrong reference")
        );
        AssertPasses("{ supply: 4.8V }", "--supply", "5V", "--supply-tolerance", "2%");
    }

    [Test]
    public void What_cyton_cannot_do_is_skipped_with_the_reason_and_the_rest_still_fails()
    {
        ScenarioResult result = Run("{ defects: { dead_channels: [2] } }", "--protocol", "cyton").Result;
        Verdict[] skipped = [.. result.Checks.Where(check => check.Status == CheckStatus.Skipped)];

        Assert.That(Failures(result), Is.EqualTo(new[] { "test_amplitude.ch2" }));
        Assert.That(
            skipped.Select(check => check.Name),
            Is.SupersetOf(
                new[] { "wrong_ids", "register_errors", "lead_off_errors", "stuck_bits", "test_frequency.gain3" }
            )
        );
        Assert.That(skipped.Select(check => check.Cause), Has.None.Null.And.None.Empty);
    }

    [TestCase("--supply", "12V", "from 2.7V to 5.25V")]
    [TestCase("--digital-supply", "3.3", "needs a unit")]
    [TestCase("--supply-tolerance", "5", "like 2%")]
    [TestCase("--inputs", "opne", "Did you mean 'open'?")]
    [TestCase("--rate", "3000", "no rate of 3000")]
    public void Bad_flags_are_refused(string flag, string value, string advice)
    {
        Outcome outcome = Tool.Run("selftest", flag, value);

        Assert.That(outcome.ExitCode, Is.EqualTo(2));
        Assert.That(outcome.Errors, Does.Contain(flag).And.Contain(advice));
    }

    internal static string[] Failures(ScenarioResult result) =>
        [.. result.Checks.Where(check => check.Status == CheckStatus.Failed).Select(check => check.Name)];

    private static void AssertPasses(string chip, params string[] flags)
    {
        Outcome outcome = Run(chip, flags).Outcome;
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Output + outcome.Errors);
    }

    private static (Outcome Outcome, ScenarioResult Result, string JUnit) Run(string chip, params string[] flags)
    {
        using var folder = new ScratchFolder();
        Outcome outcome = Tool.Run([
            "selftest",
            folder.Write("board.yaml", $"{Runs.Ran.ShortWalk}chip: {chip}"),
            "--out",
            folder.Root,
            .. flags,
        ]);
        Assert.That(outcome.ExitCode, Is.LessThan(2), outcome.Errors);
        return (
            outcome,
            ResultFiles.Read(folder.Root).Scenarios.Single(),
            File.ReadAllText(folder.PathOf("junit.xml"))
        );
    }
}

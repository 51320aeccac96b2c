using EmgHil.Ads1298Emulator;
using EmgHil.Harness;

namespace EmgHil.IntegrationTests.HilRunner.Chips;

public sealed class RuleGradeTests : IDisposable
{
    // The test input without INT_TEST is advice, the missing reset a limit, and RREG in RDATAC a fault.
    private const string Advice =
        "xfer 11; xfer 43 00 C0; xfer 46 00 05; wait 150ms; xfer 10 08; wait drdy; xfer 00*27";
    private const string Reset = "wait 3s; xfer 06; wait 10us";
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [TestCase($"{Reset}; {Advice}", "", 0)]
    [TestCase($"{Reset}; {Advice}", "advice", 1)]
    [TestCase($"wait 3s; {Advice}", "", 1)]
    [TestCase($"wait 3s; {Advice}", "fault", 0)]
    [TestCase($"{Reset}; xfer 20 00 00", "fault", 1)]
    [TestCase($"{Reset}; xfer 20 00 00", "fatal", 2)]
    public void A_grade_fails_from_the_one_that_is_asked(string script, string failOn, int exitCode)
    {
        Outcome outcome = Play(script, failOn.Length > 0 ? ["--fail-on", failOn] : []);
        Assert.That(outcome.ExitCode, Is.EqualTo(exitCode), outcome.Errors);
        Assert.That(outcome.Errors, Is.Not.Empty);
    }

    [Test]
    public void The_gravest_is_printed_first() =>
        Assert.That(
            Play($"wait 3s; {Advice}; xfer 20 00 00", []).Errors,
            Does.Match(@"^.*rreg-in-rdatac.*: fault: .*\n.*no-reset.*: limit: .*\n.*mux-setup.*: advice: .*\n$")
        );

    [TestCase("limit", false)]
    [TestCase("fault", true)]
    public void A_scenario_chooses_the_grade_and_the_record_keeps_the_rule(string failOn, bool passes)
    {
        RunResult result = Scenario
            .Parse(
                $"signal: {{ synth: {{ muscles: [soleus], activity: [rest 100ms] }} }}\nchip: {{ gpio_floating: true }}\nfail_on: {failOn}"
            )
            .Run();
        result.WriteFiles(_folder.Root);
        BrokenRule rule = result.BrokenRules.Single();
        Assert.That(result.Passed, Is.EqualTo(passes), result.Summary);
        Assert.That((rule.Name, rule.Grade, rule.FailsRun), Is.EqualTo(("gpio-floating", RuleGrade.Limit, !passes)));
        Assert.That(File.ReadAllText(Path.Combine(_folder.Root, "result.json")), Does.Contain("\"grade\": \"limit\""));
    }

    private Outcome Play(string script, string[] flags) =>
        Tool.Run(["spi", _folder.Write("script.spi", script.Replace("; ", "\n", StringComparison.Ordinal)), .. flags]);
}

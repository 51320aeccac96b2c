using EmgHil.Harness.Boards.Serving;
using EmgHil.Harness.Reports;
using EmgHil.Harness.Results;
using EmgHil.Harness.Scenarios;
using EmgHil.IntegrationTests.HilRunner.Runs;
using EmgHil.IntegrationTests.HilRunner.Serving;

namespace EmgHil.IntegrationTests.HilRunner.Physical;

/// <summary>Whole commands through real ports, by the real clock. They mostly wait, so they start first and run beside the rest.</summary>
[Platform("Linux")]
[Parallelizable(ParallelScope.All)]
[Order(1)]
public class RealTimeBenchTests
{
    [Test]
    public void The_self_test_passes_against_serve_in_another_process()
    {
        using var folder = new ScratchFolder();
        using var served = new Served();

        Outcome outcome = Tool.Run("selftest", "--port", served.Port, "--out", folder.Root);

        Assert.That(outcome.ExitCode, Is.Zero, outcome.Output + outcome.Errors);
        ScenarioResult result = ResultFiles.Read(folder.Root).Scenarios.Single();
        Assert.That(result.Board, Does.EndWith($"ADS1298 (ID 92h); on {served.Port}"));
        Assert.That(result.Checks.Select(check => check.Status), Has.All.EqualTo(CheckStatus.Passed));
        Assert.That(result.Measurements["true_rate"], Is.EqualTo(500).Within(0.1).Percent);
    }

    [TestCase("serial")]
    [TestCase("tcp")]
    public void A_scenario_is_played_by_a_scpi_generator_into_a_board_on_a_serial_port(string link)
    {
        using var bench = new SimulatedBench(chip: new ChipSection { Clock = new(2.03e6) });
        using var board = new TerminalBoard(bench.Board);
        using IConnector connector = link == "tcp" ? new TcpConnector(0) : new TerminalConnector(canBeUnplugged: false);
        byte[] bytes = new byte[1 << 16];
        using var generator = new Pump(() =>
        {
            connector.Attend(isPlugged: true);
            connector.WriteSome(bench.Generator.Receive(bytes.AsSpan(0, connector.ReadSome(bytes))));
        });

        using Ran ran = Ran.Scenario(
            $"{BenchRigTests.BriefWalk}{BenchRigTests.Faithful}generator: {{ scpi: '{connector.Name}', attenuation: 1000 }}",
            "--port",
            board.Port
        );

        ran.AssertPassed();
        Assert.That(ran["generator_drift"], Is.EqualTo((2.03 / 2.048) - 1).Within(10e-6));
        Assert.That(ran["source_correlation.soleus"], Is.GreaterThan(0.99));
        Assert.That(() => bench.Generator.IsAnyOutputOn, Is.False.After(10_000, 10));
    }

    [TestCase("[sh, -c, 'exit 7']", 3, "ended with exit code 7")]
    [TestCase("[no-such-player]", 2, "cannot be run")]
    public void A_player_that_fails_is_named(string player, int exitCode, string advice)
    {
        using var bench = new SimulatedBench();
        using var board = new TerminalBoard(bench.Board);

        using Ran ran = Ran.Scenario(
            $"{BenchRigTests.BriefWalk.Replace("2s", "0.3s")}generator: {{ sound_card: 1V, attenuation: 100, play: {player} }}",
            "--port",
            board.Port
        );

        Assert.That(ran, Has.Property("ExitCode").EqualTo(exitCode).And.Property("Errors").Contains(advice));
    }
}

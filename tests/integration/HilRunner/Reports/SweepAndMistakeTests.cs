using System.Text.RegularExpressions;
using System.Xml.Linq;
using EmgHil.Harness.Boards.Physical;

namespace EmgHil.IntegrationTests.HilRunner.Reports;

/// <summary>What a user sees first when a suite fails, or a scenario has mistakes.</summary>
public sealed class SweepAndMistakeTests : IDisposable
{
    private const string Sine = "signal: { bench: { waves: [sine 100Hz 1mV], for: 1s } }\n";

    private readonly ScratchFolder _scratch = new();

    private string Report => File.ReadAllText(_scratch.PathOf("out/report.html"));

    public void Dispose() => _scratch.Dispose();

    [Test]
    public void A_sweep_opens_with_its_grid_and_the_console_counts_by_setting()
    {
        Outcome run = Run(
            Sine + "sweep: { chip.rate: [1000, 2000] }\nexpect: { frames: { min: 1500 } }",
            "--seeds",
            "1..3"
        );

        Assert.That(
            run.Output,
            Does.Contain("chip.rate=1000: 3 of 3 failed (frames)").And.Contain("chip.rate=2000: 0 of 3 failed")
        );
        string grid = Report[..Report.IndexOf("<h2>Failures", StringComparison.Ordinal)];
        Assert.That(
            Regex
                .Matches(grid, "<a class=\"(\\w)\\w+\"[^>]*>(\\d)<")
                .Select(cell => cell.Groups[1].Value + cell.Groups[2].Value),
            Is.EqualTo(["f1", "f2", "f3", "p1", "p2", "p3"])
        );
    }

    [Test]
    public void The_close_up_of_a_long_run_is_of_its_failure()
    {
        Run(
            "signal: { bench: { waves: [sine 10Hz 1mV], for: 100s } }\nchip: { rate: 250 }\npipeline: { band: 20-100 }\n"
                + "faults: [{ at: 1s, hum_burst: all, for: 1s }, { at: 70s, miss_drdy: 5 }]\nexpect: { lost_frames: 0, rms: 1V, sample_rate: 3 }"
        );

        string closeUp = Report[Report.IndexOf("A close-up of the first failure", StringComparison.Ordinal)..];
        Assert.That(closeUp, Does.Contain(">70</text>").And.Contain("data-track=\"lost frames\""));
        Assert.That(
            Report,
            Does.Contain(">lost_frames</text>").And.Contain(">rms.").And.Contain(">sample_rate</text>")
        );
    }

    [Test]
    public void A_missing_plot_says_why()
    {
        Run("signal: { bench: { waves: [dc 0], for: 200ms } }");

        Assert.That(Report, Does.Contain("There is no spectrum of ch1: it needs"));
    }

    [Test]
    public void The_root_of_the_JUnit_file_has_only_attributes_that_Jenkins_allows()
    {
        Run(Sine);

        Assert.That(
            XDocument
                .Load(_scratch.PathOf("out/junit.xml"))
                .Root!.Attributes()
                .Select(attribute => attribute.Name.LocalName),
            Is.SubsetOf(["name", "time", "tests", "failures", "errors"])
        );
    }

    [Test]
    public void All_the_mistakes_of_a_scenario_are_reported_at_once()
    {
        Outcome run = Run(
            Sine
                + "chip: { gian: 6, rate: fast }\nfaults:\n- { at: soon, stall: 1s }\n- { at: 0s, stal: 1s }\nexpect:\n  lost_frame: 0\n  rsm: 1uV"
        );

        Assert.That(run.ExitCode, Is.EqualTo(2));
        Assert.That(
            Regex.Matches(run.Errors, @"(?m)^error: .*case.yaml:(\d)").Select(line => line.Groups[1].Value),
            Is.EqualTo(["2", "2", "4", "5", "7", "8"])
        );
    }

    [TestCase("selftest", "virtual")]
    [TestCase("conform", "virtual")]
    [TestCase("conform", "--port", "virtual")]
    public void The_virtual_board_can_be_named(params string[] command) =>
        Assert.That(Tool.Run([.. command, "--out", _scratch.PathOf("out")]).ExitCode, Is.Zero);

    [Test]
    public void The_virtual_board_can_stand_in_for_a_scenarios_port()
    {
        Assert.That(Run(Sine + "board: { port: no-such-port, baud: 9600 }", "--port", "virtual").ExitCode, Is.Zero);
        Assert.That(Run(Sine + "board: { port: virtual }").ExitCode, Is.Zero);
        Assert.That(
            Tool.Run("record", "--port", "virtual", "--for", "100ms", "--out", _scratch.PathOf("virtual.csv")).Output,
            Does.Contain("8 channel(s)")
        );
    }

    [TestCase("/dev/ttys004", true, 230_400)]
    [TestCase("/dev/tty.usbmodem1", true, 1_000_000)]
    [TestCase("/dev/ttys004", false, 1_000_000)]
    public void A_pseudo_terminal_of_macOS_is_asked_for_a_rate_that_it_takes(string name, bool isMacOS, int baud) =>
        Assert.That(PortOpener.BaudToAskFor(name, 1_000_000, isMacOS), Is.EqualTo(baud));

    private Outcome Run(string scenario, params string[] flags) =>
        Tool.Run(["run", _scratch.Write("case.yaml", scenario), "--out", _scratch.PathOf("out"), .. flags]);
}

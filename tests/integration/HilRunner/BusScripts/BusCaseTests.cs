using System.Globalization;
using System.Text.RegularExpressions;

namespace EmgHil.IntegrationTests.HilRunner.BusScripts;

/// <summary>Legal drivers pass, and a mistake that breaks no rule of the datasheet still has its cause said.</summary>
public class BusCaseTests
{
    private const string Cascade = "--chips 2 --cascade";

    [TestCase("seven-channels", "", 0, "frame-length advice", "24 bytes were read")]
    [TestCase("dc-lead-off-by-code", "", 0, "lead-off-setup advice", "comparators off")]
    [TestCase("rate-change-running", "", 0, "filter-restart advice", "CONFIG1 = 84h")]
    [TestCase("resp-gpio", "", 0, "", "")]
    [TestCase("ti-evaluation-registers", "", 0, "reserved-bits advice", "RESP = F0h")]
    [TestCase("pwdn-cycle", "", 0, "no-reset advice", "since /PWDN rose")]
    [TestCase("skip-frames", "", 1, "missed-frame fault", "[lost data]")]
    [TestCase("rdata-twice", "", 1, "stale-frame fault", "[repeated data]")]
    [TestCase("wakeup", "", 0, "", "")]
    [TestCase("ac-resistor", "", 0, "", "")]
    [TestCase("single-shot-by-mistake", "", 0, "no-drdy advice", "in single-shot mode")]
    [TestCase("stray-clock", "", 1, "partial-byte fault", "217 clocks")]
    [TestCase("open-input", "", 0, "open-input advice", "channel 1 has an open input")]
    [TestCase("dc-test-signal", "", 0, "reserved-bits advice, mux-setup advice", "holds it at DC")]
    [TestCase(
        "six-channel-part",
        "--part ADS1296",
        0,
        "frame-length advice",
        "ADS1296, with its 6 channels, has a frame of 21"
    )]
    [TestCase("daisy-rreg", "--chips 2", 0, "daisy-chain advice", "only the nearest chip's")]
    [TestCase("two-rld-amps", Cascade, 0, "two-rld-amplifiers advice", "as well as chip 1's")]
    [TestCase(
        "one-chip-configured",
        Cascade,
        1,
        "stale-frame fault",
        "chip 2 is set to 250 SPS and chip 1 to 1000 SPS"
    )]
    [TestCase("id-in-stream", "", 1, "rreg-in-rdatac fault", "RREG ID")]
    public void A_case_gets_its_verdict_and_its_cause(
        string name,
        string flags,
        int exitCode,
        string rules,
        string cause
    )
    {
        Outcome outcome = Play(name, flags);
        IEnumerable<string> named = Regex
            .Matches(outcome.Errors, @"ms: (\S+) \[.*?\]: (\w+):")
            .Select(match => $"{match.Groups[1]} {match.Groups[2]}");
        Assert.That(string.Join(", ", named), Is.EqualTo(rules), outcome.Errors);
        Assert.That(outcome.Errors, Does.Contain(cause));
        Assert.That(outcome.ExitCode, Is.EqualTo(exitCode));
    }

    [Test]
    public void DRDY_comes_9_ms_after_WAKEUP()
    {
        Match times = Regex.Match(Play("wakeup", "--log").Output, @"# (\S+) ms  WAKEUP\n.*\ndrdy (\S+)");
        double Number(int group) => double.Parse(times.Groups[group].Value, CultureInfo.InvariantCulture);
        Assert.That((Number(2) / 1000) - Number(1), Is.EqualTo(9).Within(0.01));
    }

    [TestCase("clock off", "the chip has no clock")]
    [TestCase("reference off", "VREFP held at 0 V")]
    [TestCase("xfer 43 00 40\nreference 2.5V\nreference 0V", "nothing on VREFP")]
    public void A_script_can_take_away_the_clock_or_the_reference(string line, string cause)
    {
        using var folder = new ScratchFolder();
        string script =
            $"wait 1s\nxfer 06\nwait 10us\nxfer 11\nxfer 43 00 C0\nwait 150ms\n{line}\nxfer 10 08\nwait drdy\nxfer 00*27";
        Outcome outcome = Tool.Run("spi", folder.Write("script.spi", script));
        Assert.That(outcome.Errors, Does.Contain(cause));
        Assert.That(outcome.ExitCode, Is.EqualTo(1));
    }

    private static Outcome Play(string name, string flags) =>
        Tool.Run([
            "spi",
            Repository.PathOf($"tests/integration/HilRunner/BusScripts/Cases/{name}.spi"),
            .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries),
        ]);
}

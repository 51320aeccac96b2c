namespace EmgHil.IntegrationTests.HilRunner.Firmware;

/// <summary>Where the boards' own cores differ from one another.</summary>
public class CoreTests
{
    [TestCase("teensy32", "CORRECT", 10, 0, "no rule broken")]
    [TestCase(
        "teensy32",
        "WRITE_BEFORE_MODE",
        10,
        1,
        "pinMode(8, OUTPUT) at core-differences.ino:28 drives the pin low"
    )]
    [TestCase("due", "MODE_BEFORE_BEGIN", 10, 1, "(at core-differences.ino:11, called from core-differences.ino:14")]
    [TestCase("due", "DUE_PER_PIN", 4, 1, "a Due keeps settings for each select pin")]
    [TestCase("uno", "LONG_MICROS", 10, 1, "right only up to 16383")]
    [TestCase("uno", "MASKED_DELAY", 10, 1, "lasts only 2 ms")]
    public void What_breaks_a_real_board_fails(string profile, string macro, int cs, int exitCode, string words)
    {
        string[] flags =
        [
            "--for",
            "800ms",
            "--profile",
            profile,
            "--define",
            macro,
            "--pin",
            $"cs={cs},drdy=2,reset=8",
        ];

        SketchOutcome run = Sketches.Run(Sketches.PathOf("core-differences"), flags);

        Assert.That(run.ExitCode, Is.EqualTo(exitCode), run.Errors);
        Assert.That(run.Output + run.Errors, Does.Contain(words));
    }

    [TestCase("due-macro")]
    [TestCase("mega-pin-led")]
    [TestCase("teensy-boot")]
    public void What_works_on_a_real_board_passes(string name)
    {
        Sketches.RequireCompiler();
        using var scratch = new ScratchFolder();

        Outcome run = Tool.Run(["run", Sketches.PathOf($"{name}/scenario.yaml"), "--out", scratch.PathOf("results")]);

        Assert.That(run.ExitCode, Is.Zero, run.Output + run.Errors);
    }

    [Test]
    public void The_build_leaves_strings_as_they_were_written() =>
        Assert.That(
            Sketches.Run(Sketches.PathOf("percent-l"), "--for", "10ms").Serial,
            Is.EqualTo("battery 80%light on; 5%lux; raw %lu\r\n4\r\n")
        );

    [TestCase("low", 0, "on the OpenBCI Cyton profile")]
    [TestCase("high", 1, "did not call clearIntFlag()")]
    public void A_Cyton_sketch_runs_on_the_chipKIT_calls(string bug, int exitCode, string words)
    {
        SketchOutcome run = Sketches.Run(
            Sketches.PathOf("cyton"),
            "--for",
            "600ms",
            "--part",
            "ADS1299",
            "--input",
            $"17={bug}"
        );

        Assert.That(run.ExitCode, Is.EqualTo(exitCode), run.Errors);
        Assert.That(run.Output + run.Errors, Does.Contain(words));
    }

    [Test]
    public void A_Cytons_radio_changes_the_start_of_a_packet_and_leaves_text_alone() =>
        Assert.That(
            Sketches.Run(Sketches.PathOf("cyton"), "--for", "500ms", "--part", "ADS1299").Serial,
            Does.Match(@"(?s)^ADS1299\xA0\x00.{30}\xC0\xA0\x01")
        );

    [TestCase("A0", "like A0=1.8V")]
    [TestCase("A0=3", "such as 1.8V")]
    [TestCase("ten=high", "not a pin")]
    [TestCase("9=high", "wired to the chip's drdy")]
    public void A_bad_input_is_refused_with_the_fix(string input, string pattern)
    {
        SketchOutcome run = Sketches.Run(Sketches.PathOf("percent-l"), "--input", input);

        Assert.That(run.ExitCode, Is.EqualTo(2));
        Assert.That(run.Errors, Does.Match(pattern));
    }
}

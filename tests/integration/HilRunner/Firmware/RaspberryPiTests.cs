namespace EmgHil.IntegrationTests.HilRunner.Firmware;

/// <summary>Python and C on a simulated Raspberry Pi, right and with bugs switched in.</summary>
[Platform("Linux")]
public sealed class RaspberryPiTests
{
    private const string Python = "raspberry-pi-python";
    private const string C = "raspberry-pi-c";

    [TestCase(Python, "WAIT=callback")]
    [TestCase(Python, "WAIT=poll")]
    [TestCase(Python, "WAIT=gpiod1")]
    [TestCase(Python, "WAIT=gpiod2, UDP")]
    [TestCase(C, "BCM2835")]
    [TestCase(C, "WIRINGPI")]
    [TestCase(C, "SPIDEV")]
    public void Every_sample_of_a_right_program_arrives(string program, string defines)
    {
        Outcome run = Run(program, defines);

        Assert.That(run.ExitCode, Is.Zero, run.Output + run.Errors);
        Assert.That(run.Output, Does.Contain("300 frames"));
    }

    [TestCase(Python, "BUG=mode-0", "spi-mode")]
    [TestCase(Python, "BUG=default-clock", "sclk-too-fast")]
    [TestCase(Python, "BUG=no-sdatac", "wreg-in-rdatac")]
    [TestCase(Python, "BUG=reused-list", "din-not-low")]
    [TestCase(Python, "BUG=bouncetime", "missed-frame")]
    [TestCase(Python, "BUG=busy-main", "kept the interpreter busy")]
    [TestCase(Python, "BUG=unsigned", "sign extension")]
    [TestCase(Python, "BUG=exception", "IndexError: too far")]
    [TestCase(Python, "BUG=no-start, WAIT=poll", "waiting for GPIO 25, which is DRDY")]
    [TestCase(C, "WIRINGPI, BUG_MODE_0", "spi-mode")]
    [TestCase(C, "BUG_HARDWARE_CS", "cs-hold")]
    [TestCase(C, "BUG_SLEEPS", "missed-frame")]
    [TestCase(C, "BUG_NO_READER", "deadlocked")]
    [TestCase(C, "EXIT_CODE=3", "exited with code 3")]
    [TestCase(C, "EXIT_CODE=0", "ended by itself")]
    public void A_bug_fails_the_run_and_is_named(string program, string defines, string cause)
    {
        Outcome run = Run(program, defines);

        Assert.That(run.ExitCode, Is.EqualTo(1), run.Output + run.Errors);
        Assert.That(run.Output + run.Errors, Does.Contain(cause));
    }

    // The first sample is at 0 s, so the delay covers those at 101 to 105 ms. The last of them is still there to be read.
    [TestCase(Python)]
    [TestCase(C)]
    public void A_scheduling_delay_loses_the_frames_that_fall_in_it(string program)
    {
        const string Fault = "faults: [{ at: 100.5ms, scheduling_delay: 4.8ms }]\n";

        Outcome explained = Run(program, "", Fault + "expect: { lost_frames: 4 }");
        Outcome forbidden = Run(program, "", Fault + "expect: { lost_frames: 0 }");

        Assert.That(explained.ExitCode, Is.Zero, explained.Output + explained.Errors);
        Assert.That(forbidden.Output, Does.Contain("FAIL lost_frames"));
    }

    [Test]
    public void A_board_with_no_operating_system_has_no_scheduling_delay()
    {
        using var scratch = new ScratchFolder();
        string file = scratch.Write(
            "s.yaml",
            "signal: { bench: [sine 10Hz 1mV] }\nfaults: [{ scheduling_delay: 1ms }]"
        );

        Outcome run = Tool.Run("run", file, "--out", scratch.PathOf("out"));

        Assert.That(run.ExitCode, Is.EqualTo(2));
        Assert.That(run.Output + run.Errors, Does.Contain("Raspberry Pi"));
    }

    [Test]
    public void Threads_and_clocks_repeat_exactly()
    {
        ExternalProgram.Require("python3", "python3");
        string[] flags = ["--for", "0.6s", "--pin", "cs=CE0", "--pin", "drdy=J8-22", "--pin", "reset=GPIO24"];

        SketchOutcome first = Sketches.Run(Sketches.PathOf(Python), flags);
        SketchOutcome second = Sketches.Run(Sketches.PathOf(Python), flags);

        Assert.That(first.Serial.Split('\n'), Has.Length.GreaterThan(190));
        Assert.That(second.Serial, Is.EqualTo(first.Serial));
    }

    [TestCase("import gpiozero", 2, "The lack is emghil's")]
    [TestCase("\nprint 'old'", 2, "main.py:2")]
    [TestCase("import threading\nlock = threading.Lock()\nlock.acquire()\nlock.acquire()", 1, "deadlocked")]
    [TestCase("import os\nos.system('false')", 0, "was not run")]
    public void A_script_that_cannot_go_on_says_why(string script, int exitCode, string text)
    {
        ExternalProgram.Require("python3", "python3");
        using var scratch = new ScratchFolder();

        Outcome run = Tool.Run("firmware", scratch.Write("main.py", script));

        Assert.That(run.ExitCode, Is.EqualTo(exitCode), run.Output + run.Errors);
        Assert.That(run.Output + run.Errors, Does.Contain(text));
    }

    private static Outcome Run(string program, string defines, string more = "")
    {
        ExternalProgram.Require(program == Python ? "python3" : "g++", program == Python ? "python3" : "g++");
        using var scratch = new ScratchFolder();
        string protocol = program == Python ? "text: [skip 1, channels 8]" : "binary: [status, channels 8]";
        string file = scratch.Write(
            "pi.yaml",
            $$"""
            version: 2
            signal: { synth: { muscles: [soleus, tibialis-anterior], activity: [walk 0.3s] } }
            chip: { rate: 1000, gain: 6 }
            board:
              firmware: '{{Sketches.PathOf(program)}}'
              pins: { cs: CE0, drdy: 25{{(program == Python ? ", reset: 24" : "")}} }
              defines: [{{defines}}]
              protocol: { {{protocol}} }
            {{more}}
            """
        );
        return Tool.Run("run", file, "--out", scratch.PathOf("out"));
    }
}

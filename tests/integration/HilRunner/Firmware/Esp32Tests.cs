namespace EmgHil.IntegrationTests.HilRunner.Firmware;

public class Esp32Tests
{
    private const string Records = "protocol: { binary: [sync A5 5A, status, channels 8] }";
    private const string Lines = "protocol: { text: [channels 8] }";

    [TestCase("esp-idf", Records)]
    [TestCase("esp-idf", $"defines: [LINK_TCP], {Records}")]
    [TestCase("esp32-wifi", Lines)]
    [TestCase("esp32-wifi", $"inputs: {{ 32: high }}, {Lines}")]
    [TestCase("esp32-wifi", $"inputs: {{ 33: high }}, {Lines}")]
    public void Correct_firmware_streams_the_chips_codes(string firmware, string keys)
    {
        Outcome run = RunScenario(firmware, keys);

        Assert.That(run.ExitCode, Is.Zero, run.Output + run.Errors);
        Assert.That(run.Output, Does.Contain("500 frames"));
    }

    [TestCase("0.2V", "'reader' (priority 5) is starved", "'compute' (priority 6)")]
    [TestCase("0.3V", "blocking call in an interrupt handler", "ads.c:26", "main.c:20")]
    [TestCase("0.4V", "did not call portYIELD_FROM_ISR()")]
    [TestCase("0.5V", "printed in an interrupt handler", "main.c:21")]
    [TestCase("0.6V", "cs-hold", "at components/ads/ads.c:16, called from main/main.c:")]
    [TestCase("0.7V", "let the task 'reader' return")]
    [TestCase("0.8V", "gpio_install_isr_service() has not been called")]
    [TestCase("0.9V", "a queue of 16 items was full", "Serial is too slow")]
    [TestCase("1V", "halted in an endless loop", "main.c:")]
    public void A_bug_fails_the_run_and_is_named(string bug, params string[] words)
    {
        Outcome run = RunScenario("esp-idf", $"inputs: {{ 36: {bug} }}, {Records}");

        Assert.That(run.ExitCode, Is.EqualTo(1), run.Output + run.Errors);
        Assert.That(words.Where(word => !(run.Output + run.Errors).Contains(word)), Is.Empty, run.Output + run.Errors);
    }

    [Test]
    public void A_delay_that_rounds_to_zero_is_named()
    {
        SketchOutcome run = Sketches.Run(Sketches.PathOf("esp-idf"), "--for", "500ms", "--input", "36=0.1V");

        Assert.That(run.ExitCode, Is.EqualTo(1));
        Assert.That(
            run.Errors,
            Does.Contain("read-without-command").And.Contain("main/main.c:30 is a delay of 0 ticks")
        );
    }

    [Test]
    public void A_sketch_that_delays_in_its_handler_dies()
    {
        SketchOutcome run = Sketches.Run(Sketches.PathOf("esp32-wifi"), "--for", "1s", "--input", "34=high");

        Assert.That(run.ExitCode, Is.EqualTo(1));
        Assert.That(run.Output + run.Errors, Does.Contain("esp32-wifi.ino:23: delay() has to wait"));
    }

    [Test]
    public void Tasks_and_timers_do_what_their_manuals_say() =>
        Assert.That(
            Sketches.Run(Sketches.PathOf("freertos"), "--for", "500ms").Serial.Split("\r\n"),
            Is.EqualTo(
                (string[])
                    ["queue ab 0 3", "priority 7", "taken", "priority 1", "cores 3 0", "timers 4 33", "-5 80%light", ""]
            )
        );

    [TestCase("#include \"driver/i2s_std.h\"\nvoid app_main(void) {}", "driver/i2s_std.h at main.c:1", true)]
    [TestCase("void app_main(void) {\n    esp_now_init();\n}", "esp_now_init", true)]
    [TestCase("void app_main(void) {\n    mistyped();\n}", "main.c:2", false)]
    public void A_build_error_says_whether_the_lack_is_ours(string source, string place, bool isOurs)
    {
        using var scratch = new ScratchFolder();
        scratch.Write("main/main.c", source);

        SketchOutcome run = Sketches.Run(scratch.Root);

        Assert.That(run.ExitCode, Is.EqualTo(2));
        Assert.That(run.Errors, Does.Contain(place));
        Assert.That(run.Errors.Contains("the lack is ours"), Is.EqualTo(isOurs), run.Errors);
    }

    private static Outcome RunScenario(string firmware, string keys)
    {
        Sketches.RequireCompiler();
        using var scratch = new ScratchFolder();
        string scenario = scratch.Write(
            "stream.yaml",
            $$"""
            signal: { synth: { muscles: [soleus, tibialis-anterior], activity: [walk 0.5s] } }
            chip: { rate: 1000, gain: 6 }
            board: { firmware: '{{Sketches.PathOf(firmware)}}', {{keys}} }
            """
        );
        return Tool.Run(["run", scenario, "--out", scratch.PathOf("results")]);
    }
}

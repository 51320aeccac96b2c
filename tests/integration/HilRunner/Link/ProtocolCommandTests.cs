using System.Text.Json;

namespace EmgHil.IntegrationTests.HilRunner.Link;

/// <summary>Protocols as a user meets them: in emghil conform, and in scenarios.</summary>
public class ProtocolCommandTests
{
    private const string Signal =
        "signal: { synth: { muscles: [soleus], activity: [rest 1s] }, electrodes: { impedance: 50kohm, imbalance: 0 } }\n";

    // Sends a counter and a constant as text, 250 times a second, between 'g' and 'h'.
    private const string TextSketch = """
        unsigned long count, next;
        bool on;
        void setup() { Serial.begin(115200); }
        void loop() {
            int command = Serial.read();
            if (command == 'g') { on = true; next = micros(); }
            if (command == 'h' && STOPS) on = false;
            if (on && (long)(micros() - next) >= 0) { next += 4000; Serial.print(count++); Serial.println(", -42"); }
            delayMicroseconds(200);
        }
        """;

    [TestCase("native", "13 passed, 0 failed, 1 skipped")]
    [TestCase("cyton", "8 passed, 0 failed, 6 skipped")]
    public void The_virtual_board_conforms(string protocol, string summary)
    {
        Outcome outcome = Tool.Run("conform", "--protocol", protocol);

        Assert.That(outcome.Output, Does.Contain(summary));
        Assert.That(outcome.ExitCode, Is.Zero);
    }

    [Test]
    public void The_reference_sketch_conforms_on_an_Uno_even_when_its_UART_is_overloaded()
    {
        ExternalProgram.Require("g++", "g++");

        Outcome outcome = Tool.Run(
            "conform",
            Repository.PathOf("firmware/reference"),
            "--profile",
            "uno",
            "--pin",
            "drdy=2"
        );

        Assert.That(outcome.Output, Does.Contain("14 passed, 0 failed, 0 skipped"), outcome.Errors);
    }

    [TestCase(1, 250, 0, "pass")]
    [TestCase(1, 1000, 1, "fail")]
    [TestCase(0, 250, 1, "skip")]
    public void A_scenarios_sketch_is_tested_against_its_described_format(
        int stops,
        int rateHz,
        int exitCode,
        string capacity
    )
    {
        ExternalProgram.Require("g++", "g++");
        using var scratch = new ScratchFolder();
        scratch.Write("text/text.ino", TextSketch);
        string board =
            $"board: {{ firmware: text, defines: STOPS={stops}, protocol: {{ text: [counter 32, channels 1], start: g, stop: h }} }}\n";

        Outcome outcome = Tool.Run("conform", scratch.Write("s.yaml", Signal + board), "--rate", $"{rateHz}", "--json");

        Assert.That(outcome.ExitCode, Is.EqualTo(exitCode), outcome.Output + outcome.Errors);
        JsonElement result = JsonElement
            .Parse(outcome.Output)
            .GetProperty("cases")
            .EnumerateArray()
            .Single(item => item.GetProperty("name").GetString() == "link-capacity");
        Assert.That(result.GetProperty("finding").GetString(), Is.EqualTo(capacity), outcome.Output);
    }

    [TestCase("--protocol hackeeg", "--protocol: the virtual board speaks native or cyton")]
    [TestCase("--protocol cython", "Did you mean 'cyton'?")]
    [TestCase("--rate 300", "--rate: the chip has no rate of 300")]
    [TestCase("--pin cs=3", "--pin is a setting of a sketch")]
    public void Bad_flags_are_explained(string flags, string message)
    {
        Outcome outcome = Tool.Run(["conform", .. flags.Split(' ')]);

        Assert.That(outcome.Errors, Does.Contain(message));
        Assert.That(outcome.ExitCode, Is.EqualTo(2));
    }

    [TestCase("{ binary: [sync A0, chanels 8] }", "unknown field 'chanels'. Did you mean 'channels'?")]
    [TestCase("{ binary: [status] }", "a record needs channels")]
    [TestCase("{ binary: [channels 8], text: [channels 8] }", "just one of the keys")]
    [TestCase("{ binary: [channels 8], prefix: x }", "use the fields sync and footer")]
    [TestCase("{ name: cyton, start: b }", "belongs to a format of your own")]
    [TestCase("{ text: [channels 8], start: \"\u20AC\" }", "each of which is one byte")]
    public void A_bad_description_gets_its_line_and_a_fix(string protocol, string message)
    {
        using var scratch = new ScratchFolder();

        Outcome outcome = Tool.Run("conform", scratch.Write("s.yaml", $"{Signal}board:\n  protocol: {protocol}\n"));

        Assert.That(outcome.Errors, Does.Contain("s.yaml:3: ").And.Contain(message));
        Assert.That(outcome.ExitCode, Is.EqualTo(2));
    }

    // The synthesiser spreads each channel's impedance around the typical one, which is for one electrode.
    [TestCase("ac", 0)]
    [TestCase("dc", 1)]
    public void A_run_measures_impedance_with_AC_lead_off_only(string leadOff, int exitCode)
    {
        using var scratch = new ScratchFolder();
        string scenario = scratch.Write(
            "s.yaml",
            $"{Signal}chip: {{ lead_off: {leadOff} }}\nexpect: {{ impedance: {{ min: 60kohm, max: 160kohm }} }}\n"
        );

        Outcome outcome = Tool.Run("run", scenario, "--out", scratch.PathOf("out"));

        Assert.That(outcome.ExitCode, Is.EqualTo(exitCode), outcome.Output + outcome.Errors);
    }
}

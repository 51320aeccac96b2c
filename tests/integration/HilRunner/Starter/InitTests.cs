using EmgHil.HilRunner.Starter;
using EmgHil.IntegrationTests.HilRunner.Firmware;
using YamlDotNet.RepresentationModel;

namespace EmgHil.IntegrationTests.HilRunner.Starter;

public sealed class InitTests
{
    // TI's start-up sequence, and then a line of text for each frame, once it is told to go.
    private const string TextSketch = """
        #include <SPI.h>
        #define PIN_CS 7
        const int adsDataReady = 6;
        const byte START = 8, RESET = 6;
        void command(byte b) { digitalWrite(PIN_CS, LOW); SPI.transfer(b); delayMicroseconds(3); digitalWrite(PIN_CS, HIGH); delayMicroseconds(20); }
        void setup() {
            Serial.begin(115200);
            digitalWrite(PIN_CS, HIGH);
            pinMode(PIN_CS, OUTPUT);
            SPI.begin();
            SPI.beginTransaction(SPISettings(1000000, MSBFIRST, SPI_MODE1));
            delay(200);
            command(RESET);
            command(0x11);
            digitalWrite(PIN_CS, LOW); SPI.transfer(0x43); SPI.transfer(0); SPI.transfer(0xC0); delayMicroseconds(3); digitalWrite(PIN_CS, HIGH);
            delay(200);
            WAIT
            command(0x10);
            command(START);
        }
        void loop() {
            if (digitalRead(adsDataReady)) return;
            digitalWrite(PIN_CS, LOW);
            for (int i = 0; i < 27; i++) SPI.transfer(0);
            delayMicroseconds(3);
            digitalWrite(PIN_CS, HIGH);
            Serial.println("frame");
        }
        """;

    [Test]
    public void The_starter_scenario_passes()
    {
        using var project = new ScratchFolder();

        Outcome init = Tool.Run("init", project.PathOf("new"));

        Assert.That(init.ExitCode, Is.Zero, init.Errors);
        Assert.That(Run(project, "new/scenarios").Output, Does.Contain("1 passed, 0 failed"));
    }

    [Test]
    public void The_workflow_installs_from_the_given_URL_and_runs_the_scenarios()
    {
        using var project = new ScratchFolder();

        Tool.Run("init", project.Root, "--source", "https://example.org/team/emghil.git");

        var workflow = new YamlStream();
        workflow.Load(new StringReader(File.ReadAllText(project.PathOf(".github/workflows/emghil.yml"))));
        YamlNode job = workflow.Documents[0].RootNode["jobs"]["scenarios"];
        Assert.That(job["env"]["EMGHIL_URL"].ToString(), Is.EqualTo("https://example.org/team/emghil.git"));
        Assert.That(job["env"]["EMGHIL_REF"].ToString(), Does.Match(@"^([0-9a-f]{40}|v\d+\.\d+\.\d+)$"));
        Assert.That(job["steps"][2]["with"]["key"].ToString(), Does.Contain("env.EMGHIL_REF"));
        Assert.That(job["steps"][3]["working-directory"].ToString(), Does.Contain("runner.temp"));
        Assert.That(job["steps"][4]["run"].ToString(), Does.Contain("emghil run scenarios"));
    }

    [TestCase("https://example.org/x\nrun: evil")]
    [TestCase("https://name:secret@example.org/x")]
    [TestCase("${{ secrets.TOKEN }}")]
    public void A_source_that_is_no_plain_URL_is_refused(string source)
    {
        using var project = new ScratchFolder();

        Assert.That(Tool.Run("init", project.Root, "--source", source).ExitCode, Is.EqualTo(2));
        Assert.That(Directory.GetFileSystemEntries(project.Root), Is.Empty);
    }

    [Test]
    public void Existing_files_are_kept()
    {
        using var project = new ScratchFolder();
        string mine = project.Write("scenarios/walk.yaml", "mine");

        Outcome init = Tool.Run("init", project.Root);

        Assert.That((init.ExitCode, File.ReadAllText(mine)), Is.EqualTo((0, "mine")));
        Assert.That(init.Output, Does.Contain("kept"));
    }

    [Test]
    public void A_sketch_that_speaks_native_becomes_the_board()
    {
        Sketches.RequireCompiler();
        using var project = new ScratchFolder();

        Tool.Run("init", project.Root, "--sketch", Sketches.Reference);

        Assert.That(
            File.ReadAllText(project.PathOf("scenarios/walk.yaml")),
            Does.Contain("protocol: native").And.Contain("firmware/reference")
        );
        Assert.That(Run(project, "scenarios").Output, Does.Contain("1 passed, 0 failed").And.Contain("10000 frames"));
    }

    [Test]
    public void A_sketch_with_a_protocol_of_its_own_is_judged_from_the_chips_side()
    {
        Sketches.RequireCompiler();
        using var project = new ScratchFolder();
        const string Sketch = "it's \"mine\": #1/board.ino";
        project.Write(Sketch, TextSketch.Replace("WAIT", ""));

        Outcome init = Tool.Run("init", project.Root),
            run = Run(project, "scenarios");

        Assert.That(init.Output, Does.Contain("pins cs: 7, drdy: 6 and protocol none"));
        Assert.That(run.ExitCode, Is.Zero, run.Output + run.Errors);
        Assert.That(run.Output, Does.Contain("SKIP corrupt_frames_accepted"));
        Assert.That(
            Run(project, "scenarios", "--with", "expect.lost_frames=0").Output,
            Does.Contain("FAIL lost_frames")
        );

        project.Write(Sketch, TextSketch.Replace("WAIT", "").Replace("command(0x11);", ""));
        Assert.That(
            Run(project, "scenarios").Output,
            Does.Contain("FAIL rule_violations").And.Contain("wreg-in-rdatac")
        );

        project.Write(Sketch, TextSketch.Replace("WAIT", "while (Serial.read() != 'g') {}"));
        Assert.That(Run(project, "scenarios").Output, Does.Contain("FAIL frames").And.Contain("waits for a command"));
        Assert.That(Run(project, "scenarios", "--with", "board.protocol={ name: none, start: g }").ExitCode, Is.Zero);
    }

    [TestCase("#define ADS1298_CS_PIN 53\n#define DRDY (21) // #define CS 3", "cs 53, drdy 21")]
    [TestCase(
        "const int kPIN_CS = 4, IPIN_DRDY = A2, PIN_START = 5, resetPin = 8, PIN_PWDN = 3;",
        "cs 4, drdy A2, start 5, reset 8, pwdn 3"
    )]
    [TestCase("enum { RESET = 6, START = 8 };\n#define ADS_START 0x08\nint sdCardCs = 4;", "")]
    public void Pins_are_guessed_from_the_names_of_constants(string source, string pins) =>
        Assert.That(
            string.Join(
                ", ",
                PinGuesser.Guess([source], hasPorts: pins.Contains(" P")).Select(guess => $"{guess.Pin} {guess.Number}")
            ),
            Is.EqualTo(pins)
        );

    [TestCase("#define CS_Pin GPIO_PIN_4\n#define CS_GPIO_Port GPIOA", "cs PA4")]
    [TestCase("#define ADS1298R_DRDY PAin(4)\n.cs_port = GPIOC, .cs_pin = GPIO_PIN_5,", "cs PC5, drdy PA4")]
    [TestCase("#define PIN_NUM_CS GPIO_NUM_5\nconst gpio_num_t ADS_DRDY_GPIO = GPIO_NUM_4;", "cs 5, drdy 4")]
    [TestCase("#define DRDYPIN RPI_BPLUS_GPIO_J8_07", "drdy J8-7")]
    [TestCase("GPIO.setmode(GPIO.BOARD)\n    nRESET_PIN = 18\n# START_PIN = 3", "reset J8-18")]
    public void Pins_are_written_as_their_platform_has_them(string source, string pins) =>
        Pins_are_guessed_from_the_names_of_constants(source, pins);

    [TestCase("src/main.c", "#include <zephyr/kernel.h>\nint main(void) {}", "Zephyr")]
    [TestCase("main.c", "#include \"pico/stdlib.h\"\nint main() {}", "the Pico SDK")]
    [TestCase("main.c", "#include \"nrf_drv_spi.h\"\nint main() {}", "nRF")]
    [TestCase("src/main.rs", "#![no_std]", "Rust")]
    [TestCase("board.ioc", "Mcu.UserName=STM32H743ZITx", "STM32H743")]
    [TestCase("driver.c", "enum { SDATAC = 0x11 };", "no program")]
    public void Firmware_that_cannot_be_run_is_named_and_gets_no_workflow(string file, string text, string named)
    {
        using var project = new ScratchFolder();
        project.Write(file, text);

        Outcome init = Tool.Run("init", project.Root);

        Assert.That(init.ExitCode, Is.EqualTo(2));
        Assert.That(init.Errors, Does.Contain(named).And.Contain("emghil_port.h").And.Contain("emghil diagnose"));
        Assert.That(Directory.GetFiles(project.Root, "*", SearchOption.AllDirectories), Has.Length.EqualTo(1));
    }

    [Test]
    [Platform("Linux")]
    public void A_script_gets_its_pins_settings_command_and_format_and_its_values_are_compared()
    {
        ExternalProgram.Require("python3", "python3");
        using var project = new ScratchFolder();
        string script = File.ReadAllText(Sketches.PathOf("raspberry-pi-python/stream.py"))
            .Replace("DRDY_PIN", "WIRE")
            .Replace("if \"COMMAND\" in os.environ", "if True")
            .Replace("0x85", "0x06");
        project.Write("pi/stream.py", script);

        Outcome init = Tool.Run("init", project.Root);

        Assert.That(
            File.ReadAllText(project.PathOf("scenarios/walk.yaml")),
            Does.Contain("version: 2")
                .And.Contain("rate: 250, gain: 6")
                .And.Contain("pins: { cs: 8, drdy: 25, reset: 24 }")
                .And.Contain(@"protocol: { text: [skip 1, channels 8], start: ""start\n"" }"),
            init.Errors
        );
        Assert.That(
            File.ReadAllText(project.PathOf(".github/workflows/emghil.yml")),
            Does.Contain("recommends python3")
        );
        string[] shorter = ["--with", "signal.synth.activity=[walk 0.5s]"];
        Assert.That(Run(project, "scenarios", shorter).ExitCode, Is.Zero);

        project.Write("pi/stream.py", script.Replace("\"big\"", "\"little\""));
        Assert.That(Run(project, "scenarios", shorter).Output, Does.Contain("FAIL corrupt_frames_accepted"));
    }

    private static Outcome Run(ScratchFolder project, string scenarios, params string[] flags) =>
        Tool.Run(["run", project.PathOf(scenarios), "--out", project.PathOf("out"), .. flags]);
}

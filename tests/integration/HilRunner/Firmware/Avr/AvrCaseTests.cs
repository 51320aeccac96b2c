using EmgHil.FirmwareHost;
using EmgHil.FirmwareHost.Building;
using EmgHil.FirmwareHost.Images.Avr;
using EmgHil.Harness;

namespace EmgHil.IntegrationTests.HilRunner.Firmware.Avr;

/// <summary>Bugs that pass on the PC, and the reference sketch, as real binaries.</summary>
public class AvrCaseTests
{
    [TestCase("atmega328p")]
    [TestCase("atmega2560")]
    public void A_sketch_without_a_bug_passes_and_repeats(string mcu)
    {
        Scenario scenario = Uno.Walk(Uno.PathOf("good")).With("board.mcu", mcu);

        RunResult result = scenario.Run();

        Assert.That(result.Passed, result.Summary);
        Assert.That(result.Measurements["frames"], Is.EqualTo(400));
        Assert.That(scenario.Run().Measurements, Is.EqualTo(result.Measurements));
    }

    [TestCase("no-volatile", @"endless loop in loop \(no-volatile.ino:36\).*declare that volatile")]
    [TestCase("shift16", @"FAIL int_overflows(?s:.*)shift16.ino:17: the compiler warns: left shift")]
    [TestCase("slow-float", @"missed \d+ frames at a CPU load of 100 %: .* to floating-point arithmetic for filter")]
    [TestCase("ram-static", @"need 8\d\d\d bytes of RAM, and the ATmega328P has 2048.* history \(8192 bytes\)")]
    [TestCase("watchdog", @"0\.65\d+ s: the firmware was reset by the watchdog.* 256 ms.*watchdog.ino:\d+")]
    [TestCase("baud-unreachable", @"FAIL baud_error(?s:.*)runs at 1000000 baud, 8.5 % off the 921600")]
    public void Each_bug_fails_with_its_cause(string sketch, string cause)
    {
        RunResult result = Uno.Walk(Uno.PathOf(sketch)).Run();

        Assert.That(result.Passed, Is.False);
        Assert.That(result.Summary, Does.Match(cause));
    }

    [TestCase("good", 1_000_000, true)]
    [TestCase("good", 975_000, true)]
    [TestCase("good", 965_000, false)]
    [TestCase("baud-unreachable", 1_000_000, true)]
    public void The_true_rate_must_be_within_3_percent_of_the_hosts(string sketch, int baud, bool passes)
    {
        SketchOutcome outcome = Uno.Run(Uno.PathOf(sketch), "--for", "450ms", "--baud", $"{baud}");

        Assert.That(outcome.ExitCode, Is.EqualTo(passes ? 0 : 1), outcome.Errors);
        Assert.That(outcome.Output.Contains("FAIL: baud_error", StringComparison.Ordinal), Is.EqualTo(!passes));
    }

    [Test]
    public void Half_the_crystal_halves_the_rate_of_an_image()
    {
        SketchOutcome outcome = Uno.Run(ImageOf("good"), "--crystal", "8MHz", "--baud", "1000000", "--for", "900ms");

        Assert.That(outcome.Errors, Does.Contain("Serial really runs at 500000 baud"));
    }

    [TestCase("ihex", "good.HEX")]
    [TestCase("binary", "good.bin")]
    public void Every_kind_of_image_sends_what_its_sketch_does(string format, string name)
    {
        using var scratch = new ScratchFolder();
        string sent = Uno.Run(Uno.PathOf("good"), "--for", "450ms").Serial;

        SketchOutcome outcome = Uno.Run(Uno.Convert(ImageOf("good"), format, scratch.PathOf(name)), "--for", "450ms");

        Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);
        Assert.That(outcome.Serial, Has.Length.GreaterThan(1000).And.EqualTo(sent));
    }

    [TestCase("no-volatile", "", "endless loop at address 0x.*volatile")]
    [TestCase("mistakes", "RECURSION", @"ran out of RAM at address 0x\w+: the stack reached the variables")]
    public void An_image_without_symbols_dies_at_an_address(string sketch, string define, string cause)
    {
        using var scratch = new ScratchFolder();
        string hex = Uno.Convert(ImageOf(sketch, define.Length > 0 ? [define] : []), "ihex", scratch.PathOf("a.hex"));

        Assert.That(Uno.Run(hex, "--for", "500ms").Errors, Does.Match(cause));
    }

    [Test]
    public void An_image_for_the_other_AVR_is_refused()
    {
        using var scratch = new ScratchFolder();
        string elf = ImageOf("good");
        foreach (string image in (string[])[elf, Uno.Convert(elf, "ihex", scratch.PathOf("a.hex"))])
        {
            SketchOutcome outcome = Sketches.Run(image, "--mcu", "atmega2560");

            Assert.That(outcome.ExitCode, Is.EqualTo(2));
            Assert.That(outcome.Errors, Does.Match("not (for )?the ATmega2560"));
        }
    }

    [Test]
    public void Damaged_images_get_a_verdict_or_an_error()
    {
        using var scratch = new ScratchFolder();
        byte[] whole = File.ReadAllBytes(ImageOf("good"));
        var random = new Random(1);
        for (int round = 0; round < 12; round++)
        {
            // In turn: the headers, the program, and the tables at the end.
            (int start, int length) = (round % 3) switch
            {
                0 => (0, 150),
                1 => (250, 2000),
                _ => (whole.Length - 4000, 4000),
            };
            byte[] damaged = [.. whole];
            for (int count = 0; count < 1 + (length / 100); count++)
            {
                damaged[start + random.Next(length)] = (byte)random.Next(256);
            }

            File.WriteAllBytes(scratch.PathOf("a.elf"), damaged);
            SketchOutcome outcome = Uno.Run(scratch.PathOf("a.elf"), "--for", "420ms");

            Assert.That(outcome.ExitCode, Is.InRange(0, 2), $"round {round}: {outcome.Errors}");
        }
    }

    [Test]
    public void The_reference_sketch_keeps_up_with_2000_SPS_without_a_warning()
    {
        RunResult result = Uno.Walk(
                Sketches.Reference,
                "baud: 1000000",
                "expect: { cpu_load: { max: 90% }, static_ram: { max: 1280 } }"
            )
            .With("chip.rate", "2000")
            .Run();

        Assert.That(result.Passed, result.Summary);
        Assert.That(result.Measurements["frames"], Is.EqualTo(800));
        Assert.That(result.Notes, Is.Empty);
    }

    [Test]
    public void The_reference_sketch_conforms()
    {
        Uno.RequireTools();

        Outcome outcome = Tool.Run(["conform", Sketches.Reference, .. Uno.Flags]);

        Assert.That(outcome.ExitCode, Is.Zero, outcome.Output);
    }

    [Test]
    public void A_fault_hides_DRDY_from_the_processor()
    {
        RunResult result = Uno.Walk(Sketches.Reference, "baud: 1000000", "faults: [{ at: 100ms, miss_drdy: 3 }]").Run();

        Assert.That(result.Passed, result.Summary);
        Assert.That(result.Measurements["lost_frames"], Is.EqualTo(3));
    }

    [Test]
    public void A_missing_tool_is_named_with_its_packages()
    {
        using var scratch = new ScratchFolder();

        Assert.That(
            () => AvrEngine.Build(new BuildCache(scratch.Root), [scratch.Root]),
            Throws.TypeOf<FirmwareInputException>().With.Message.Match("apt install libsimavr-dev.*brew install")
        );
        Assert.That(
            () => AvrToolchain.Find([scratch.Root], compiler: null),
            Throws.TypeOf<FirmwareInputException>().With.Message.Match("apt install gcc-avr.*brew install")
        );
    }

    [Test]
    public void The_newest_core_of_the_users_Arduino_install_comes_before_the_systems()
    {
        using var scratch = new ScratchFolder();
        scratch.Write("packages/arduino/hardware/avr/1.8.6/cores/arduino/Arduino.h", "");
        scratch.Write("packages/arduino/hardware/avr/1.8.10/cores/arduino/Arduino.h", "");
        string compiler = scratch.Write("packages/arduino/tools/avr-gcc/7.3.0-atmel3.6.1-arduino7/bin/avr-gcc", "");

        var found = AvrToolchain.Find([scratch.Root], "/usr/bin/avr-gcc");

        Assert.That(found.Tool("gcc"), Is.EqualTo(compiler));
        Assert.That(found.Core, Does.EndWith("1.8.10"));
    }

    private static string ImageOf(string sketch, params string[] defines) => Uno.Build(sketch, defines).Image.Path;
}

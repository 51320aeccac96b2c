using EmgHil.FirmwareHost;
using EmgHil.FirmwareHost.Images;
using EmgHil.FirmwareHost.Images.Avr;
using EmgHil.Harness;

namespace EmgHil.IntegrationTests.HilRunner.Firmware.Avr;

/// <summary>Runs sketches and images on an emulated AVR, with CS on pin 10 and DRDY on 2.</summary>
internal static class Uno
{
    public const string Records = "protocol: { binary: [sync A5 5A, channels 8 i32le] }";

    public static string[] Flags => ["--mcu", "atmega328p", "--pin", "cs=10,drdy=2"];

    public static string PathOf(string sketch) => Sketches.PathOf($"avr/{sketch}");

    public static void RequireTools()
    {
        Sketches.RequireCompiler();
        ExternalProgram.Require("avr-gcc", "gcc-avr");
        if (!Directory.Exists("/usr/share/arduino/hardware/arduino/avr"))
        {
            throw ExternalProgram.Missing("The Arduino AVR core", "arduino-core-avr");
        }

        if (!Directory.Exists("/usr/include/simavr"))
        {
            throw ExternalProgram.Missing("simavr", "libsimavr-dev");
        }
    }

    public static AvrFirmware Build(string sketch, params string[] defines)
    {
        RequireTools();
        static Setting Text(string text) => new(text, "test");
        var settings = new FirmwareSettings(Text(PathOf(sketch)))
        {
            Pins = [(Text("cs"), Text("PB2")), (Text("drdy"), Text("PD2"))],
            Defines = defines,
        };
        return AvrFirmware.Prepare(settings, Mcu.All.Single(mcu => mcu.Name == "atmega328p"));
    }

    public static SketchOutcome Run(string path, params string[] flags)
    {
        RequireTools();
        return Sketches.Run(path, [.. Flags, .. flags]);
    }

    /// <param name="path">The sketch or image.</param>
    /// <param name="board">More keys of the board.</param>
    /// <param name="more">More keys of the scenario.</param>
    public static Scenario Walk(string path, string board = Records, string more = "")
    {
        RequireTools();
        return Scenario.Parse(
            $$"""
            signal: { synth: { muscles: [soleus], activity: [walk 0.4s] } }
            chip: { rate: 1000, gain: 6 }
            board: { firmware: '{{path}}', mcu: atmega328p, pins: { cs: 10, drdy: 2 }, {{board}} }
            {{more}}
            """
        );
    }

    /// <summary>Converts an ELF file with GNU objcopy.</summary>
    public static string Convert(string elf, string format, string path)
    {
        Outcome outcome = ExternalProgram.Run(
            ExternalProgram.Require("avr-objcopy", "binutils-avr"),
            "-O",
            format,
            elf,
            path
        );
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);
        return path;
    }
}

namespace EmgHil.IntegrationTests.HilRunner.Firmware;

public class CrossCompileTests
{
    private const string Core = "/usr/share/arduino/hardware/arduino/avr";

    [Test]
    public void The_reference_sketch_builds_with_the_real_Arduino_core_and_fits_an_Uno()
    {
        string compiler = ExternalProgram.Require("avr-gcc", "gcc-avr");
        if (!Directory.Exists(Core))
        {
            throw ExternalProgram.Missing("The Arduino AVR core", "arduino-core-avr");
        }

        using var scratch = new ScratchFolder();
        string[] flags =
        [
            "-mmcu=atmega328p",
            "-Os",
            "-DF_CPU=16000000L",
            "-DARDUINO=10819",
            "-ffunction-sections",
            "-fdata-sections",
            "-I",
            $"{Core}/cores/arduino",
            "-I",
            $"{Core}/variants/standard",
            "-I",
            $"{Core}/libraries/SPI/src",
        ];
        string[] cpp = ["-std=gnu++11", "-fno-exceptions", "-fno-threadsafe-statics", "-x", "c++"];
        string[] Compile(string[] language, IEnumerable<string> sources) =>
            [
                .. sources.Select(source =>
                {
                    string output = scratch.PathOf($"{Path.GetFileName(source)}.o");
                    Outcome outcome = ExternalProgram.Run(
                        compiler,
                        [.. flags, .. language, "-c", source, "-o", output]
                    );
                    Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);
                    return output;
                }),
            ];
        IEnumerable<string> InCore(params string[] names) => names.Select(name => $"{Core}/cores/arduino/{name}");
        string[] objects =
        [
            .. Compile(
                [.. cpp, "-Wall", "-Wextra", "-Werror"],
                Directory.GetFiles(Sketches.Reference).Where(file => Path.GetExtension(file) is ".ino" or ".cpp")
            ),
            .. Compile(
                cpp,
                InCore("main.cpp", "HardwareSerial.cpp", "HardwareSerial0.cpp", "Print.cpp", "abi.cpp")
                    .Append($"{Core}/libraries/SPI/src/SPI.cpp")
            ),
            .. Compile([], InCore("wiring.c", "wiring_digital.c", "WInterrupts.c", "hooks.c")),
        ];

        Outcome link = ExternalProgram.Run(
            compiler,
            ["-mmcu=atmega328p", "-Wl,--gc-sections", .. objects, "-o", scratch.PathOf("reference.elf")]
        );

        Assert.That(link.ExitCode, Is.Zero, link.Errors);
        string report = ExternalProgram
            .Run(ExternalProgram.Require("avr-size", "binutils-avr"), scratch.PathOf("reference.elf"))
            .Output;
        int[] textDataBss =
        [
            .. report.Split('\n')[1].Split('\t', StringSplitOptions.TrimEntries).Take(3).Select(int.Parse),
        ];
        Assert.That(textDataBss[0] + textDataBss[1], Is.InRange(2000, 32256), "flash");
        Assert.That(
            textDataBss[1] + textDataBss[2],
            Is.LessThan(2048 - 768),
            "RAM, with room for a stack that holds two packets"
        );
    }
}

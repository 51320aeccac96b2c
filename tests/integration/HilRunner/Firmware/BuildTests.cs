using System.Diagnostics;
using System.Text;
using EmgHil.FirmwareHost;
using EmgHil.FirmwareHost.Building;
using EmgHil.Harness.Scenarios;

namespace EmgHil.IntegrationTests.HilRunner.Firmware;

public class BuildTests
{
    [Test]
    public void An_error_points_at_the_users_line_in_the_right_tab()
    {
        using var scratch = new ScratchFolder();
        scratch.Write("blink/blink.ino", "void setup() { later(); }\nvoid loop() {}\n");
        string tab = scratch.Write("blink/a.ino", "// one\r\nvoid later() {\r\n    for (;;) mistyped();\r\n}");

        SketchOutcome run = Sketches.Run(scratch.PathOf("blink"));

        Assert.That(run.ExitCode, Is.EqualTo(2));
        Assert.That(run.Errors, Does.Contain($"{tab}:3:").And.Contain("mistyped"));
    }

    [Test]
    public void Libraries_are_found_by_their_headers_and_rebuilt_only_when_they_change()
    {
        const string Odd = "a \"b\" $(c) 'd' \u00E9;#";
        using var scratch = new ScratchFolder();
        string sketch = Path.GetDirectoryName(scratch.Write($"{Odd}/x.ino", ""))!;
        File.WriteAllText(
            Path.Combine(sketch, "x.ino"),
            "#include <greeter.H>\nvoid setup() { Serial.print(greet()); Serial.print(\"\u00B5\"); }\nvoid loop() {}",
            Encoding.Unicode
        );
        scratch.Write($"-{Odd}/Greeter/Greeter.h", "extern \"C\" long greet();");
        scratch.Write(
            $"-{Odd}/Greeter/utility/greet.c",
            "#include <number.h>\nlong greet(void) { return NUMBER + sizeof(long); }"
        );
        scratch.Write($"-{Odd}/Number/src/number.h", "#define NUMBER 10");
        scratch.Write($"-{Odd}/Unused/unused.cpp", "#error not needed");
        string[] flags = ["--for", "1ms", "--library", scratch.PathOf($"-{Odd}")];
        var settings = new FirmwareSection { Firmware = new(sketch, default), Libraries = [new(flags[^1], default)] };

        Assert.That(Sketches.Run(sketch).Errors, Does.Contain("greeter.H belongs to a library"));
        Assert.That(Sketches.Run(sketch, flags).Serial, Is.EqualTo("14\u00C2\u00B5"));
        string program = BuiltFirmware.Build(settings.ToSettings()).Program;
        using (FileStream built = File.OpenRead(program))
        {
            Assert.That(BuiltFirmware.Build(settings.ToSettings()).Program, Is.EqualTo(program));
            Assert.That(
                File.GetLastWriteTimeUtc(built.SafeFileHandle),
                Is.EqualTo(File.GetLastWriteTimeUtc(program)),
                "the same file, not a new one"
            );
        }

        scratch.Write($"-{Odd}/Number/src/number.h", "#define NUMBER 20");
        Assert.That(Sketches.Run(sketch, flags).Serial, Does.StartWith("24"));
    }

    [Test]
    public void Two_processes_can_fill_one_cache_at_once()
    {
        Sketches.RequireCompiler();
        using var scratch = new ScratchFolder();
        Outcome Run(int _)
        {
            ProcessStartInfo start = Tool.StartInfo(
                "firmware",
                Repository.PathOf("firmware/port/example"),
                "--for",
                "400ms"
            );
            start.Environment["EMGHIL_CACHE"] = scratch.Root;
            return ExternalProgram.Run(start);
        }

        Outcome[] runs = [.. ParallelEnumerable.Range(0, 2).WithDegreeOfParallelism(2).Select(Run)];

        Assert.That(runs[0].ExitCode, Is.Zero, runs[0].Errors);
        Assert.That(runs[1], Is.EqualTo(runs[0]));
        Assert.That(Directory.GetFileSystemEntries(scratch.Root, "*.draft", SearchOption.AllDirectories), Is.Empty);
    }

    [Test]
    public void A_missing_compiler_gets_what_to_install() =>
        Assert.That(
            () => Compiler.Find("no-such-compiler -O2"),
            Throws.TypeOf<FirmwareInputException>().With.Message.Contain("apt install g++")
        );

    [TestCase("--pin", "cs", "as in cs=10")]
    [TestCase("--pin", "drdi=9", "Did you mean 'drdy'")]
    [TestCase("--pin", "cs=ten", "not a pin")]
    [TestCase("--pin", "drdy=high", "not a pin")]
    [TestCase("--pin", "cs=14,drdy=A0", "both cs and drdy")]
    [TestCase("--pin", "cs=1,cs=2", "given twice")]
    [TestCase("--pin", "cs2=3", "needs a cascade")]
    [TestCase("--profile", "tensy32", "Did you mean 'teensy32'")]
    [TestCase("--define", "A B", "not a macro")]
    [TestCase("--library", "no-such-folder", "no folder")]
    [TestCase("--allow", "no-such-rule", "no-such-rule")]
    [TestCase("--for", "0s", "more than 0")]
    public void A_bad_flag_is_refused_with_the_fix(string flag, string value, string message)
    {
        SketchOutcome run = Sketches.Run(Repository.PathOf("firmware/port/example"), flag, value);

        Assert.That(run.ExitCode, Is.EqualTo(2));
        Assert.That(run.Errors, Does.Contain(message));
    }

    [Test]
    public void A_folder_above_the_sketch_is_refused_with_the_sketchs_name()
    {
        SketchOutcome run = Sketches.Run(Repository.PathOf("tests/integration/HilRunner/Firmware/Sketches"));

        Assert.That(run.ExitCode, Is.EqualTo(2));
        Assert.That(run.Errors, Does.Contain(Sketches.PathOf("timing")));
    }

    [Test]
    public void Pins_that_look_like_CS_and_DRDY_are_suggested()
    {
        SketchOutcome run = Sketches.Run(
            Sketches.PathOf("timing"),
            "--for",
            "300ms",
            "--define",
            "DRDY_PIN=9",
            "--pin",
            "cs=3,drdy=4"
        );

        Assert.That(run.ExitCode, Is.EqualTo(1));
        Assert.That(run.Errors, Does.Contain("(cs=10)").And.Contain("(drdy=9)"));
    }
}

using System.Text.Json;
using EmgHil.FirmwareHost.Images.Stm32;
using EmgHil.IntegrationTests.HilRunner.Runs;

namespace EmgHil.IntegrationTests.HilRunner.Firmware.Stm32;

/// <summary>A program of firmware/stm32/example, or of Programs, built in a scratch folder.</summary>
internal sealed class Stm32Image : IDisposable
{
    private static readonly string[] SourceFolders =
    [
        "firmware/stm32/example",
        "tests/integration/HilRunner/Firmware/Stm32/Programs",
    ];
    private static readonly string[] LibraryFolders =
    [
        "/usr/lib/x86_64-linux-gnu",
        "/usr/lib/aarch64-linux-gnu",
        "/usr/lib64",
        "/usr/lib",
    ];

    private readonly string _program;
    private readonly string _mcu;

    /// <param name="program">The name of its C file.</param>
    /// <param name="mcu">The part.</param>
    /// <param name="edits">Pairs of a text in the program, board.c or link.ld, and what replaces it.</param>
    public Stm32Image(string program, string mcu = "stm32f401", params string[] edits)
    {
        RequireTools();
        _program = program;
        _mcu = mcu;
        var files = SourceFolders
            .SelectMany(folder => Directory.EnumerateFiles(Repository.PathOf(folder)))
            .ToDictionary(path => Path.GetFileName(path), System.IO.File.ReadAllText);
        foreach (string[] edit in edits.Chunk(2))
        {
            string name = ((string[])[$"{program}.c", "board.c", "link.ld"]).First(name =>
                files[name].Contains(edit[0], StringComparison.Ordinal)
            );
            files[name] = files[name].Replace(edit[0], edit[1], StringComparison.Ordinal);
        }

        foreach ((string name, string text) in files)
        {
            Folder.Write(name, text);
        }

        File = Folder.PathOf($"{program}.elf");
        Outcome build = ExternalProgram.Run("sh", Folder.PathOf("build"), program, mcu, File);
        Assert.That(build.ExitCode, Is.Zero, build.Errors);
        Assert.That(edits.Length > 0 ? "" : build.Errors, Is.Empty, "the compiler's warnings");
    }

    public ScratchFolder Folder { get; } = new();

    /// <summary>The image that is run.</summary>
    public string File { get; private set; }

    public void Convert(string format, string extension)
    {
        string converted = Path.ChangeExtension(File, extension);
        Outcome outcome = ExternalProgram.Run(
            ExternalProgram.Require("objcopy", "binutils"),
            "-I",
            "elf32-little",
            "-O",
            format,
            File,
            converted
        );
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);
        File = converted;
    }

    public string Scenario(string more = "", string board = "", string duration = "300ms") =>
        $$"""
            signal: { synth: { muscles: [soleus, tibialis-anterior], activity: [walk {{duration}}] } }
            chip: { rate: 2000, gain: 6, strict: true }
            board:
              firmware: {{JsonSerializer.Serialize(File)}}
              mcu: {{_mcu}}
              pins: { cs: PA4, drdy: PB0 }
              baud: 1000000
              protocol: { binary: [sync A5 5A, channels 8]{{(_program is "dma" or "usb" ? ", start: b" : "")}} }
              {{board}}
            {{more}}
            """;

    public Ran Run(string more = "", string board = "") => Ran.Scenario(Scenario(more, board));

    public SketchOutcome RunAlone(params string[] flags) =>
        Sketches.Run(File, ["--mcu", _mcu, "--pin", "cs=PA4", "--pin", "drdy=PB0", .. flags]);

    public void Dispose() => Folder.Dispose();

    private static void RequireTools()
    {
        Sketches.RequireCompiler();
        ExternalProgram.Require("clang", "clang");
        ExternalProgram.Require("ld.lld", "lld");
        ExternalProgram.Require("addr2line", "binutils");
        if (
            !Stm32Engine.Libraries.Any(library =>
                LibraryFolders.Any(folder => Path.Exists(Path.Combine(folder, library)))
            )
        )
        {
            throw ExternalProgram.Missing("Unicorn", "libunicorn2");
        }
    }
}

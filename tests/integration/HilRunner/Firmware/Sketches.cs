using System.Runtime.CompilerServices;
using System.Text;
using EmgHil.FirmwareHost;
using EmgHil.Harness.Input;
using EmgHil.Harness.Scenarios;

namespace EmgHil.IntegrationTests.HilRunner.Firmware;

internal sealed record SketchOutcome(int ExitCode, string Output, string Errors, string Serial);

/// <summary>Finds and runs the sketches of these tests.</summary>
internal static class Sketches
{
    public const long MillisecondPs = 1_000_000_000;

    public static string Reference => Repository.PathOf("firmware/reference");

    public static string PathOf(string name) =>
        Repository.PathOf($"tests/integration/HilRunner/Firmware/Sketches/{name}");

    public static SketchOutcome Run(string folder, params string[] flags)
    {
        RequireCompiler();
        using var scratch = new ScratchFolder();
        string serial = scratch.PathOf("serial.bin");
        Outcome outcome = Tool.Run(["firmware", folder, "--serial-out", serial, .. flags]);
        return new(
            outcome.ExitCode,
            outcome.Output,
            outcome.Errors,
            File.Exists(serial) ? File.ReadAllText(serial, Encoding.Latin1) : ""
        );
    }

    public static BuiltFirmware Build(string folder, params string[] defines)
    {
        RequireCompiler();
        var place = new Place("test");
        return BuiltFirmware.Build(
            new FirmwareSection
            {
                Firmware = new FilePath(folder, place),
                Defines = [.. defines.Select(define => new Word(define, place))],
            }.ToSettings()
        );
    }

    public static void RequireCompiler() => ExternalProgram.Require("g++", "g++");

    [ModuleInitializer]
    internal static void KeepBuildsInTheCheckout() =>
        Environment.SetEnvironmentVariable("EMGHIL_CACHE", Repository.PathOf("artifacts/test-cache"));
}

/// <summary>Keeps each write of a board, with its time.</summary>
internal sealed class RecordingWire : IWire
{
    public List<(long TimePs, string Bytes)> Writes { get; } = [];

    public string Text => string.Concat(Writes.Select(write => write.Bytes));

    public void Send(ReadOnlySpan<byte> bytes, long timePs) => Writes.Add((timePs, Encoding.Latin1.GetString(bytes)));
}

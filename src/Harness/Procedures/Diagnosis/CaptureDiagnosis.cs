using System.Text.RegularExpressions;
using EmgHil.Harness.Input;
using EmgHil.Harness.Procedures.Diagnosis.Bus;
using EmgHil.Harness.Procedures.Diagnosis.Frames;
using EmgHil.Harness.Procedures.Diagnosis.Registers;
using EmgHil.Harness.Procedures.Diagnosis.Traces;
using EmgHil.Harness.Results;
using EmgHil.Harness.Results.Parts;
using EmgHil.Harness.Runs.Plots;
using EmgHil.Recordings;
using EmgHil.Recordings.Dumps;

namespace EmgHil.Harness.Procedures.Diagnosis;

/// <summary>Tells what kind of capture a file is, from its content, and judges it.</summary>
internal static class CaptureDiagnosis
{
    private const int LinesSniffed = 12;

    /// <summary>The record, and the tables that the console shows beside it.</summary>
    public static (ScenarioResult Result, IReadOnlyList<Table> Tables) Run(DiagnosisRequest request)
    {
        var findings = new Findings();
        RegisterDump? registers = request.RegistersPath is { } path ? RegisterDump.Read(path) : null;
        using FileStream file = InputFile.Open(request.Path);
        using ITrace? trace = TryOpenTrace(file, request.Path);
        BusTrace? bus = null;
        if (trace is not null)
        {
            bus = new TraceDiagnosis(trace, registers, request, findings).Run();
        }
        else
        {
            JudgeDump(file, registers, request, findings);
        }

        return (
            findings.ToResult(Path.GetFileName(request.Path), figures => bus?.IllustrateBreaches(figures)),
            findings.Tables
        );
    }

    /// <summary>Null if the file is no logic analyser's.</summary>
    public static ITrace? TryOpenTrace(FileStream file, string path)
    {
        Span<byte> start = stackalloc byte[8];
        start = start[..file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
        if (start.StartsWith("PK\x03\x04"u8))
        {
            return new SigrokSession(file, path);
        }

        if (start.StartsWith("<SALEAE>"u8))
        {
            throw new InputException(
                new Place(path),
                "this is Saleae's binary export, which emghil does not read. Export the raw data as CSV."
            );
        }

        var text = new TraceText(file, path);
        string[] lines = [.. Enumerable.Range(0, LinesSniffed).Select(_ => text.ReadLine()).OfType<string>()];
        if (lines.Length == 0)
        {
            throw new InputException(new Place(path), "this file is empty. Save the capture again.");
        }

        if (lines.Any(line => Regex.IsMatch(line, @"^\$(timescale|var|scope|date|version|comment)\b")))
        {
            return new VcdFile(new TraceText(file, path));
        }

        if (SpiTable.Recognises(lines[0]))
        {
            return new SpiTable(new TraceText(file, path));
        }

        bool isLevels =
            lines.Any(line =>
                line.Contains("libsigrok", StringComparison.Ordinal)
                || line.StartsWith("logic", StringComparison.Ordinal)
            ) || Regex.IsMatch(lines[0], @"^""?time\b", RegexOptions.IgnoreCase);
        return isLevels ? new LevelTable(new TraceText(file, path)) : null;
    }

    private static void JudgeDump(FileStream file, RegisterDump? given, DiagnosisRequest request, Findings findings)
    {
        if (request.Pins.Count > 0 || request.FromPowerUp)
        {
            throw new InputException(
                $"{request.Path}: --pin and --from-power-up are for a logic analyser's capture, and this is not one. Leave them out."
            );
        }

        // A serial monitor often shows the registers, and then frames.
        using var reader = new StreamReader(TextFile.AsUtf8(file, request.Path), leaveOpen: true);
        char[] head = new char[1 << 16];
        int length = reader.ReadBlock(head);
        string text = new string(head, 0, length).ReplaceLineEndings("\n");
        text = length < head.Length ? text : text[..(text.LastIndexOf('\n') + 1)];
        FrameDump? frames = FrameDump.TryOpen(file, request.Path);
        bool isBareList = frames is { FrameBytes: 24, StatusBit: null };
        RegisterDump? registers =
            isBareList && text.Count(letter => letter == '\n') > 8 ? null : RegisterDump.TryParse(text, request.Path);
        if (
            frames is { StatusBit: not null }
            && registers is not null
            && !Regex.IsMatch(text, "CONFIG|SET", RegexOptions.IgnoreCase)
        )
        {
            registers = null;
        }

        frames = registers is not null && frames?.StatusBit is null ? null : frames;
        registers = given ?? registers;
        if (registers is not null)
        {
            RegisterDiagnosis.Run(registers, request, findings);
        }

        if (frames is not null && (frames.IsSurelyHex || frames.StatusBit is not null || frames.FrameBytes > 24))
        {
            FrameDumpDiagnosis.Run(frames, registers, request, findings);
        }
        else if (registers is null || given is not null)
        {
            throw new InputException(
                new Place(request.Path),
                "this is not a logic analyser's capture (VCD, sigrok .sr or CSV, a Saleae export), a dump of registers (CONFIG1 = 0x86), "
                    + "or a dump of frames in hexadecimal. For a recording of samples, use emghil info."
            );
        }
    }
}

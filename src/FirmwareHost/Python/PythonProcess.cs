using System.Diagnostics;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json.Nodes;
using EmgHil.FirmwareHost.Building;

namespace EmgHil.FirmwareHost.Python;

// firmware/python/emghil_pi/link.py declares the same, and says what each field means.

internal enum PythonMessage : byte
{
    Pause,
    Look,
    Transfer,
    Pin,
    SclkIdle,
    Output,
    PinUse,
    Warning,
    Failure,
    Exit,
    CannotRun,
    Place,
}

internal readonly record struct PythonHeader(long TimePs, int Length, PythonMessage Kind, byte Detail, ushort Mark);

/// <summary>The interpreter's process, with our stand-in modules first on its path, in a working folder that is thrown away.</summary>
internal sealed class PythonProcess : IDisposable
{
    private const string ResourcePrefix = "python/";
    private const ushort Intact = 0x1298;
    private const int LogCharactersKept = 2000;

    private static readonly Lazy<string> StandIns = new(UnpackStandIns);
    private readonly DirectoryInfo _workingFolder;
    private readonly Process _process;
    private readonly BufferedStream _output;
    private readonly Task<string> _log;
    private readonly byte[] _payload = new byte[8192];
    private readonly MemoryStream _answer = new();

    /// <param name="interpreter">Its path.</param>
    /// <param name="variables">For its environment, each NAME or NAME=VALUE.</param>
    /// <param name="setup">The first thing that the stand-ins read.</param>
    public PythonProcess(string interpreter, IEnumerable<string> variables, JsonObject setup)
    {
        var start = new ProcessStartInfo(interpreter, ["-B", "-m", "emghil_pi"])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (string[] parts in variables.Select(variable => variable.Split('=', 2)))
        {
            start.Environment[parts[0]] = parts.ElementAtOrDefault(1) ?? "1";
        }

        start.Environment.TryGetValue("PYTHONPATH", out string? path);
        start.Environment["PYTHONPATH"] = $"{StandIns.Value}{Path.PathSeparator}{path}".TrimEnd(Path.PathSeparator);
        start.Environment["PYTHONHASHSEED"] = "0";
        start.Environment["PYTHONUTF8"] = "1";
        start.Environment["TZ"] = "UTC";
        start.Environment["MPLBACKEND"] = "Agg";
        start.Environment["OPENBLAS_NUM_THREADS"] = "1";
        _workingFolder = Directory.CreateTempSubdirectory("emghil-pi-");
        start.WorkingDirectory = _workingFolder.FullName;
        try
        {
            _process = HostProgram.Start(start);
        }
        catch (FirmwareInputException)
        {
            _workingFolder.Delete();
            throw;
        }

        _output = new BufferedStream(_process.StandardOutput.BaseStream, 1 << 16);
        _log = ReadLogAsync(_process.StandardError);
        Write(Encoding.UTF8.GetBytes($"{setup.ToJsonString()}\n"));
    }

    /// <summary>Waits for the next message. False when the process has ended, or sends nonsense.</summary>
    public bool TryRead(out PythonHeader header, out ReadOnlySpan<byte> payload)
    {
        header = Fill(Unsafe.SizeOf<PythonHeader>()) ? MemoryMarshal.Read<PythonHeader>(_payload) : default;
        bool isWhole = header.Mark == Intact && (uint)header.Length <= _payload.Length && Fill(header.Length);
        payload = isWhole ? _payload.AsSpan(0, header.Length) : default;
        return isWhole;
    }

    public void Send(ReadOnlySpan<long> numbers, ReadOnlySpan<byte> data)
    {
        _answer.SetLength(0);
        _answer.Write(MemoryMarshal.AsBytes(numbers));
        _answer.Write(data);
        Write(_answer.GetBuffer().AsSpan(0, (int)_answer.Length));
    }

    /// <summary>Ends the process if it has not ended, and gives the last of its standard error.</summary>
    public string End()
    {
        _process.Kill();
        _process.WaitForExit();
        return _log.Result;
    }

    public void Dispose()
    {
        End();
        _output.Dispose();
        _process.StandardInput.BaseStream.Dispose();
        _process.Dispose();
        _answer.Dispose();
        _workingFolder.Delete(recursive: true);
    }

    private static string UnpackStandIns()
    {
        SortedDictionary<string, string> files = new(StringComparer.Ordinal);
        Assembly assembly = typeof(PythonProcess).Assembly;
        foreach (string name in assembly.GetManifestResourceNames())
        {
            if (name.StartsWith(ResourcePrefix, StringComparison.Ordinal))
            {
                using var reader = new StreamReader(assembly.GetManifestResourceStream(name)!);
                files[name[ResourcePrefix.Length..].Replace('\\', '/')] = reader.ReadToEnd();
            }
        }

        return BuildCache.OfUser.GetOrMake(
            "python",
            files.SelectMany(file => (string[])[file.Key, file.Value]),
            folder => SourceText.WriteAll(folder, files)
        );
    }

    private static async Task<string> ReadLogAsync(StreamReader errors)
    {
        using (errors)
        {
            string kept = "";
            while (await errors.ReadLineAsync().ConfigureAwait(false) is { } line)
            {
                kept += $"{line}\n";
                kept = kept[Math.Max(0, kept.Length - LogCharactersKept)..];
            }

            return kept;
        }
    }

    private bool Fill(int length) =>
        length == 0 || _output.ReadAtLeast(_payload.AsSpan(0, length), length, throwOnEndOfStream: false) == length;

    private void Write(ReadOnlySpan<byte> bytes)
    {
        try
        {
            _process.StandardInput.BaseStream.Write(bytes);
        }
        catch (IOException)
        {
            // It has died, which the next read finds.
        }
    }
}

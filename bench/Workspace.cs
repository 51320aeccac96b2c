using System.Diagnostics;
using System.Runtime.InteropServices;

namespace EmgHil.Benchmarks;

/// <summary>The temporary folder through which both sides get the same data, as files of raw doubles.</summary>
internal sealed class Workspace(string dataFolder) : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("emghil-bench-").FullName;

    /// <summary>Where the recordings that are not shipped lie.</summary>
    public string DataFolder => dataFolder;

    /// <summary>Runs a program with its numerical libraries held to one thread, and returns what it printed.</summary>
    public static string RunProgram(string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true };
        foreach (string variable in (string[])["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "DOTNET_PROCESSOR_COUNT"])
        {
            start.Environment[variable] = "1";
        }

        using Process process = Process.Start(start)!;
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? output : throw new IOException($"{program} {string.Join(' ', arguments)} ended with exit code {process.ExitCode}.");
    }

    public void Write(string name, ReadOnlySpan<double> values) => File.WriteAllBytes(PathOf(name), MemoryMarshal.AsBytes(values));

    public double[] Read(string name) => MemoryMarshal.Cast<byte, double>(File.ReadAllBytes(PathOf(name))).ToArray();

    public void Dispose() => Directory.Delete(Folder, recursive: true);

    private string PathOf(string name) => Path.Combine(Folder, name + ".f64");
}

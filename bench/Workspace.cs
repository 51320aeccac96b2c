using System.Runtime.InteropServices;

namespace EmgHil.Benchmarks;

/// <summary>The temporary folder through which both sides get the same data, as files of raw doubles.</summary>
internal sealed class Workspace(string dataFolder) : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("emghil-bench-").FullName;

    /// <summary>Where the recordings that are not shipped lie.</summary>
    public string DataFolder => dataFolder;

    /// <summary>The emghil.dll of a build to compare with, if there is one.</summary>
    public string? EarlierTool { get; init; }

    /// <summary>A file or folder of the checkout.</summary>
    public static string Shipped(string path) => Path.Combine((string)AppContext.GetData("EmgHil.Checkout")!, path);

    public void Write(string name, ReadOnlySpan<double> values) =>
        File.WriteAllBytes(PathOf(name), MemoryMarshal.AsBytes(values));

    public double[] Read(string name) => MemoryMarshal.Cast<byte, double>(File.ReadAllBytes(PathOf(name))).ToArray();

    public void Dispose() => Directory.Delete(Folder, recursive: true);

    private string PathOf(string name) => Path.Combine(Folder, name + ".f64");
}

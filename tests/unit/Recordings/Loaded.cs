using System.Text;
using EmgHil.Recordings;

namespace EmgHil.UnitTests.Recordings;

/// <summary>All that the reader says about a file.</summary>
internal sealed record Loaded(
    string Names,
    double RateHz,
    SignalUnit FileUnit,
    double[] Values,
    List<(int Frame, long Missing)> Gaps,
    string Warnings,
    RecordingEvent[] Events
)
{
    public static Loaded Text(string text, ReadOptions? options = null) => Bytes(Encoding.UTF8.GetBytes(text), options);

    public static Loaded Bytes(byte[] bytes, ReadOptions? options = null)
    {
        using var folder = new ScratchFolder();
        File.WriteAllBytes(folder.PathOf("in.csv"), bytes);
        return From(folder.PathOf("in.csv"), options);
    }

    public static Loaded Case(string name, ReadOptions? options = null) =>
        From(Repository.PathOf($"tests/support/Recordings/{name}"), options);

    public static Loaded From(string path, ReadOptions? options = null)
    {
        List<string> warnings = [];
        using var reader = RecordingReader.Open(path, (options ?? new()) with { Warn = warnings.Add });
        int width = reader.ChannelNames.Count;
        List<double> values = [];
        List<(int, long)> gaps = [];
        double[] block = new double[7 * width];
        for (int count; (count = reader.Read(block)) > 0; values.AddRange(block[..(count * width)]))
        {
            gaps.AddRange(reader.MissingBefore > 0 ? [(values.Count / width, reader.MissingBefore)] : []);
        }

        return new(
            string.Join('|', reader.ChannelNames),
            reader.RateHz,
            reader.FileUnit,
            [.. values],
            gaps,
            string.Join('\n', warnings),
            [.. reader.ReadEvents()]
        );
    }

    public static string Rows(int count, Func<int, string?> row) =>
        string.Concat(Enumerable.Range(0, count).Select(row).OfType<string>().Select(text => text + "\n"));

    /// <summary>Whole numbers that do not count, rise or repeat soon.</summary>
    public static int Noise(int i) => (i * i * 37 % 201) - 100;
}

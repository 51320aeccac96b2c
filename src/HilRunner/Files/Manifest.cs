using EmgHil.HilRunner.Input;
using EmgHil.Recordings;

namespace EmgHil.HilRunner.Files;

/// <summary>One labelled recording. <paramref name="Path"/> is ready to open; <paramref name="Place"/> is its line in the manifest.</summary>
internal sealed record ManifestEntry(string Path, string Subject, string Label, string Trial, Place Place);

/// <summary>A list of labelled recordings: a table with the columns file, subject, label and trial.</summary>
internal static class Manifest
{
    public static IReadOnlyList<ManifestEntry> Read(string path) =>
    [
        .. TextFile.Read(path).Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(1).Select(line => line.Split(','))
            .Select((cells, i) => new ManifestEntry(FilePath.Parse(cells[0], new Place(path, i + 2)).Path, cells[1], cells[2], cells[3], new Place(path, i + 2))),
    ];
}

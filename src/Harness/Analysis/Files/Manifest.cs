using System.Text;
using System.Text.RegularExpressions;
using EmgHil.Harness.Input;
using EmgHil.Recordings;
using EmgHil.Recordings.Tables;
using EmgHil.Recordings.Text;

namespace EmgHil.Harness.Analysis.Files;

/// <summary>One labelled recording. <paramref name="Path"/> is ready to open; <paramref name="Place"/> is its line in the manifest.</summary>
internal sealed record ManifestEntry(string Path, string Subject, string Label, string Trial, Place Place)
{
    /// <summary>Empty if the manifest has no such column.</summary>
    public string Session { get; init; } = "";
}

/// <summary>A list of labelled recordings: a table with the columns file, subject, label and trial, and perhaps session.</summary>
internal static class Manifest
{
    private const string AccentedLetter = @"\p{L}[\u0300-\u036F]+|[\u00C0-\u024F\u1E00-\u1EFF]";

    public static readonly string[] Columns = ["file", "subject", "label", "trial"];

    /// <summary>A spreadsheet's #N/A or #REF!, or pandas' NaN, is no label.</summary>
    public static bool IsMissing(string cell) =>
        cell is "" or "#N/A" or "N/A" or "n/a" or "NaN" or "nan" or ['#', .., '!' or '?'];

    /// <summary>Opens a listed recording. Frames that its recorder marked as lost cost only their own windows.</summary>
    public static RecordingReader OpenListed(string path, ReadOptions options) =>
        RecordingReader.Open(path, options with { AllowGaps = options.AllowGaps || EventsFile.MarksGaps(path) });

    /// <summary>Whether a file is meant as a manifest, even a faulty one, and not as a recording.</summary>
    /// <remarks>A pipe has no length, and can be read only once.</remarks>
    public static bool Recognises(string path) =>
        !File.Exists(path)
        || (File.ResolveLinkTarget(path, returnFinalTarget: true) ?? new FileInfo(path))
            is not FileInfo { Exists: true, Length: > 0 }
        || NamedTable.IsList(path);

    /// <param name="path">The manifest.</param>
    /// <param name="mayBeEmpty">Whether it may list nothing.</param>
    /// <param name="hasLabelsInside">Whether the recordings give their own labels and trials, which are then empty here.</param>
    public static IReadOnlyList<ManifestEntry> Read(string path, bool mayBeEmpty = false, bool hasLabelsInside = false)
    {
        string[] needed = hasLabelsInside ? Columns[..2] : Columns;
        var entries = new List<ManifestEntry>();
        var lineOfFile = new Dictionary<string, long>();

        // "Rest" and "rest" are one label, spelled as it was first.
        Dictionary<string, string>[] spellings =
        [
            .. Columns.Select(_ => new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase)),
        ];
        foreach ((long line, string[] cells, string? session) in NamedTable.Read(path, needed, "session"))
        {
            var place = new Place(path, line);
            if (Array.FindIndex(cells, IsMissing) is >= 0 and int empty)
            {
                throw new InputException(
                    place,
                    $"the {Columns[empty]} is missing. Every row needs a file, a subject, a label and a trial."
                );
            }

            string file = Locate(FilePath.Parse(cells[0], place).Path)
                ?? throw new InputException(
                    place,
                    $"there is no file {Problem.Quote(cells[0])}. Paths start from the manifest's own folder."
                );
            if (!lineOfFile.TryAdd(Path.GetFullPath(file), line))
            {
                throw new InputException(
                    place,
                    $"{Problem.Quote(cells[0])} is also on line {lineOfFile[Path.GetFullPath(file)]}, so it could be both trained and tested on. List it once."
                );
            }

            string subject = Spelled(1, SignalUnits.Narrow(cells[1]), place);
            string label = hasLabelsInside ? "" : Spelled(2, SignalUnits.Narrow(cells[2]), place);
            string trial = hasLabelsInside ? "" : Spelled(3, Trial(SignalUnits.Narrow(cells[3])), place);
            entries.Add(new ManifestEntry(file, subject, label, trial, place) { Session = Trial(session ?? "") });
        }

        return entries.Count > 0 || mayBeEmpty
            ? entries
            : throw new InputException(
                new Place(path),
                "no recording is listed. Add a row for each, like rest_1.csv,anna,rest,1."
            );

        string Spelled(int column, string text, Place place)
        {
            if (
                !Ascii.IsValid(text)
                && spellings[column].Keys.FirstOrDefault(other => DiffersInAccentForm(text, other)) is { } twin
            )
            {
                throw new InputException(
                    place,
                    $"the {Columns[column]} {Problem.Quote(text)} looks like {Problem.Quote(twin)} above, but stores its accents in another way. Copy one over the other."
                );
            }

            return spellings[column].TryAdd(text, text) ? text : spellings[column][text];
        }
    }

    // macOS stores é as e and an accent. With invariant globalisation .NET cannot compose them, so the two forms are only noticed.
    private static bool DiffersInAccentForm(string one, string other) =>
        one.Length != other.Length
        && Regex
            .Replace(one, AccentedLetter, "\0")
            .Equals(Regex.Replace(other, AccentedLetter, "\0"), StringComparison.OrdinalIgnoreCase);

    // A spreadsheet or pandas may write trial 1 as 1.0.
    private static string Trial(string text) =>
        double.TryParse(text.Replace(',', '.'), out double number)
        && double.IsInteger(number)
        && number is >= 0 and < 1e9
            ? number.ToString("0")
            : text;

    // A list made on Windows may differ from the files in letter case.
    private static string? Locate(string path)
    {
        if (File.Exists(path))
        {
            return path;
        }

        return LocateInAnyCase(Path.GetFullPath(path)) is { } found && File.Exists(found) ? found : null;
    }

    private static string? LocateInAnyCase(string path) =>
        Path.Exists(path) ? path
        : Path.GetDirectoryName(path) is { } parent
        && LocateInAnyCase(parent) is { } folder
        && Directory.Exists(folder)
        && Directory
            .GetFileSystemEntries(folder)
            .Where(entry => Path.GetFileName(entry).Equals(Path.GetFileName(path), StringComparison.OrdinalIgnoreCase))
            .ToArray()
            is [string only]
            ? only
        : null;
}

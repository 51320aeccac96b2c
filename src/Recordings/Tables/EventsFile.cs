using System.Globalization;
using EmgHil.Recordings.Text;

namespace EmgHil.Recordings.Tables;

/// <summary>The events of a table are kept in a file beside it, so that the table itself stays plain numbers.</summary>
internal static class EventsFile
{
    public const string Header = "start_s,duration_s,event\n";
    public const string GapText = "gap";

    public static string PathFor(string recording) => recording + ".events.csv";

    public static string Line(RecordingEvent happened) =>
        string.Create(
            CultureInfo.InvariantCulture,
            $"{Math.Round(happened.StartSeconds, 9)},{Math.Round(happened.DurationSeconds, 9)},{CsvCell.Text(happened.Text)}\n"
        );

    /// <summary>Whether the recorder noted lost frames. The table's jumps in time are then known, and no sign of damage.</summary>
    public static bool MarksGaps(string recording) =>
        HasRows(PathFor(recording))
        && NamedTable.Read(PathFor(recording), Header.TrimEnd().Split(',')).Any(row => row.Cells[2] == GapText);

    public static IEnumerable<RecordingEvent> Read(string recording)
    {
        string path = PathFor(recording);
        return !HasRows(path)
            ? []
            : NamedTable
                .Read(path, Header.TrimEnd().Split(','))
                .Where(row => row.Cells[2] != GapText)
                .Select(row => new RecordingEvent(
                    Seconds(row.Cells[0], row.Line),
                    Math.Abs(Seconds(row.Cells[1], row.Line)),
                    row.Cells[2]
                ));

        double Seconds(string text, long line) =>
            double.TryParse(
                text.Replace(',', '.'),
                NumberStyles.Float,
                CultureInfo.InvariantCulture,
                out double seconds
            )
            && Math.Abs(seconds) <= RecordingEvent.LatestSeconds
                ? seconds
                : throw Problem.In(
                    Problem.Line(path, line),
                    $"{Problem.Quote(text)} is not a number of seconds. Correct it, or remove the row."
                );
    }

    // A recorder that is killed can leave the file empty.
    private static bool HasRows(string path) => new FileInfo(path) is { Exists: true, Length: > 0 };
}

using System.Globalization;
using System.Text.RegularExpressions;
using EmgHil.Harness.Input;
using EmgHil.Recordings;
using EmgHil.Recordings.Text;

namespace EmgHil.Harness.Procedures.Diagnosis.Traces;

/// <summary>The lines of a capture that is saved as text, and the errors that name them.</summary>
internal sealed partial class TraceText : IDisposable
{
    /// <summary>The emulator's time ends after 100 days.</summary>
    private const double LongestPs = 90 * 86_400 * 1e12;

    private readonly FileStream _file;
    private readonly LineReader _lines;

    public TraceText(FileStream file, string path)
    {
        _file = file;
        Path = path;
        _lines = new LineReader(TextFile.AsUtf8(file, path), path);
    }

    public string Path { get; }

    public double ShareRead => (double)_file.Position / Math.Max(1, _file.Length);

    /// <summary>Whether the line last read has no line end, as when a copy is cut short.</summary>
    public bool IsUnfinished => _lines.IsUnfinished;

    /// <summary>The rate in a text such as "Samplerate: 16 MHz", as a period; null if there is none.</summary>
    public static double? PeriodIn(string text)
    {
        Match rate = Rate().Match(text);
        if (!rate.Success)
        {
            return null;
        }

        double hz =
            double.Parse(rate.Groups[1].Value, CultureInfo.InvariantCulture)
            * Math.Pow(1000, " kMG".IndexOf(rate.Groups[2].Value.PadLeft(1), StringComparison.Ordinal));
        return hz is >= 1 and <= 1e12 ? 1e12 / hz : null;
    }

    /// <summary>The cells of a row, without quotes or padding.</summary>
    public static string[] Cells(string line, char separator) =>
        [.. line.Split(separator).Select(cell => cell.Trim().Trim('"').Trim())];

    public static char SeparatorOf(string line) => "\t;|".FirstOrDefault(line.Contains, ',');

    /// <summary>The line is valid until the next call.</summary>
    public bool TryRead(out ArraySegment<byte> line) => _lines.TryRead(out line);

    /// <summary>The next line that is not blank; null at the end.</summary>
    public string? ReadLine()
    {
        while (_lines.TryRead(out ArraySegment<byte> line))
        {
            if (TextFile.Decode(line).Trim() is { Length: > 0 } text)
            {
                return text;
            }
        }

        return null;
    }

    public InputException Error(string message) => new(new Place(Path, _lines.Number), message);

    /// <summary>A time from the capture's start, which may not lie before the last.</summary>
    public long Checked(double timePs, long lastPs)
    {
        if (timePs < lastPs - 1)
        {
            throw Error("the time goes back here. A capture must be one recording, in order.");
        }

        return timePs <= LongestPs
            ? Math.Max(lastPs, (long)Math.Round(timePs))
            : throw Error("this time is more than the limit of 90 days after the first. Check its unit.");
    }

    public void Dispose() => _file.Dispose();

    [GeneratedRegex(@"(\d{1,13}(?:\.\d{1,12})?) ?([kMG]?)Hz")]
    private static partial Regex Rate();
}

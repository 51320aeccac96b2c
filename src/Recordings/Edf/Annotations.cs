using System.Globalization;
using System.Text;

namespace EmgHil.Recordings.Edf;

/// <summary>EDF+ annotations: "+onset", 15h and a duration if there is one, then texts that each end in 14h, then 0. A record's first has no text, and gives its time.</summary>
internal static class Annotations
{
    /// <summary>Marks samples that are only filling. MNE-Python uses the same words, and leaves such stretches out of its analyses.</summary>
    public const string Gap = "BAD_ACQ_SKIP";

    /// <summary>Room for a record's time.</summary>
    public const int TimeBytes = 22;

    /// <summary>Room for the annotation of one gap.</summary>
    public const int GapBytes = 52;

    public static byte[] Encode(RecordingEvent happened)
    {
        string duration = happened.DurationSeconds > 0 ? "\u0015" + EdfHeader.Format(happened.DurationSeconds) : "";
        return Encoding.UTF8.GetBytes(
            $"{(happened.StartSeconds < 0 ? '-' : '+')}{EdfHeader.Format(Math.Abs(happened.StartSeconds))}{duration}\u0014{happened.Text}\u0014\0"
        );
    }

    /// <summary>Adds one record's events to the list, and returns its time; null if that is missing or anything is garbled.</summary>
    public static double? Decode(ReadOnlySpan<byte> bytes, List<RecordingEvent> events)
    {
        double? recordTime = null;
        bytes = bytes.TrimEnd((byte)0);
        foreach (Range range in bytes.Split((byte)0))
        {
            if (bytes[range].IsEmpty)
            {
                continue;
            }

            string[] parts = TextFile.Decode(bytes[range]).Split('\u0014');
            string[] times = parts[0].Split('\u0015', 2);
            if (
                parts.Length < 2
                || Seconds(times[0]) is not { } start
                || (times.Length > 1 ? Seconds(times[1]) : 0) is not (>= 0 and double duration)
            )
            {
                return null;
            }

            recordTime ??= start;
            events.AddRange(
                parts
                    .Skip(1)
                    .Where(text => text.Length > 0)
                    .Select(text => new RecordingEvent(start, duration, Problem.Printable(text)))
            );
        }

        return recordTime;
    }

    private static double? Seconds(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double seconds)
        && Math.Abs(seconds) <= RecordingEvent.LatestSeconds
            ? seconds
            : null;
}

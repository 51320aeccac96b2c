using EmgHil.Recordings;

namespace EmgHil.Harness.Analysis.Files;

/// <summary>What a subject truly did, as a recording's events: <c>activity walk</c>, with a start and a duration.</summary>
internal static class ActivityMarks
{
    private const string Prefix = "activity ";

    public static RecordingEvent Of(string activity, double startSeconds, double endSeconds) =>
        new(startSeconds, endSeconds - startSeconds, Prefix + activity);

    public static (string Label, long StartSample, long EndSample)[] Read(RecordingReader reader) =>
        [
            .. from happened in reader.ReadEvents()
            where happened.DurationSeconds > 0 && happened.Text.StartsWith(Prefix, StringComparison.Ordinal)
            orderby happened.StartSeconds
            select (
                happened.Text[Prefix.Length..].Trim(),
                (long)Math.Round(happened.StartSeconds * reader.RateHz),
                (long)Math.Round((happened.StartSeconds + happened.DurationSeconds) * reader.RateHz)
            ),
        ];
}

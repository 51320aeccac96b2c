namespace EmgHil.Recordings;

/// <summary>Something that happened during a recording, such as an electrode coming off.</summary>
/// <param name="StartSeconds">Its time from the first sample.</param>
/// <param name="DurationSeconds">How long it lasted; 0 for an instant.</param>
/// <param name="Text">What happened.</param>
public sealed record RecordingEvent(double StartSeconds, double DurationSeconds, string Text)
{
    internal const double LatestSeconds = 1e9;
}

namespace EmgHil.Recordings.Writing;

/// <summary>What each format gives <see cref="RecordingWriter"/>, which has checked the arguments.</summary>
internal interface IFrameSink : IDisposable
{
    void Write(ReadOnlySpan<double> frames);

    void Skip(long frames);

    void Annotate(RecordingEvent happened);

    /// <summary>Writes whatever is still held back.</summary>
    void Finish();
}

namespace EmgHil.Recordings;

/// <summary>What each format gives <see cref="RecordingReader"/>.</summary>
internal interface IFrameSource : IDisposable
{
    ChannelChoice Channels { get; }

    double RateHz { get; }

    double ShareRead { get; }

    /// <summary>The date and time at which the file's own time is 0.</summary>
    DateTime? Start { get; }

    /// <summary>The file's own time at the first frame.</summary>
    double FirstSeconds { get; }

    /// <summary>The labels of the frames read so far; null if the file has none.</summary>
    StretchColumns? Stretches => null;

    /// <summary>Goes on after the place where the time started again, if that is where reading stopped.</summary>
    bool StartNextPart() => false;

    /// <summary>In the file's own time.</summary>
    IEnumerable<RecordingEvent> ReadEvents();

    int Read(Span<double> frames, out long missingBefore);
}

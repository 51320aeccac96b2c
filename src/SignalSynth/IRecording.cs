namespace EmgHil.SignalSynth;

/// <summary>A recording to replay, read once from start to end.</summary>
public interface IRecording : IDisposable
{
    /// <summary>The rate at which it was recorded.</summary>
    double SampleRateHz { get; }

    /// <summary>The channels, in the order in which a frame holds them.</summary>
    IReadOnlyList<string> ChannelNames { get; }

    /// <summary>The number of samples in each channel.</summary>
    long SampleCount { get; }

    /// <summary>Reads the next sample of every channel. At the end it returns false and leaves the frame as it was.</summary>
    bool TryRead(Span<double> frameMicrovolts);
}

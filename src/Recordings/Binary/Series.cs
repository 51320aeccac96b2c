namespace EmgHil.Recordings.Binary;

/// <summary>Fills <paramref name="values"/> from sample <paramref name="first"/> on. A missing sample is NaN.</summary>
internal delegate void SeriesReader(long first, Span<double> values);

/// <summary>A channel of a binary file, which can be read from any sample on.</summary>
internal sealed class Series(int index, long count, SeriesReader read) : FileChannel(index)
{
    public long Count => count;

    /// <summary>What is stored for a value of 0.</summary>
    public double Zero { get; init; }

    /// <summary>The size of one stored step, in the channel's unit.</summary>
    public double Step { get; init; } = 1;

    /// <summary>Past its end, a series holds its last value: NinaPro's labels can be a sample shorter than its signal.</summary>
    public void Read(long first, Span<double> values)
    {
        int stored = (int)Math.Clamp(count - first, 0, values.Length);
        if (stored > 0)
        {
            read(first, values[..stored]);
        }

        if (stored < values.Length)
        {
            read(count - 1, values.Slice(stored, 1));
            values[stored..].Fill(values[stored]);
        }

        foreach (ref double value in values)
        {
            value = (value - Zero) * Step;
        }
    }
}

/// <summary>What a binary file holds. A series that states no rate has <see cref="RateHz"/>.</summary>
internal sealed record SeriesSet(IReadOnlyList<Series> Series, double? RateHz)
{
    /// <summary>Timed from the first sample.</summary>
    public IReadOnlyList<RecordingEvent> Events { get; init; } = [];

    /// <summary>Each sample's time, if the file has that.</summary>
    public Series? Time { get; init; }
}

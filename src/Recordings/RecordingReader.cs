namespace EmgHil.Recordings;

/// <summary>Reads delimited text, xlsx, EDF, BDF, MATLAB, NumPy, C3D, WFDB or WAV in blocks, in constant memory. A frame is one sample of every channel.</summary>
public sealed class RecordingReader : IDisposable
{
    internal const double LowestRateHz = 1e-3;
    internal const double HighestRateHz = 1e9;
    private readonly string _path;
    private bool _gaveFrames;

    private RecordingReader(IFrameSource source, string path)
    {
        Source = source;
        _path = path;
        ChannelNames = [.. source.Channels.Read.Select(channel => channel.Name)];
        FileUnit = source.Channels.UnitOf(source.Channels.Read[0]);
    }

    /// <summary>The channels' names, without their units. No two are the same.</summary>
    public IReadOnlyList<string> ChannelNames { get; }

    /// <summary>Frames a second.</summary>
    public double RateHz => Source.RateHz;

    /// <summary>The unit of the values read: microvolts, or counts when the scale is not known.</summary>
    public SignalUnit Unit => FileUnit == SignalUnit.Counts ? SignalUnit.Counts : SignalUnit.Microvolts;

    /// <summary>The unit in which the file holds the first channel.</summary>
    public SignalUnit FileUnit { get; }

    /// <summary>When the first frame was taken, in local time, if this is an EDF or BDF that says.</summary>
    public DateTime? Start => Source.Start?.AddSeconds(Source.FirstSeconds);

    /// <summary>How many frames are missing just before the block last read. Always 0 without <see cref="ReadOptions.AllowGaps"/>.</summary>
    public long MissingBefore { get; private set; }

    /// <summary>Roughly how much of the file has been read, from 0 to 1.</summary>
    public double ShareRead => Source.ShareRead;

    internal IFrameSource Source { get; }

    /// <summary>Opens a file, whose format is told from its content.</summary>
    /// <exception cref="IOException">The file is missing or cannot be read.</exception>
    /// <exception cref="InvalidDataException">The file is not a usable recording; the message has the place and the fix.</exception>
    public static RecordingReader Open(string path, ReadOptions? options = null)
    {
        options ??= new ReadOptions();
        if (options.RateHz is not (null or (>= LowestRateHz and <= HighestRateHz)))
        {
            throw new ArgumentException("The rate must be from 0.001 Hz to 1 GHz.", nameof(options));
        }

        FileStream file = InputFile.Open(path);
        IFrameSource? source = null;
        try
        {
            source = FileFormats.Open(file, path, options);
            TellLeftOut(source, path, options);
            return source.RateHz is >= LowestRateHz and <= HighestRateHz
                ? new RecordingReader(source, path)
                : throw Problem.In(
                    path,
                    $"the file gives a rate of {source.RateHz} Hz, which cannot be right. Check its header and its times."
                );
        }
        catch
        {
            source?.Dispose();
            file.Dispose();
            throw;
        }
    }

    /// <summary>Fills <paramref name="frames"/> with whole frames, channel after channel within each. A block ends early only at a gap or the end.</summary>
    /// <returns>The number of frames; 0 at the end.</returns>
    /// <exception cref="InvalidDataException">The file is damaged here; the message has the place and the fix.</exception>
    public int Read(Span<double> frames)
    {
        if (frames.Length < ChannelNames.Count)
        {
            throw new ArgumentException("There must be room for one sample of every channel.", nameof(frames));
        }

        int count = Source.Read(frames, out long missing);
        MissingBefore = count > 0 ? missing : 0;
        _gaveFrames |= count > 0;
        return _gaveFrames
            ? count
            : throw Problem.In(_path, $"there are no samples in this file. Record or export it again.");
    }

    /// <summary>The annotations of an EDF+ or BDF+, or the events file beside a table, timed from the first frame. Gaps are not among them.</summary>
    public IReadOnlyList<RecordingEvent> ReadEvents() =>
        [
            .. Source
                .ReadEvents()
                .Select(found => found with { StartSeconds = Math.Round(found.StartSeconds - Source.FirstSeconds, 9) }),
        ];

    /// <inheritdoc/>
    public void Dispose() => Source.Dispose();

    private static void TellLeftOut(IFrameSource source, string path, ReadOptions options)
    {
        IEnumerable<FileChannel?> used = options.Marks is null ? [] : source.Stretches?.Columns ?? [];
        FileChannel[] leftOut = [.. source.Channels.LeftOut.Where(channel => !used.Contains(channel))];
        if (leftOut.Length > 0 && options is { TellsLeftOut: true, IsFirstOfItsKind: true })
        {
            options.Tell(
                path,
                $"left out {string.Join("; ", ChannelChoice.Reasons(leftOut))}. Any column is read when named with {options.Spell("channels", "NAME")}."
            );
        }
    }
}

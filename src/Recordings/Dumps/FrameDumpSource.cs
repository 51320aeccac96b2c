namespace EmgHil.Recordings.Dumps;

/// <summary>A dump of frames as a recording, in counts.</summary>
internal sealed class FrameDumpSource : IFrameSource
{
    private readonly FileStream _file;
    private readonly string _path;
    private readonly ReadOptions _options;
    private readonly IEnumerator<DumpedFrame> _frames;
    private readonly int _frameBytes;
    private bool _holdsFrame;

    private FrameDumpSource(FrameDump dump, FileStream file, string path, ReadOptions options)
    {
        _file = file;
        _path = path;
        _options = options;
        _frames = dump.Frames().GetEnumerator();
        _frameBytes = dump.FrameBytes;
        RateHz = options.RateHz
            ?? throw Problem.In(path, $"a dump of frames does not give its rate. Add {options.Spell("rate", "500")}.");
        Channels = new ChannelChoice(
            [
                .. Enumerable
                    .Range(0, dump.ChannelCount)
                    .Select(index => new FileChannel(index) { Name = $"ch{index + 1}" }),
            ],
            path,
            options
        );
        if (dump.StatusBit % 8 != 0 || (dump.HasFramePerLine && dump.StatusBit != 0))
        {
            options.Tell(
                path,
                $"the frames are shifted by {dump.StatusBit} bit(s), and are read as if they were not. Try emghil diagnose."
            );
        }
    }

    public ChannelChoice Channels { get; }

    public double RateHz { get; }

    public double ShareRead => (double)_file.Position / Math.Max(1, _file.Length);

    public DateTime? Start => null;

    public double FirstSeconds => 0;

    /// <summary>Null unless the file is hexadecimal frames with a status word. The file is then left at its start.</summary>
    public static FrameDumpSource? TryOpen(FileStream file, string path, ReadOptions options)
    {
        FrameDump? dump;
        try
        {
            dump = FrameDump.TryOpen(file, path);
        }
        catch (InvalidDataException)
        {
            // It is not text, and the reader of its own format will say what is wrong with it.
            dump = null;
        }

        if (
            dump is { IsSurelyHex: true, IsTable: false, StatusBit: not null }
            && FrameAlignment.FrameLengths.Contains(dump.FrameBytes)
        )
        {
            return new FrameDumpSource(dump, file, path, options);
        }

        file.Position = 0;
        return null;
    }

    public IEnumerable<RecordingEvent> ReadEvents() => [];

    public int Read(Span<double> frames, out long missingBefore)
    {
        missingBefore = 0;
        int count = 0;
        for (int at = 0; at + Channels.Read.Count <= frames.Length && (_holdsFrame || _frames.MoveNext()); count++)
        {
            DumpedFrame frame = _frames.Current;
            _holdsFrame = frame.StrayBytes > 0 && count > 0;
            if (_holdsFrame)
            {
                break;
            }

            if (frame.StrayBytes > 0)
            {
                missingBefore = _options.AllowGaps
                    ? Math.Max(1, (long)Math.Round((double)frame.StrayBytes / _frameBytes))
                    : throw _options.Gap(
                        Problem.Line(_path, frame.Line),
                        $"{frame.StrayBytes} bytes before this frame belong to no whole frame."
                    );
            }

            foreach (FileChannel channel in Channels.Read)
            {
                frames[at++] =
                    FrameDump.CodeOf(frame.Bytes, channel.Index) * Math.Pow(10, Channels.ExponentOf(channel));
            }
        }

        return count;
    }

    public void Dispose()
    {
        _frames.Dispose();
        _file.Dispose();
    }
}

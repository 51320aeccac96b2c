using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Host;
using EmgHil.Harness.Analysis.Files;
using EmgHil.Recordings;

namespace EmgHil.Harness.Procedures.Recorder;

/// <summary>Writes a stream's powered channels, in microvolts, to a file that survives a crash. Gaps, restarts and detached electrodes are marked.</summary>
internal sealed class FrameRecorder : IDisposable
{
    // The smallest code is 0.022 uV.
    private const int Decimals = 4;
    private const int HighestCode = (1 << 23) - 1;

    private readonly RecordingWriter _writer;
    private readonly (int Index, double MicrovoltsPerCode)[] _channels;
    private readonly LeadOffMarks[] _leadOff;
    private readonly double _rateHz;
    private readonly long _firstSample;
    private double[] _microvolts = [];
    private int? _segment;

    /// <param name="path">Its ending gives the format.</param>
    /// <param name="format">The stream's.</param>
    /// <param name="names">One for each powered channel; by default ch1, ch2... by their place on the board.</param>
    /// <param name="options">Whether to overwrite, the time of the start, and who is warned.</param>
    /// <param name="firstSample">The stream's sample that is time 0 in the file.</param>
    /// <param name="gainStage">The gain between the electrodes and the chip.</param>
    public FrameRecorder(
        string path,
        AcquisitionFormat format,
        IReadOnlyList<string>? names,
        WriteOptions options,
        long firstSample = 0,
        double gainStage = 1
    )
    {
        _channels =
        [
            .. format
                .Channels.Index()
                .Where(channel => channel.Item.IsActive)
                .Select(channel => (channel.Index, channel.Item.MicrovoltsPerCode / gainStage)),
        ];
        names ??= [.. _channels.Select(channel => $"ch{channel.Index + 1}")];
        _rateHz = format.SampleRateHz;
        _firstSample = firstSample;
        double[] fullScale = [.. _channels.Select(channel => channel.MicrovoltsPerCode * HighestCode)];
        int decimals = Decimals + (int)Math.Max(0, Math.Log10(gainStage));
        _writer = RecordingWriter.Create(
            path,
            names,
            _rateHz,
            options with
            {
                CrashSafe = true,
                Decimals = decimals,
                FullScale = fullScale,
            }
        );
        _leadOff =
        [
            .. _channels.Zip(names, (channel, name) =>
                new LeadOffMarks(channel.Index, name, _rateHz, _writer.Annotate)
            ),
        ];
    }

    /// <summary>Frames past this many, lost ones included, are left out.</summary>
    public long MostFrames { get; init; } = long.MaxValue;

    /// <summary>The file's length in frames, lost ones included.</summary>
    public long Position { get; private set; }

    public long LostFrames { get; private set; }

    /// <summary>The channels that had an electrode off or clipped, with the share of the file's frames in which they did.</summary>
    public IEnumerable<(string Name, double Share)> Detached =>
        _leadOff
            .Where(marks => marks.SamplesOff > 0)
            .Select(marks => (marks.Name, (double)marks.SamplesOff / Position));

    public void Write(FrameBlock block)
    {
        SkipTo(block.FirstSample);
        int count = (int)Math.Min(block.Count, MostFrames - Position);
        if (count == 0)
        {
            return;
        }

        if (block.Segment != (_segment ?? block.Segment))
        {
            Mark("restart");
        }

        foreach (LeadOffMarks marks in _leadOff)
        {
            marks.Inspect(block, count, Position);
        }

        _writer.Write(ToMicrovolts(block, count));
        Position = Position + count;
        _segment = block.Segment;
    }

    /// <summary>Says that the stream's samples before this one will never come.</summary>
    public void SkipTo(long sample)
    {
        long missing = Math.Max(0, Math.Min(sample - _firstSample, MostFrames) - Position);
        _writer.Skip(missing);
        Position = Position + missing;
        LostFrames = LostFrames + missing;
    }

    /// <summary>Adds an event at the present end of the file.</summary>
    public void Mark(string text) => _writer.Annotate(new RecordingEvent(Position / _rateHz, 0, text));

    public void Complete() => _writer.Complete();

    public void Dispose() => _writer.Dispose();

    private Span<double> ToMicrovolts(FrameBlock block, int count)
    {
        _microvolts =
            _microvolts.Length >= count * _channels.Length
                ? _microvolts
                : new double[block.Capacity * _channels.Length];
        int written = 0;
        for (int frame = 0; frame < count; frame++)
        {
            ReadOnlySpan<int> codes = block.CodesOf(frame);
            foreach ((int index, double microvoltsPerCode) in _channels)
            {
                _microvolts[written++] = codes[index] * microvoltsPerCode;
            }
        }

        return _microvolts.AsSpan(0, written);
    }
}

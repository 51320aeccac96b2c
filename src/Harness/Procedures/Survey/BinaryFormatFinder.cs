using EmgHil.BoardLink.Described;

namespace EmgHil.Harness.Procedures.Survey;

/// <summary>Finds records of a fixed size in bytes, and the channels in them.</summary>
/// <param name="survey">Has the frames that the firmware read.</param>
/// <param name="sent">What it sent, or its packets, decoded and back to back.</param>
/// <param name="start">Where the records begin at the earliest.</param>
internal sealed class BinaryFormatFinder(FirmwareSurvey survey, SentBytes sent, int start)
{
    private const int MostFramesPerRecord = 64;
    private const int MostHeaderBytes = 64;
    private const int MostSizesTried = 12;

    private static readonly string[] ChannelTypes = [.. NumberType.Binary.Keys.Where(type => type.Length > 2)];

    private readonly ColumnMatcher _matcher = new(survey);
    private readonly Dictionary<int, int> _repeats = [];

    /// <summary>For records back to back, whose size is unknown.</summary>
    public FoundFormat? Find() =>
        LikelySizes()
            .Select(size => Find(size.Bytes, size.Frames, isFramed: false))
            .FirstOrDefault(found => found is not null);

    /// <summary>For packets of a known size.</summary>
    public FoundFormat? Find(int size) =>
        FrameCounts(size)
            .Select(frames => Find(size, frames, isFramed: true))
            .FirstOrDefault(found => found is not null);

    private double BytesPerFrame()
    {
        // From the end of one write to the end of another, so that both cut a packet at the same place.
        int from = sent.FirstAfter(sent.TimesPs[start + ((sent.Count - start) / 8)]);
        int to = sent.FirstAfter(survey.Frames[^1].TimePs);
        if (to <= from)
        {
            return (double)(sent.Count - start) / survey.Frames.Count;
        }

        return (double)(to - from)
            / Math.Max(1, survey.FrameAt(sent.TimesPs[to - 1]) - survey.FrameAt(sent.TimesPs[from - 1]));
    }

    private IEnumerable<int> FrameCounts(int size)
    {
        int frames = (int)Math.Round(size / BytesPerFrame());
        int[] counts = frames < 8 ? [frames] : [frames, frames - 1, frames + 1];
        return counts.Where(count => count is >= 1 and <= MostFramesPerRecord);
    }

    // Sync bytes, status words and the top bytes of slow sines repeat at the distance of a record.
    private IEnumerable<(int Bytes, int Frames)> LikelySizes()
    {
        double bytesPerFrame = BytesPerFrame();
        int largest = (int)Math.Min(bytesPerFrame * (MostFramesPerRecord + 1), RecordLayout.LongestRecord);
        largest = Math.Min(largest, (sent.Count - start) / ColumnMatcher.FewestRows);
        IEnumerable<int> sizes = Enumerable.Range(2, Math.Max(0, largest - 1));
        return sizes
            .Where(size => Math.Abs((size / bytesPerFrame) - 1) < 0.1)
            .OrderBy(size => Math.Abs(size - bytesPerFrame))
            .Concat(sizes.OrderByDescending(Prominence).Take(MostSizesTried).Order())
            .Distinct()
            .SelectMany(size => FrameCounts(size).Select(frames => (size, frames)));

        // Near frames are more alike than far ones, so a size is compared with those a frame or so beside it.
        double Prominence(int size) =>
            Repeats(size) - Enumerable.Range(1, (int)bytesPerFrame + 1).Max(more => Repeats(size + more));
    }

    private int Repeats(int distance)
    {
        if (!_repeats.TryGetValue(distance, out int count))
        {
            ReadOnlySpan<byte> bytes = sent.Bytes[start..];
            int length = Math.Min(bytes.Length / 2, 1 << 14);
            for (int at = 0; at < length && at + distance < bytes.Length; at++)
            {
                count += bytes[at] == bytes[at + distance] ? 1 : 0;
            }

            _repeats[distance] = count;
        }

        return count;
    }

    private FoundFormat? Find(int size, int frames, bool isFramed)
    {
        // Row r starts at origin + r * size. One row is left before and after, for a record's start is not known yet.
        var table = new ByteTable(sent, start, size);
        int rows = ((sent.Count - start) / size) - 3;
        int searched = Math.Min(size, MostHeaderBytes + (2 * size / frames));
        if (
            _matcher.Align(table.Columns(0, searched, ChannelTypes), rows, frames, row => table.SentPs(row + 1, -1))
            is not var (alignment, anchor)
        )
        {
            return null;
        }

        int position = anchor.Column.Position;
        int frameBytes = size;
        if (frames > 1)
        {
            if (FindFirstFrame(table, anchor, alignment) is not var (later, place, stride))
            {
                return null;
            }

            alignment = alignment with { FirstFrame = alignment.FirstFrame + later, Rows = alignment.Rows - 1 };
            position = place;
            frameBytes = stride;
        }

        List<ChannelColumn> channels = _matcher.FindChannels(
            table.Columns(position - frameBytes + 1, position + frameBytes, ChannelTypes),
            alignment
        );
        if (channels.Count == 0)
        {
            return null;
        }

        WireFormat? format = new RecordDescriber(table, _matcher, alignment, channels, frameBytes).Describe(isFramed);
        return format is null ? null : new FoundFormat(format, channels, alignment.Rows * frames);
    }

    /// <summary>In a packet of several frames, the first is the one after the wider gap. The others must be evenly spaced.</summary>
    private (int FramesLater, int Position, int Stride)? FindFirstFrame(
        ByteTable table,
        ChannelColumn anchor,
        Alignment alignment
    )
    {
        List<int> positions = [anchor.Column.Position];
        for (int frame = 1; frame < alignment.FramesPerRow; frame++)
        {
            Alignment later = alignment with { FirstFrame = alignment.FirstFrame + frame, Rows = alignment.Rows - 1 };
            Column? next = table
                .Columns(positions[^1] + 1, positions[0] + table.Size, [anchor.Column.Type])
                .FirstOrDefault(column => _matcher.Fit(column, anchor.Channel, later) is not null);
            if (next is null || later.Rows < ColumnMatcher.FewestRows)
            {
                return null;
            }

            positions.Add(next.Position);
        }

        positions.Add(positions[0] + table.Size);
        int[] gaps = [.. positions.Zip(positions.Skip(1), (from, to) => to - from)];
        int first = (Array.IndexOf(gaps, gaps.Max()) + 1) % gaps.Length;
        return gaps.Count(gap => gap == gaps.Min()) >= gaps.Length - 1 ? (first, positions[first], gaps.Min()) : null;
    }
}

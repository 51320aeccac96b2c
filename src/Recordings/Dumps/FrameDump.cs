using EmgHil.Recordings.Text;

namespace EmgHil.Recordings.Dumps;

/// <summary>A frame of a dump.</summary>
/// <param name="Bytes">Beginning with the status word, if the dump has one.</param>
/// <param name="Line">Where it ends.</param>
/// <param name="StrayBytes">Those just before it that belong to no whole frame.</param>
internal readonly record struct DumpedFrame(byte[] Bytes, long Line, int StrayBytes);

/// <summary>The chip's frames as hexadecimal text: a frame to a line, or bytes that run on. It is read once, in constant memory.</summary>
internal sealed class FrameDump
{
    private const int LinesSurveyed = 400,
        MostOtherLines = 200,
        BytesSurveyed = 27 * 200;

    private readonly LineReader _lines;
    private readonly List<(byte[] Bytes, long Line)> _first = [];

    private FrameDump(LineReader lines) => _lines = lines;

    public int FrameBytes { get; private set; }

    public int ChannelCount => (FrameBytes / 3) - 1;

    /// <summary>Whether each line is one read, so that where the status word lies in it tells of the host's code.</summary>
    public bool HasFramePerLine { get; private set; }

    /// <summary>Where the status word begins in what was read; null if it is nowhere. Negative if its first bits are lost.</summary>
    public int? StatusBit { get; private set; }

    /// <summary>Whether a hexadecimal letter or prefix was seen, without which this may be a table of decimal numbers.</summary>
    public bool IsSurelyHex { get; private set; }

    /// <summary>Whether it has a row of channel names or a counter, which the reader of tables makes use of.</summary>
    public bool IsTable { get; private set; }

    /// <summary>Null unless the file's first lines are mostly hexadecimal numbers that could be frames.</summary>
    public static FrameDump? TryOpen(Stream file, string path)
    {
        var dump = new FrameDump(new LineReader(TextFile.AsUtf8(file, path), path));
        return dump.Survey() ? dump : null;
    }

    /// <summary>Moves the status word to the front. Bits that were never read become zeros.</summary>
    public static byte[] Align(byte[] frame, int statusBit)
    {
        if (statusBit == 0)
        {
            return frame;
        }

        byte[] padded = [0xFF, .. frame, .. new byte[frame.Length + 4]];
        return
        [
            .. Enumerable
                .Range(0, frame.Length)
                .Select(at => (byte)(FrameAlignment.WordAt(padded, 8 + statusBit + (8 * at)) >> 16)),
        ];
    }

    public static int CodeOf(ReadOnlySpan<byte> frame, int channel) =>
        FrameAlignment.WordAt(frame, FrameAlignment.WordBits * (channel + 1)) << 8 >> 8;

    public IEnumerable<DumpedFrame> Frames() => HasFramePerLine ? FramesByLine() : FramesOfStream();

    private bool Survey()
    {
        int otherLines = 0;
        int bytes = 0;
        int lettered = 0;
        while (
            (_first.Count < LinesSurveyed || bytes < BytesSurveyed)
            && otherLines < MostOtherLines
            && _lines.TryRead(out ArraySegment<byte> line)
        )
        {
            string text = TextFile.Decode(line);
            if (HexLine.Parse(text) is { } parsed)
            {
                _first.Add((parsed, _lines.Number));
                bytes += parsed.Length;
                IsTable |= HexLine.HasCounter(text);
                lettered += text.Any(char.IsAsciiLetter) ? 1 : 0;
            }
            else if (!string.IsNullOrWhiteSpace(text))
            {
                otherLines++;
                IsTable |=
                    text.Contains("ch2", StringComparison.OrdinalIgnoreCase)
                    && !text.Contains("SET", StringComparison.OrdinalIgnoreCase);
            }
        }

        if (bytes < FrameAlignment.FrameLengths[^1] || (otherLines == MostOtherLines && _first.Count < otherLines / 2))
        {
            return false;
        }

        IsSurelyHex = lettered * 10 > _first.Count;
        (int usualLength, int lines) = _first.CountBy(line => line.Bytes.Length).MaxBy(length => length.Value);
        HasFramePerLine = lines * 2 > _first.Count && FrameAlignment.FrameLengths.Contains(usualLength);
        if (!HasFramePerLine && SurveyStream())
        {
            return true;
        }

        HasFramePerLine = true;
        FrameBytes = usualLength;
        StatusBit = FrameAlignment.StatusBit([
            .. _first.Select(line => line.Bytes).Where(line => line.Length == usualLength).Take(200),
        ]);
        return lines * 2 > _first.Count && usualLength is >= 9 and <= 27 && usualLength % 3 == 0;
    }

    // Only the first frames are used, since a byte that is lost moves all after it.
    private bool SurveyStream()
    {
        byte[] stream = [.. _first.SelectMany(line => line.Bytes).Take(BytesSurveyed)];
        foreach (int frames in (int[])[24, 6])
        {
            foreach (int length in FrameAlignment.FrameLengths.Where(length => stream.Length >= 3 * length))
            {
                if (
                    FrameAlignment.StatusBit([
                        .. stream.Chunk(length).Where(frame => frame.Length == length).Take(frames),
                    ]) is
                    { } bit
                )
                {
                    FrameBytes = length;
                    StatusBit = bit;
                    return true;
                }
            }
        }

        return false;
    }

    private IEnumerable<(byte[] Bytes, long Line)> Lines()
    {
        foreach ((byte[], long) line in _first)
        {
            yield return line;
        }

        while (_lines.TryRead(out ArraySegment<byte> line))
        {
            if (HexLine.Parse(TextFile.Decode(line)) is { } bytes)
            {
                yield return (bytes, _lines.Number);
            }
        }
    }

    // A first or last line that is cut short is no fault of the board's.
    private IEnumerable<DumpedFrame> FramesByLine()
    {
        int stray = 0;
        bool hasBegun = false;
        foreach ((byte[] bytes, long line) in Lines())
        {
            if (bytes.Length != FrameBytes)
            {
                stray += hasBegun && bytes.Length > FrameBytes / 3 ? bytes.Length : 0;
                continue;
            }

            yield return new DumpedFrame(Align(bytes, StatusBit ?? 0), line, stray);
            stray = 0;
            hasBegun = true;
        }
    }

    // A frame is taken once the next is seen to follow it, so one that has lost a byte is passed over.
    private IEnumerable<DumpedFrame> FramesOfStream()
    {
        int shift = StatusBit < 0 ? StatusBit.Value : StatusBit!.Value % 8;
        int skip = Math.Max(0, StatusBit.Value / 8);
        List<byte> pending = [];
        int stray = 0;
        long lastLine = 0;
        byte[] FrameAt(int at) =>
            Align([.. pending.Skip(at).Take(FrameBytes + 1), 0], shift)[..Math.Min(FrameBytes, pending.Count - at)];
        bool BeginsAt(int at) => FrameAt(at)[0] >> 4 == 0xC;
        foreach ((byte[] bytes, long line) in Lines())
        {
            lastLine = line;
            foreach (byte value in bytes)
            {
                if (skip > 0)
                {
                    skip--;
                    continue;
                }

                pending.Add(value);
                if (pending.Count < FrameBytes + 2)
                {
                    continue;
                }

                if (BeginsAt(0) && BeginsAt(FrameBytes))
                {
                    yield return new DumpedFrame(FrameAt(0), line, stray);
                    pending.RemoveRange(0, FrameBytes);
                    stray = 0;
                }
                else
                {
                    pending.RemoveAt(0);
                    stray++;
                }
            }
        }

        if (pending.Count >= FrameBytes && BeginsAt(0))
        {
            yield return new DumpedFrame(FrameAt(0), lastLine, stray);
        }
    }
}

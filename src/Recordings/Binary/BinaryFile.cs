namespace EmgHil.Recordings.Binary;

/// <summary>Reads any range of a file's bytes. Ranges come from its header, so each is checked against the file before it is believed.</summary>
internal sealed class BinaryFile(Stream stream, string path) : IDisposable
{
    public const long MostUnpackedBytes = 8L << 30;
    private const int MostBytesAtOnce = 64 << 20;

    // The channels of interleaved frames ask for nearly the same range, one after the other.
    private const int SpareBytes = 8192;

    private readonly List<IDisposable> _owned = [];
    private byte[] _window = [];
    private long _windowStart;
    private int _windowLength;

    public string Path => path;

    public Stream Stream => stream;

    public long Length { get; private set; } = stream.Length;

    /// <summary>Valid until the next call.</summary>
    public ReadOnlySpan<byte> Bytes(long start, long count)
    {
        Require(start, count);
        if (count > MostBytesAtOnce)
        {
            throw Damaged($"its header calls for a part of {count >> 20} MiB");
        }

        if (start < _windowStart || start + count > _windowStart + _windowLength)
        {
            _windowStart = start;
            _windowLength = (int)Math.Min(count + SpareBytes, Length - start);
            _window = _window.Length < _windowLength ? new byte[_windowLength] : _window;
            stream.Position = start;
            stream.ReadExactly(_window, 0, _windowLength);
        }

        return _window.AsSpan((int)(start - _windowStart), (int)count);
    }

    public double Number(long start, NumberFormat format) => format.Decode(Bytes(start, format.Bytes));

    public long Unsigned(long start, int bytes, bool isBigEndian = false) =>
        (long)Math.Min(Number(start, new NumberFormat(NumberKind.Unsigned, bytes, isBigEndian)), 1L << 60);

    public string Text(long start, long count) =>
        Problem.Printable(TextFile.Decode(Bytes(start, count).TrimEnd((byte)0))).Trim();

    /// <summary>Fills <paramref name="values"/> with numbers that lie <paramref name="stride"/> bytes apart.</summary>
    public void Numbers(long start, long stride, NumberFormat format, Span<double> values)
    {
        int atOnce = (int)Math.Max(1, (1 << 20) / Math.Max(stride, 1));
        for (int done = 0; done < values.Length; done += atOnce)
        {
            int count = Math.Min(atOnce, values.Length - done);
            ReadOnlySpan<byte> bytes = Bytes(start + (done * stride), ((count - 1) * stride) + format.Bytes);
            for (int i = 0; i < count; i++)
            {
                values[done + i] = format.Decode(bytes[(int)(i * stride)..]);
            }
        }
    }

    public void Require(long start, double count)
    {
        if (start < 0 || !(count >= 0) || start + count > Length)
        {
            throw Damaged($"it has {Length} bytes, and its header calls for {start + count:0}");
        }
    }

    public InvalidDataException Damaged(FormattableString how) =>
        Problem.In(
            path,
            $"the file is cut off or damaged: {FormattableString.Invariant(how)}. Copy or export it again."
        );

    /// <summary>Closes something when this file is closed.</summary>
    public T Own<T>(T other)
        where T : IDisposable
    {
        _owned.Add(other);
        return other;
    }

    /// <summary>An empty temporary file, for what must be unpacked before it can be read in any order.</summary>
    public BinaryFile NewScratch() => Own(new BinaryFile(InputFile.Scratch(), path));

    /// <summary>Adds all that a decompressor gives to the end of a scratch file, and returns where it starts.</summary>
    public long Append(Stream packed)
    {
        long start = Length;
        byte[] buffer = new byte[1 << 14];
        while (ReadPacked(packed, buffer) is > 0 and int count)
        {
            Write(Length, buffer.AsSpan(0, count));
        }

        return start;
    }

    public void Write(long start, ReadOnlySpan<byte> bytes)
    {
        if (start + bytes.Length > MostUnpackedBytes)
        {
            throw Problem.In(
                path,
                $"it unpacks to over {MostUnpackedBytes >> 30} GiB, which is the limit. Save the signal in smaller files."
            );
        }

        if (stream.Position != start)
        {
            stream.Position = start;
        }

        stream.Write(bytes);
        Length = Math.Max(Length, start + bytes.Length);
        _windowLength = 0;
    }

    public void Dispose()
    {
        _owned.ForEach(other => other.Dispose());
        stream.Dispose();
    }

    private int ReadPacked(Stream packed, byte[] buffer)
    {
        try
        {
            return packed.Read(buffer);
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            throw Damaged($"a compressed part cannot be unpacked");
        }
    }
}

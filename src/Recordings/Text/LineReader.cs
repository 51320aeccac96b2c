using System.Runtime.CompilerServices;

namespace EmgHil.Recordings.Text;

/// <summary>Gives a stream's lines as bytes, whichever way they end, without allocating.</summary>
internal sealed class LineReader(Stream stream, string path)
{
    private const int LongestLineBytes = 1 << 20;
    private byte[] _buffer = new byte[1 << 15];
    private int _start;
    private int _end;
    private bool _drained;

    /// <summary>The number of the line last read, from 1.</summary>
    public long Number { get; private set; }

    /// <summary>Whether the line last read ran into the end of the file, with no line end.</summary>
    public bool IsUnfinished { get; private set; }

    /// <summary>The line is valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryRead(out ArraySegment<byte> line)
    {
        while (true)
        {
            ReadOnlySpan<byte> rest = _buffer.AsSpan(_start, _end - _start);
            int length = rest.IndexOfAny((byte)'\n', (byte)'\r');
            if (length >= 0 && (length + 2 < rest.Length || _drained))
            {
                line = new ArraySegment<byte>(_buffer, _start, length);

                // Python's csv module on Windows ends lines in CR CR LF.
                _start +=
                    length
                    + (
                        rest[length..] is [13, 10, ..] ? 2
                        : rest[length..] is [13, 13, 10, ..] ? 3
                        : 1
                    );
                Number++;
                return true;
            }

            if (_drained)
            {
                // DOS ends a file with 1Ah, and a power cut can leave zeros.
                line = new ArraySegment<byte>(_buffer, _start, rest.TrimEnd("\0\u001A"u8).Length);
                _start = _end;
                IsUnfinished = line.Count > 0;
                Number += IsUnfinished ? 1 : 0;
                return IsUnfinished;
            }

            Refill();
        }
    }

    private void Refill()
    {
        _buffer.AsSpan(_start, _end - _start).CopyTo(_buffer);
        (_start, _end) = (0, _end - _start);
        if (_end == _buffer.Length)
        {
            if (_end >= LongestLineBytes)
            {
                throw Problem.In(
                    Problem.Line(path, Number + 1),
                    $"this line is over 1 MiB long. A table has a row for each sample, and a column for each channel."
                );
            }

            Array.Resize(ref _buffer, _end * 2);
        }

        int count = stream.Read(_buffer, _end, _buffer.Length - _end);
        _end += count;
        _drained = count == 0;
    }
}

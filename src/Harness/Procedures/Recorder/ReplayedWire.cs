using System.Buffers.Binary;
using System.Text;
using System.Text.Json;
using EmgHil.Harness.Input;

namespace EmgHil.Harness.Procedures.Recorder;

/// <summary>Gives a host the reads of the stream in a <see cref="WireLog"/>, one by one, with no waiting. What the host sends goes nowhere.</summary>
internal sealed class ReplayedWire : Wire
{
    private const int LongestLineBytes = 1 << 16;
    private static readonly TimeSpan LongestLog = TimeSpan.FromDays(365);

    private readonly string _path;
    private readonly FileStream _file;
    private readonly byte[] _head = new byte[WireLog.EntryHeadBytes],
        _bytes = new byte[WireLog.LongestEntryBytes];
    private long _offset;
    private Memory<byte> _unread;
    private TimeSpan? _nextReadAt;
    private bool _hasStarted,
        _hasEnded;

    public ReplayedWire(string path)
    {
        _path = path;
        _file = File.Exists(path)
            ? File.OpenRead(path)
            : throw new InputException($"{path}: there is no such file. Name one that record --raw wrote.");
        try
        {
            Header = ReadHeader();
            FindNextRead();
            if (!_hasStarted)
            {
                throw new InputException($"{path}: this wire log ends before its stream begins. Use a whole copy.");
            }
        }
        catch
        {
            _file.Dispose();
            throw;
        }
    }

    public StreamHeader Header { get; }

    /// <summary>Whether reads went past the end of a log that has no proper one.</summary>
    public bool WasCutShort { get; private set; }

    public override int Read(Span<byte> buffer)
    {
        WasCutShort = _nextReadAt is null && !_hasEnded;
        Now = _nextReadAt ?? throw new EndOfStreamException();
        int count = Math.Min(buffer.Length, _unread.Length);
        _unread.Span[..count].CopyTo(buffer);
        if ((_unread = _unread[count..]).IsEmpty)
        {
            FindNextRead();
        }

        return count > 0 ? count : throw new TimeoutException();
    }

    public override void Write(ReadOnlySpan<byte> buffer) { }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            _file.Dispose();
        }

        base.Dispose(disposing);
    }

    private StreamHeader ReadHeader()
    {
        string first = ReadLine();
        if (
            !first.StartsWith(WireLog.Signature, StringComparison.Ordinal)
            || !int.TryParse(first[WireLog.Signature.Length..], out int version)
        )
        {
            throw new InputException($"{_path}: this is not a wire log. Name a file that record --raw wrote.");
        }

        if (version > WireLog.Version)
        {
            throw new InputException(
                $"{_path}: this wire log is of version {version}, and this emghil reads up to {WireLog.Version}. Update emghil."
            );
        }

        long start = _offset;
        try
        {
            return JsonSerializer.Deserialize<StreamHeader>(ReadLine(), WireLog.Json) is { IsPossible: true } header
                ? header
                : throw Damaged(start);
        }
        catch (JsonException)
        {
            throw Damaged(start);
        }
    }

    private string ReadLine()
    {
        List<byte> line = [];
        while (line.Count < LongestLineBytes && _file.ReadByte() is >= 0 and not '\n' and int next)
        {
            line.Add((byte)next);
        }

        _offset += line.Count + 1;
        return Encoding.UTF8.GetString([.. line]);
    }

    // An entry that is cut short is the end, as a kill leaves it.
    private void FindNextRead()
    {
        for (_nextReadAt = null; _nextReadAt is null && TryFill(_head); )
        {
            var kind = (WireEntry)_head[0];
            var time = new TimeSpan(BinaryPrimitives.ReadInt64LittleEndian(_head.AsSpan(WireLog.TimeAt)));
            int length = BinaryPrimitives.ReadInt32LittleEndian(_head.AsSpan(WireLog.LengthAt));
            if (
                !Enum.IsDefined(kind)
                || time < Now
                || time > LongestLog
                || length is < 0 or > WireLog.LongestEntryBytes
            )
            {
                throw Damaged(_offset);
            }

            _unread = _bytes.AsMemory(0, length);
            _nextReadAt = TryFill(_unread.Span) && _hasStarted && kind == WireEntry.Received ? time : null;
            _hasStarted = _hasStarted || kind == WireEntry.Start;
            _hasEnded = kind == WireEntry.End;
            Now = kind == WireEntry.Start ? time : Now;
            _offset = _offset + _head.Length + length;
        }
    }

    private bool TryFill(Span<byte> bytes) =>
        _file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) == bytes.Length;

    private InputException Damaged(long offset) =>
        new(
            $"{_path}: this wire log is damaged at byte {offset}. It is binary, so do not let an editor or git change its line ends. Use an unchanged copy."
        );
}

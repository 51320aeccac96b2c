using System.Diagnostics;
using System.IO.MemoryMappedFiles;

namespace EmgHil.FirmwareHost.Running;

/// <summary>
/// Shared memory beside the pipe to the firmware, which spares both processes the cost of being woken while each has a
/// core. It changes only how fast messages cross. firmware/shim/runtime/mailbox.cpp is the other end, and has the layout.
/// </summary>
internal sealed unsafe class Mailboxes : IDisposable
{
    public const int MostBytes = 8192;
    private const int BoxBytes = MostBytes + 128;
    private const int MostSkips = 1023;
    private const long Closed = 0;
    private const long Full = -1;
    private static readonly long WatchTicks = Stopwatch.Frequency / 20_000;

    private readonly MemoryMappedFile _file;
    private readonly MemoryMappedViewAccessor _view;
    private readonly Box _out;
    private readonly Box _in;
    private long _readFromPipe;
    private int _waitsToSkip;
    private int _skipsAfterMiss;

    private Mailboxes(string path)
    {
        Path = path;
        var options = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.ReadWrite,
            Options = FileOptions.DeleteOnClose,
        };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        var stream = new FileStream(path, options);
        stream.Write(new byte[2 * BoxBytes]);
        _file = MemoryMappedFile.CreateFromFile(
            stream,
            mapName: null,
            capacity: 0,
            MemoryMappedFileAccess.ReadWrite,
            HandleInheritability.None,
            leaveOpen: false
        );
        _view = _file.CreateViewAccessor();
        byte* start = (byte*)_view.SafeMemoryMappedViewHandle.DangerousGetHandle();
        _out = new Box(start);
        _in = new Box(start + BoxBytes);
    }

    public string Path { get; }

    /// <summary>Null where no file can be made. The pipe alone then serves.</summary>
    public static Mailboxes? TryCreate()
    {
        try
        {
            return new(System.IO.Path.Combine(System.IO.Path.GetTempPath(), $"emghil-{Guid.NewGuid():N}.mail"));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <summary>False if the bytes must go through the pipe.</summary>
    public bool TrySend(ReadOnlySpan<byte> bytes)
    {
        ObjectDisposedException.ThrowIf(_view.SafeMemoryMappedViewHandle.IsClosed, this);
        long open = _out.Piped + 1;
        if (bytes.Length <= MostBytes && Volatile.Read(ref _out.State) == open)
        {
            bytes.CopyTo(_out.Bytes);
            _out.Length = bytes.Length;
            if (Interlocked.CompareExchange(ref _out.State, Full, open) == open)
            {
                return true;
            }
        }

        Volatile.Write(ref _out.Piped, _out.Piped + bytes.Length);
        return false;
    }

    /// <summary>Needs room for <see cref="MostBytes"/>. Returns 0 if the next bytes must be read from the pipe.</summary>
    public int Await(Span<byte> room)
    {
        ObjectDisposedException.ThrowIf(_view.SafeMemoryMappedViewHandle.IsClosed, this);
        if (IsPipeAhead())
        {
            return 0;
        }

        if (_waitsToSkip > 0)
        {
            _waitsToSkip--;
            return 0;
        }

        long open = _readFromPipe + 1;
        Interlocked.Exchange(ref _in.State, open);
        if (Watch(open))
        {
            _skipsAfterMiss /= 2;
        }
        else
        {
            _waitsToSkip = _skipsAfterMiss;
            _skipsAfterMiss = Math.Min((2 * _skipsAfterMiss) + 1, MostSkips);
        }

        if (Interlocked.CompareExchange(ref _in.State, Closed, open) == open)
        {
            return 0;
        }

        // A stray pointer in the firmware can write anything here.
        int length = (int)Math.Clamp(_in.Length, 0, MostBytes);
        _in.Bytes[..length].CopyTo(room);
        return length;
    }

    public void NoteReadFromPipe(int length) => _readFromPipe += length;

    public void Dispose()
    {
        _view.Dispose();
        _file.Dispose();
    }

    private bool IsPipeAhead() => Volatile.Read(ref _in.Piped) != _readFromPipe;

    private bool Watch(long open)
    {
        long deadline = Stopwatch.GetTimestamp() + WatchTicks;
        while (Volatile.Read(ref _in.State) == open && !IsPipeAhead())
        {
            if (Stopwatch.GetTimestamp() > deadline)
            {
                return false;
            }
        }

        return true;
    }

    private readonly struct Box(byte* start)
    {
        public ref long State => ref *(long*)start;

        public ref long Length => ref *(long*)(start + 8);

        public Span<byte> Bytes => new(start + 16, MostBytes);

        public ref long Piped => ref *(long*)(start + MostBytes + 64);
    }
}

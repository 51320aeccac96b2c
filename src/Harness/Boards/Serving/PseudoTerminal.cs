using System.Runtime.InteropServices;
using EmgHil.BoardLink;
using EmgHil.Harness.Boards.Link;

namespace EmgHil.Harness.Boards.Serving;

/// <summary>The board's end of a serial port that has no hardware, on Linux and macOS. Hosts may open and close <see cref="PortName"/> as they like.</summary>
internal sealed class PseudoTerminal : LinkStream
{
    private const int ReadWrite = 2;
    private const short Readable = 1,
        Writable = 4;

    /// <summary>O_NOCTTY, O_NONBLOCK and O_CLOEXEC.</summary>
    private static readonly int OpenFlags =
        ReadWrite | (OperatingSystem.IsMacOS() ? 0x20000 | 0x4 | 0x1000000 : 0x100 | 0x800 | 0x80000);

    /// <summary>ptsname returns a buffer that all threads share.</summary>
    private static readonly Lock Naming = new();

    private readonly int _master,
        _slave;
    private volatile bool _isDisposed;

    public PseudoTerminal()
    {
        _master = IsSupported
            ? Check(posix_openpt(OpenFlags))
            : throw new BoardException("this system has no pseudo-terminals. Use TCP.");
        Check(grantpt(_master));
        Check(unlockpt(_master));
        lock (Naming)
        {
            PortName = Marshal.PtrToStringUTF8(ptsname(_master))!;
        }

        // Held open, since the master would otherwise report a hang-up whenever no host is there.
        _slave = Check(open(System.Text.Encoding.UTF8.GetBytes(PortName + '\0'), OpenFlags));

        // Raw from the start, or the terminal echoes the board's bytes back to it. The layout of termios differs between systems, and does not matter here.
        byte[] termios = new byte[256];
        Check(tcgetattr(_slave, termios));
        cfmakeraw(termios);
        Check(tcsetattr(_slave, 0, termios));
    }

    public static bool IsSupported => OperatingSystem.IsLinux() || OperatingSystem.IsMacOS();

    /// <summary>What a host opens, such as /dev/pts/3.</summary>
    public string PortName { get; }

    /// <summary>Takes what has arrived, which may be nothing, without waiting.</summary>
    public int ReadSome(Span<byte> buffer) =>
        Transferred(read(Master, ref MemoryMarshal.GetReference(buffer), buffer.Length));

    /// <summary>Sends as much as the system's buffer takes, without waiting.</summary>
    public int WriteSome(ReadOnlySpan<byte> buffer) =>
        Transferred(write(Master, ref MemoryMarshal.GetReference(buffer), buffer.Length));

    /// <summary>On Linux, drops what a host left unread, and the exclusive lock of one that was killed.</summary>
    public void ForgetHost()
    {
        const int UnreadInput = 0,
            EndExclusiveUse = 0x540D;
        Check(tcflush(_slave, UnreadInput));
        Check(ioctl(_slave, EndExclusiveUse));
    }

    public override int Read(Span<byte> buffer)
    {
        long begun = Environment.TickCount64;
        int count;
        while ((count = ReadSome(buffer)) == 0 && !buffer.IsEmpty)
        {
            Await(Readable, begun, ReadTimeout);
        }

        return count;
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        for (long begun = Environment.TickCount64; !(buffer = buffer[WriteSome(buffer)..]).IsEmpty; )
        {
            Await(Writable, begun, WriteTimeout);
        }
    }

    protected override void Dispose(bool disposing)
    {
        if (!_isDisposed)
        {
            _isDisposed = true;
            _ = close(_slave);
            _ = close(_master);
        }

        base.Dispose(disposing);
    }

    private int Master => _isDisposed ? throw new ObjectDisposedException(PortName) : _master;

    // In short turns, so that a thread which waits for ever notices when the terminal is disposed of.
    private void Await(short readiness, long begun, int timeoutMs)
    {
        long left = timeoutMs < 0 ? long.MaxValue : begun + timeoutMs - Environment.TickCount64;
        var request = new PollRequest(Master, readiness, 0);
        _ = left > 0 ? poll(ref request, 1, (int)Math.Min(left, 100)) : throw new TimeoutException();
    }

    private static int Transferred(nint result)
    {
        const int Interrupted = 4;
        int wouldBlock = OperatingSystem.IsMacOS() ? 35 : 11,
            error = Marshal.GetLastPInvokeError();
        return result < 0 && (error == wouldBlock || error == Interrupted) ? 0 : Check((int)result);
    }

    private static int Check(int result) =>
        result >= 0
            ? result
            : throw new BoardException(
                $"the pseudo-terminal failed: {Marshal.GetLastPInvokeErrorMessage()}. Use TCP in its place."
            );

    [DllImport("libc", SetLastError = true)]
    private static extern int posix_openpt(int flags);

    [DllImport("libc", SetLastError = true)]
    private static extern int grantpt(int file);

    [DllImport("libc", SetLastError = true)]
    private static extern int unlockpt(int file);

    [DllImport("libc")]
    private static extern nint ptsname(int file);

    [DllImport("libc", SetLastError = true)]
    private static extern int open(byte[] path, int flags);

    [DllImport("libc")]
    private static extern int close(int file);

    [DllImport("libc", SetLastError = true)]
    private static extern int tcgetattr(int file, [Out] byte[] termios);

    [DllImport("libc", SetLastError = true)]
    private static extern int tcsetattr(int file, int when, byte[] termios);

    [DllImport("libc", SetLastError = true)]
    private static extern int tcflush(int file, int queue);

    [DllImport("libc", SetLastError = true)]
    private static extern int ioctl(int file, nuint request);

    [DllImport("libc")]
    private static extern void cfmakeraw([In, Out] byte[] termios);

    [DllImport("libc", SetLastError = true)]
    private static extern nint read(int file, ref byte buffer, nint count);

    [DllImport("libc", SetLastError = true)]
    private static extern nint write(int file, ref byte buffer, nint count);

    [DllImport("libc")]
    private static extern int poll(ref PollRequest request, nuint count, int timeoutMs);

    private record struct PollRequest(int File, short Events, short ReturnedEvents);
}

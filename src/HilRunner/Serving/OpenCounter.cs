using System.Runtime.InteropServices;
using System.Text;

namespace EmgHil.HilRunner.Serving;

/// <summary>Counts, with Linux's inotify, the programs that have a file open.</summary>
internal sealed class OpenCounter : IDisposable
{
    private const int NonBlockingAndCloseOnExec = 0x800 | 0x80000, Closed = 0x08 | 0x10, Opened = 0x20;

    // An event on a single file carries no name: watch, mask, cookie and a length of 0.
    private readonly int[] _event = new int[4];
    private readonly int _inotify;

    private OpenCounter(int inotify) => _inotify = inotify;

    public int Count { get; private set; }

    /// <summary>Null where the system cannot tell.</summary>
    public static OpenCounter? Watch(string path)
    {
        if (!OperatingSystem.IsLinux() || inotify_init1(NonBlockingAndCloseOnExec) is not (>= 0 and int inotify))
        {
            return null;
        }

        var counter = new OpenCounter(inotify);
        if (inotify_add_watch(inotify, Encoding.UTF8.GetBytes(path + '\0'), Opened | Closed) >= 0)
        {
            return counter;
        }

        counter.Dispose();
        return null;
    }

    /// <summary>Brings <see cref="Count"/> up to date, and tells whether it fell to 0 meanwhile.</summary>
    public bool Update()
    {
        bool wasLeft = false;
        while (read(_inotify, _event, sizeof(int) * _event.Length) > 0)
        {
            Count = Math.Max(0, Count + ((_event[1] & Opened) != 0 ? 1 : -1));
            wasLeft |= Count == 0;
        }

        return wasLeft;
    }

    public void Dispose() => _ = close(_inotify);

    [DllImport("libc")]
    private static extern int inotify_init1(int flags);

    [DllImport("libc")]
    private static extern int inotify_add_watch(int inotify, byte[] path, int mask);

    [DllImport("libc")]
    private static extern nint read(int file, [Out] int[] buffer, nint count);

    [DllImport("libc")]
    private static extern int close(int file);
}

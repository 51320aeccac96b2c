using System.Runtime.InteropServices;
using System.Text;

namespace EmgHil.Harness.Boards.Serving;

/// <summary>Counts, with Linux's inotify, the programs that have a file open.</summary>
internal sealed class OpenCounter : IDisposable
{
    private const int NonBlockingAndCloseOnExec = 0x800 | 0x80000,
        Closed = 0x08 | 0x10,
        Opened = 0x20;

    /// <summary>Watch, mask, cookie, and the length of the name that follows.</summary>
    private const int HeadWords = 4;

    private readonly int[] _events = new int[1024];
    private readonly int _inotify,
        _watch;

    private OpenCounter(int inotify, string path)
    {
        // Two like events in a row are merged into one. Those of the folder come between the file's own, and keep them apart.
        int Watch(string watched) =>
            inotify_add_watch(inotify, Encoding.UTF8.GetBytes(watched + '\0'), Opened | Closed);
        _inotify = inotify;
        _watch = Watch(Path.GetDirectoryName(path)!) < 0 ? -1 : Watch(path);
    }

    public int Count { get; private set; }

    /// <summary>Null where the system cannot tell.</summary>
    public static OpenCounter? Watch(string path)
    {
        if (!OperatingSystem.IsLinux() || inotify_init1(NonBlockingAndCloseOnExec) is not (>= 0 and int inotify))
        {
            return null;
        }

        var counter = new OpenCounter(inotify, path);
        if (counter._watch >= 0)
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
        while (read(_inotify, _events, sizeof(int) * _events.Length) is > 0 and nint bytes)
        {
            for (int at = 0; at < bytes / sizeof(int); at += HeadWords + (_events[at + HeadWords - 1] / sizeof(int)))
            {
                if (_events[at] == _watch)
                {
                    Count = Math.Max(0, Count + ((_events[at + 1] & Opened) != 0 ? 1 : -1));
                    wasLeft |= Count == 0;
                }
            }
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

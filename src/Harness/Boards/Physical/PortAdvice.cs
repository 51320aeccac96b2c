namespace EmgHil.Harness.Boards.Physical;

/// <summary>Says why a serial port would not open, and what to do.</summary>
internal static class PortAdvice
{
    // These have the same numbers on Linux and macOS.
    private const int NotPermitted = 1,
        NoSuchFile = 2,
        NoSuchAddress = 6,
        AccessDenied = 13,
        Busy = 16,
        NoSuchDevice = 19,
        IsAFolder = 21,
        NotATerminal = 25;

    public static string For(string name, int baud, Exception error, bool onWindows)
    {
        // On Unix, SerialPort calls every failure to open a denial of access, and keeps errno in the exception inside.
        int errno = (error.InnerException ?? error).HResult;
        return (error, errno) switch
        {
            (UnauthorizedAccessException, _) when onWindows => IsBusy(name, "Task Manager"),
            (FileNotFoundException or ArgumentException and not ArgumentOutOfRangeException, _) when onWindows =>
                IsMissing(name),
            (_, NoSuchFile or NoSuchAddress or NoSuchDevice) => IsMissing(name),
            (_, Busy) => IsBusy(name, $"lsof {name}"),
            (_, AccessDenied or NotPermitted) =>
                $"you have no permission to open {name}. Join the group that owns it (ls -l {name}), on most Linux systems with: sudo usermod -aG dialout $USER. Then log in again.",
            (_, NotATerminal or IsAFolder) => $"{name} is not a serial port. See emghil ports for those that are.",
            _ =>
                $"{name} cannot be opened at {baud} baud ({error.Message.TrimEnd('.')}). Check that the adapter has that rate, or unplug it and plug it in again.",
        };
    }

    private static string IsMissing(string name) =>
        $"there is no port {name}. Check the board's cable and power, and see emghil ports for the ports that exist.";

    private static string IsBusy(string name, string finder) =>
        $"{name} is busy: another program has it open. Close that program, which is often a serial monitor or an IDE ({finder} shows it).";
}

using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;
using EmgHil.Harness.Boards.Serving;
using EmgHil.Harness.Input;

namespace EmgHil.HilRunner.Commands;

/// <summary>The user's program under <c>serve -- COMMAND</c>. It shares our terminal, and does not outlive us.</summary>
internal static class HostCommand
{
    public const string PortVariable = "EMGHIL_PORT";

    private const int Terminate = 15;
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(3);

    /// <returns>Its exit code.</returns>
    public static int Run(string[] command, RealTimeBoard board, StopSignal stop)
    {
        using Process process = Start(command, board.Port.Name.Text);
        Task.WaitAny(process.WaitForExitAsync(stop.Token), board.Running);

        // After Ctrl+C, or when its port has gone, it has a reason of its own to end.
        bool hasEnded = process.WaitForExit(stop.WasInterrupted || board.Running.IsCompleted ? Grace : TimeSpan.Zero);
        if (
            !hasEnded
            && (OperatingSystem.IsWindows() || kill(process.Id, Terminate) != 0 || !process.WaitForExit(Grace))
        )
        {
            process.Kill(entireProcessTree: true);
        }

        process.WaitForExit();
        return process.ExitCode;
    }

    private static Process Start(string[] command, string port)
    {
        try
        {
            return Process.Start(
                new ProcessStartInfo(command[0], command[1..]) { Environment = { [PortVariable] = port } }
            )!;
        }
        catch (Win32Exception error)
        {
            throw new InputException(
                $"'{command[0]}' cannot be run ({Marshal.GetPInvokeErrorMessage(error.NativeErrorCode)}). After --, give a program and then its arguments, each as a word of its own."
            );
        }
    }

    [DllImport("libc")]
    private static extern int kill(int process, int signal);
}

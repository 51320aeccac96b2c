using System.Runtime.InteropServices;
using EmgHil.Recordings;

namespace EmgHil.HilRunner.Commands;

/// <summary>While it exists, Ctrl+C, SIGTERM and a closed terminal ask the command to finish. A second signal ends the process as usual.</summary>
internal sealed class StopSignal : IDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private readonly PosixSignalRegistration[] _registrations;

    public StopSignal() => _registrations = Register(OnSignal);

    public CancellationToken Token => _stop.Token;

    /// <summary>Whether it was Ctrl+C, which a terminal sends to child processes too.</summary>
    public bool WasInterrupted { get; private set; }

    /// <summary>For the life of the process: a signal that no command takes up first removes half-written files.</summary>
    public static PosixSignalRegistration[] RemoveDraftsOnExit() =>
        Register(context =>
        {
            // The latest handler runs first, so this one sees whether the process is to go on.
            if (!context.Cancel)
            {
                OutputFile.DiscardAllDrafts();
            }
        });

    public void Dispose()
    {
        Array.ForEach(_registrations, registration => registration.Dispose());
        _stop.Dispose();
    }

    private static PosixSignalRegistration[] Register(Action<PosixSignalContext> handler) =>
        [
            PosixSignalRegistration.Create(PosixSignal.SIGINT, handler),
            PosixSignalRegistration.Create(PosixSignal.SIGTERM, handler),
            PosixSignalRegistration.Create(PosixSignal.SIGHUP, handler),
        ];

    private void OnSignal(PosixSignalContext context)
    {
        context.Cancel = !_stop.IsCancellationRequested;
        WasInterrupted = context.Signal == PosixSignal.SIGINT;
        _stop.Cancel();
    }
}

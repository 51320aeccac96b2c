using System.Runtime.InteropServices;

namespace EmgHil.HilRunner.Commands;

/// <summary>While it exists, Ctrl+C and SIGTERM ask the command to finish. A second signal ends the process as usual.</summary>
internal sealed class StopSignal : IDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private readonly PosixSignalRegistration[] _registrations;

    public StopSignal() =>
        _registrations = [
            PosixSignalRegistration.Create(PosixSignal.SIGINT, OnSignal),
            PosixSignalRegistration.Create(PosixSignal.SIGTERM, OnSignal),
        ];

    public CancellationToken Token => _stop.Token;

    /// <summary>Whether it was Ctrl+C, which a terminal sends to child processes too.</summary>
    public bool WasInterrupted { get; private set; }

    public void Dispose()
    {
        Array.ForEach(_registrations, registration => registration.Dispose());
        _stop.Dispose();
    }

    private void OnSignal(PosixSignalContext context)
    {
        context.Cancel = !_stop.IsCancellationRequested;
        WasInterrupted = context.Signal == PosixSignal.SIGINT;
        _stop.Cancel();
    }
}

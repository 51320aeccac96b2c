namespace EmgHil.IntegrationTests.HilRunner.Physical;

/// <summary>Does a simulated device's work, about once a millisecond, on a thread of its own.</summary>
internal sealed class Pump : IDisposable
{
    private readonly Task _running;
    private volatile bool _isStopping;

    public Pump(Action turn) =>
        _running = Task.Factory.StartNew(
            () =>
            {
                for (; !_isStopping; Thread.Sleep(1))
                {
                    turn();
                }
            },
            TaskCreationOptions.LongRunning
        );

    public void Dispose()
    {
        _isStopping = true;
        _running.GetAwaiter().GetResult();
    }
}

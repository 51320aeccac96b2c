namespace EmgHil.BoardLink.Driver;

/// <summary>The board's end of a protocol, on a driver. It does nothing by itself: call <see cref="Run"/>.</summary>
public abstract class BoardServer
{
    private static readonly TimeSpan Breath = TimeSpan.FromMilliseconds(2);

    private protected BoardServer(Ads1298Driver driver) => Driver = driver;

    /// <summary>Raised just before the chips are told to start converting.</summary>
    internal event Action? Starting;

    /// <summary>Takes each packet or reply, whole.</summary>
    internal Action<ReadOnlySpan<byte>> Send { get; set; } = _ => { };

    /// <summary>When <see cref="ServeTimers"/> next has something to do, on the driver's clock.</summary>
    internal abstract TimeSpan NextTimer { get; }

    private protected Ads1298Driver Driver { get; }

    private protected TimeSpan Now => Driver.Clock.Now;

    /// <summary>Powers the chips up and serves a host, until <paramref name="stop"/> is cancelled or the stream ends.</summary>
    /// <param name="host">A serial port's or socket's stream.</param>
    /// <param name="stop">Ends the service.</param>
    public void Run(Stream host, CancellationToken stop)
    {
        ArgumentNullException.ThrowIfNull(host);
        Send = host.Write;
        Boot();
        try
        {
            Serve(host, stop);
        }
        finally
        {
            Driver.Stop();
        }
    }

    /// <summary>What the board does when power comes, or when its processor restarts.</summary>
    internal abstract void Boot();

    internal abstract void Receive(ReadOnlySpan<byte> bytes);

    /// <summary>Reads the conversion that DRDY has announced.</summary>
    internal abstract void ServeConversion();

    internal abstract void ServeTimers();

    private protected void StartConversions()
    {
        Starting?.Invoke();
        Driver.Start();
    }

    private void Serve(Stream host, CancellationToken stop)
    {
        byte[] received = new byte[256];
        Task<int> reading = host.ReadAsync(received, stop).AsTask();
        while (!stop.IsCancellationRequested)
        {
            if (reading.IsCompletedSuccessfully || reading.IsFaulted)
            {
                int count = reading.GetAwaiter().GetResult();
                if (count == 0)
                {
                    break;
                }

                Receive(received.AsSpan(0, count));
                reading = host.ReadAsync(received, stop).AsTask();
            }

            if (!Driver.IsStreaming)
            {
                Driver.Clock.Delay(Breath);
            }
            else if (Driver.WaitForFrame(Breath))
            {
                ServeConversion();
            }

            ServeTimers();
        }
    }
}

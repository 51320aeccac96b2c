namespace EmgHil.Harness.Boards.Link;

/// <summary>A port that may vanish and come back. While it is gone, reads time out and writes are lost, and it is opened again when it can be.</summary>
/// <param name="open">Opens the port. If the first opening fails, so does the constructor.</param>
/// <param name="wait">Lets real or virtual time pass.</param>
internal sealed class ReconnectingStream(Func<Stream> open, Action<TimeSpan> wait) : LinkStream
{
    private const int RetryIntervalMs = 20;
    private Stream? _port = open();

    public int Reconnections { get; private set; }

    /// <summary>Why the port is gone, while it is.</summary>
    public Exception? Failure { get; private set; }

    public override int Read(Span<byte> buffer)
    {
        try
        {
            if (PortIfPresent() is { } port)
            {
                port.ReadTimeout = ReadTimeout;
                int count = port.Read(buffer);
                return count > 0 || buffer.IsEmpty
                    ? count
                    : throw new EndOfStreamException("The other end closed the port.");
            }
        }
        catch (Exception error) when (MeansGone(error))
        {
            Lose(error);
        }

        wait(TimeSpan.FromMilliseconds(Math.Clamp(ReadTimeout, 1, RetryIntervalMs)));
        throw new TimeoutException();
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        try
        {
            PortIfPresent()?.Write(buffer);
        }
        catch (Exception error) when (MeansGone(error))
        {
            Lose(error);
        }
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            Lose(null);
        }

        base.Dispose(disposing);
    }

    // SerialPort reports a device that has gone with any of these, by platform.
    private static bool MeansGone(Exception error) =>
        error is IOException or UnauthorizedAccessException or ObjectDisposedException or OperationCanceledException;

    private Stream? PortIfPresent()
    {
        if (_port is null)
        {
            _port = open();
            Failure = null;
            Reconnections++;
        }

        return _port;
    }

    private void Lose(Exception? cause)
    {
        Failure = cause;
        try
        {
            _port?.Dispose();
        }
        catch (Exception error) when (MeansGone(error))
        {
            // Closing a device that has gone fails too.
        }

        _port = null;
    }
}

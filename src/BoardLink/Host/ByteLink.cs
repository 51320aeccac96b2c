using System.Net.Sockets;

namespace EmgHil.BoardLink.Host;

/// <summary>Decodes one packet, line or run of noise from the start of <paramref name="bytes"/>. Returns its length, or 0 if it needs more.</summary>
internal delegate int Decoder(ReadOnlySpan<byte> bytes, bool lineIsSilent);

/// <summary>A stream with a receive buffer and deadlines. All waiting is done in reads, so it runs in virtual time too.</summary>
internal sealed class ByteLink(Stream stream, TimeProvider time, Decoder decode)
{
    private static readonly TimeSpan Silence = TimeSpan.FromMilliseconds(50);

    private readonly byte[] _buffer = new byte[1 << 16];
    private readonly long _origin = time.GetTimestamp();
    private int _start,
        _end,
        _timeoutMs;
    private bool _isSilent;

    public int LongestRead { get; init; } = int.MaxValue;

    public TimeSpan Now => time.GetElapsedTime(_origin);

    public TimeSpan LastByteAt { get; private set; }

    public long BytesReceived { get; private set; }

    public void Send(ReadOnlySpan<byte> bytes)
    {
        try
        {
            stream.Write(bytes);
        }
        catch (Exception error) when (IsFailure(error) || error is TimeoutException)
        {
            throw new LinkLostException(error);
        }
    }

    /// <summary>Receives and decodes until <paramref name="done"/> holds, and no further.</summary>
    public bool WaitUntil(Func<bool> done, TimeSpan timeout)
    {
        TimeSpan end = Now + timeout;
        for (bool timeIsUp = false; ; timeIsUp = Now >= end)
        {
            while (!done() && DecodeOne()) { }

            if (done() || timeIsUp)
            {
                return done();
            }

            Fill(end - Now);
        }
    }

    public void Pause(TimeSpan duration) => WaitUntil(() => false, duration);

    /// <summary>Receives and decodes until nothing has come for <paramref name="quiet"/>.</summary>
    public bool WaitForQuiet(TimeSpan quiet, TimeSpan timeout)
    {
        TimeSpan end = Now + timeout;
        long before;
        do
        {
            before = BytesReceived;
            Pause(quiet);
        } while (BytesReceived != before && Now < end);
        return BytesReceived == before;
    }

    /// <summary>Decodes all that has been received.</summary>
    public void DecodeAll()
    {
        while (DecodeOne()) { }
    }

    public void DiscardUndecoded() => _start = _end;

    private bool DecodeOne()
    {
        int length = _start < _end ? decode(_buffer.AsSpan(_start.._end), _isSilent) : 0;
        _start += length;
        return length > 0;
    }

    private void Fill(TimeSpan timeout)
    {
        _buffer.AsSpan(_start.._end).CopyTo(_buffer);
        (_start, _end) = (0, _end - _start);
        int count = Read((int)Math.Clamp(Math.Ceiling(timeout.TotalMilliseconds), 1, Silence.TotalMilliseconds));
        if (count > 0)
        {
            _end = _end + count;
            BytesReceived = BytesReceived + count;
            LastByteAt = Now;
        }

        _isSilent = count == 0 && Now - LastByteAt >= Silence;
    }

    private int Read(int timeoutMs)
    {
        int count;
        try
        {
            if (timeoutMs != _timeoutMs && stream.CanTimeout)
            {
                stream.ReadTimeout = _timeoutMs = timeoutMs;
            }

            count = stream.Read(_buffer, _end, Math.Min(LongestRead, _buffer.Length - _end));
        }
        catch (Exception error)
            when (error is TimeoutException
                || error.InnerException is SocketException { SocketErrorCode: SocketError.TimedOut }
            )
        {
            return 0;
        }
        catch (Exception error) when (IsFailure(error))
        {
            throw new LinkLostException(error);
        }

        return count > 0 ? count : throw new LinkLostException();
    }

    // A serial port that has been unplugged throws any of these, depending on the system.
    private static bool IsFailure(Exception error) =>
        error
            is (IOException and not BoardException)
                or ObjectDisposedException
                or UnauthorizedAccessException
                or OperationCanceledException;
}

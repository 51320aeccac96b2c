using System.Diagnostics;
using EmgHil.Harness.Boards.Link;

namespace EmgHil.Harness.Boards.Physical;

/// <summary>
/// A device that a thread of its own keeps drained. The system holds as little as 4 kB, which is 4 ms of a fast board,
/// and SerialPort can lose the bytes of a read that times out. Nothing here waits for ever.
/// </summary>
internal sealed class BufferedPort : LinkStream
{
    /// <summary>Nine seconds of 8 channels at 32,000 SPS. Past this the board's frames are lost, and counted as such.</summary>
    private const int CapacityBytes = 8 << 20;

    private const int LongestReadMs = 10_000;
    private static readonly TimeSpan LongestClose = TimeSpan.FromSeconds(1);

    private readonly Stream _device;
    private readonly IDisposable _owner;
    private readonly byte[] _ring = GC.AllocateUninitializedArray<byte>(CapacityBytes);
    private int _head;
    private int _count;
    private Exception? _failure;

    /// <param name="device">Its reads block until there are bytes; its writes time out.</param>
    /// <param name="owner">Closes the device, and so ends a read.</param>
    public BufferedPort(Stream device, IDisposable owner)
    {
        _device = device;
        _owner = owner;
        new Thread(Drain) { IsBackground = true, Name = "port reader" }.Start();
    }

    public override int Read(Span<byte> buffer)
    {
        long begun = Stopwatch.GetTimestamp();
        lock (_ring)
        {
            while (_count == 0 && !buffer.IsEmpty)
            {
                if (_failure is not null)
                {
                    throw Gone(_failure);
                }

                double leftMs =
                    (ReadTimeout < 0 ? LongestReadMs : ReadTimeout) - Stopwatch.GetElapsedTime(begun).TotalMilliseconds;
                if (leftMs <= 0)
                {
                    throw new TimeoutException();
                }

                Monitor.Wait(_ring, (int)Math.Ceiling(leftMs));
            }

            int length = Math.Min(buffer.Length, Math.Min(_count, CapacityBytes - _head));
            _ring.AsSpan(_head, length).CopyTo(buffer);
            _head = (_head + length) % CapacityBytes;
            _count = _count - length;
            Monitor.PulseAll(_ring);
            return length;
        }
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        try
        {
            _device.Write(buffer.ToArray(), 0, buffer.Length);
        }
        catch (TimeoutException error)
        {
            throw new IOException("The board takes no more bytes.", error);
        }
        catch (Exception error) when (error is not IOException)
        {
            throw Gone(error);
        }
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            Fail(new IOException("The port is closed."));

            // Closing waits for the output to drain, which it never does if the board has hung. It fails if the device has gone.
            Task.WaitAny([Task.Factory.StartNew(_owner.Dispose, TaskCreationOptions.LongRunning)], LongestClose);
        }

        base.Dispose(disposing);
    }

    private static IOException Gone(Exception cause) => new(cause.Message, cause);

    private void Drain()
    {
        try
        {
            while (AwaitRoom() is (int tail, > 0 and int room))
            {
                int count = _device.Read(_ring, tail, room);
                lock (_ring)
                {
                    _count += count > 0 ? count : throw new EndOfStreamException("The other end closed the port.");
                    Monitor.PulseAll(_ring);
                }
            }
        }
        catch (Exception error)
        {
            // What a device throws when it goes depends on the system and the driver. The reader is told of any of it.
            Fail(error);
        }
    }

    private (int Tail, int Room) AwaitRoom()
    {
        lock (_ring)
        {
            while (_count == CapacityBytes && _failure is null)
            {
                Monitor.Wait(_ring);
            }

            int tail = (_head + _count) % CapacityBytes;
            return (
                tail,
                _failure is null ? Math.Min(1 << 16, Math.Min(CapacityBytes - _count, CapacityBytes - tail)) : 0
            );
        }
    }

    private void Fail(Exception cause)
    {
        lock (_ring)
        {
            _failure ??= cause;
            Monitor.PulseAll(_ring);
        }
    }
}

using System.IO.Ports;
using System.Net.Sockets;
using EmgHil.BoardLink;
using EmgHil.Harness.Scenarios;

namespace EmgHil.Harness.Boards.Physical;

/// <summary>Opens a serial port, or <c>tcp://HOST:PORT</c>. Any failure is a <see cref="BoardException"/> that gives the fix.</summary>
internal static class PortOpener
{
    private const int WriteTimeoutMs = 2000;
    private const int DriverBufferBytes = 1 << 20;
    private static readonly TimeSpan LongestOpen = TimeSpan.FromSeconds(8);

    public static Stream Open(PortName name, int baud)
    {
        // A Bluetooth port or an absent host can keep its caller waiting for minutes.
        Task<BufferedPort> opening = Task.Factory.StartNew(
            () =>
                name.Tcp is { } address
                    ? OpenTcp(address)
                    : OpenSerial(name.Text, BaudToAskFor(name.Text, baud, OperatingSystem.IsMacOS())),
            TaskCreationOptions.LongRunning
        );
        if (Task.WaitAny([opening], LongestOpen) < 0)
        {
            opening.ContinueWith(late => late.Result.Dispose(), TaskContinuationOptions.OnlyOnRanToCompletion);
            throw new BoardException(
                $"{name} did not open within {LongestOpen.TotalSeconds} s. Check the name, and that the device is switched on and within reach."
            );
        }

        return opening.GetAwaiter().GetResult();
    }

    /// <summary>macOS refuses rates above 230,400 baud on a pseudo-terminal, where the rate has no effect anyway.</summary>
    public static int BaudToAskFor(string name, int baud, bool isMacOS) =>
        isMacOS && name.StartsWith("/dev/ttys", StringComparison.Ordinal) ? Math.Min(baud, 230_400) : baud;

    private static BufferedPort OpenTcp(Uri address)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true, SendTimeout = WriteTimeoutMs };
        try
        {
            socket.Connect(address.IdnHost, address.Port);
            return new BufferedPort(new NetworkStream(socket), socket);
        }
        catch (SocketException error)
        {
            socket.Dispose();
            throw new BoardException(
                error.SocketErrorCode == SocketError.ConnectionRefused
                    ? $"nothing listens at {address.OriginalString}. Start the server or the instrument, and check the port's number."
                    : $"{address.OriginalString} cannot be reached ({error.Message}). Check the address and the network.",
                error
            );
        }
    }

    private static BufferedPort OpenSerial(string name, int baud)
    {
        try
        {
            try
            {
                // Many USB boards send nothing until DTR is high. Raising both lines together keeps an ESP32 out of its boot loader.
                return OpenSerial(name, baud, raiseModemLines: true);
            }
            catch (IOException)
            {
                // A pseudo-terminal has no such lines.
                return OpenSerial(name, baud, raiseModemLines: false);
            }
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or ArgumentException or InvalidOperationException)
        {
            throw new BoardException(PortAdvice.For(name, baud, error, OperatingSystem.IsWindows()), error);
        }
    }

    private static BufferedPort OpenSerial(string name, int baud, bool raiseModemLines)
    {
        var port = new SerialPort(name, baud, Parity.None, 8, StopBits.One)
        {
            DtrEnable = raiseModemLines,
            RtsEnable = raiseModemLines,
            ReadBufferSize = DriverBufferBytes,
            WriteTimeout = WriteTimeoutMs,
        };
        try
        {
            port.Open();
            return new BufferedPort(port.BaseStream, port);
        }
        catch
        {
            port.Dispose();
            throw;
        }
    }
}

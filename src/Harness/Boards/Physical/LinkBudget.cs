using EmgHil.BoardLink.Host;
using EmgHil.BoardLink.Native;

namespace EmgHil.Harness.Boards.Physical;

/// <summary>Whether a UART can carry a stream at all.</summary>
internal static class LinkBudget
{
    private const int BitsAByte = 10;

    /// <summary>Null if it can, or if that is not known.</summary>
    /// <param name="client">A native board tells its baud rate and the size of its packets.</param>
    /// <param name="rateHz">The stream's rate.</param>
    /// <param name="portBaud">For other protocols, the rate at which the port was opened.</param>
    /// <param name="bytesAFrame">For other protocols, as measured.</param>
    public static string? Shortfall(BoardClient client, double rateHz, int portBaud = 0, double bytesAFrame = 0)
    {
        (int baud, double bytesASecond) = client is NativeClient native
            ? (client.Board.BaudRate, native.BytesPerSecond(rateHz))
            : (portBaud, bytesAFrame * rateHz);
        return baud > 0 && bytesASecond * BitsAByte > baud
            ? $"{rateHz:0} SPS needs {bytesASecond * BitsAByte:0} baud, and the link has {baud}"
            : null;
    }
}

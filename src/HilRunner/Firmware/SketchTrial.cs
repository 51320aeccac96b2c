using EmgHil.Ads1298Emulator;
using EmgHil.HilRunner.Rig;

namespace EmgHil.HilRunner.Firmware;

/// <summary>Runs firmware for a time with no host but a few messages, and keeps count of what it reads from the chip and sends.</summary>
internal sealed class SketchTrial : IWire
{
    private const long StepPs = 5_000_000_000;
    private const int BytesKept = 4096;
    private readonly Ads1298Bus _bus;
    private readonly Stream _serialOut;
    private readonly List<byte> _firstBytes = [];

    public SketchTrial(Ads1298Bus bus, Stream serialOut)
    {
        (_bus, _serialOut) = (bus, serialOut);
        bus.Chip.FrameRead += (_, fate) => FramesRead += fate == FrameFate.Torn ? 0 : 1;
    }

    public long FramesRead { get; private set; }

    public long BytesSent { get; private set; }

    public byte[] FirstBytes => [.. _firstBytes];

    public long Conversions { get; private set; }

    /// <summary>Messages for which the run was too short, or the firmware never ready.</summary>
    public int Unsent { get; private set; }

    /// <summary>Sends the first message once the firmware is ready for input, and each of the others 100 ms later.</summary>
    public void Run(FirmwareBoard board, long durationPs, IEnumerable<byte[]> messages, IProgress<double> progress)
    {
        const long BetweenMessagesPs = 20 * StepPs;
        Queue<byte[]> unsent = new(messages);
        for (long timePs = 0, nextMessagePs = 0; timePs < durationPs && board.Failure is null; timePs += StepPs)
        {
            if (board.IsReadyForInput && timePs >= nextMessagePs && unsent.TryDequeue(out byte[]? message))
            {
                board.Receive(message);
                nextMessagePs = timePs + BetweenMessagesPs;
            }

            board.RunUntil(Math.Min(timePs + StepPs, durationPs), this);
            progress.Report((double)timePs / durationPs);
        }

        (Conversions, Unsent) = (_bus.DrdyFallCount, unsent.Count);
        board.Finish(this);
    }

    public void Send(ReadOnlySpan<byte> bytes, long timePs)
    {
        _serialOut.Write(bytes);
        _firstBytes.AddRange(bytes[..Math.Min(bytes.Length, BytesKept - _firstBytes.Count)]);
        BytesSent += bytes.Length;
    }
}

using EmgHil.Ads1298Emulator;
using EmgHil.FirmwareHost;
using EmgHil.Harness.Boards.Link;
using EmgHil.Harness.Boards.Simulated;
using EmgHil.Harness.Results;

namespace EmgHil.Harness.Runs;

/// <summary>Runs firmware with no host but a few messages, and keeps count of what it reads from the chip and sends.</summary>
internal sealed class ChipSideWatch : IWire
{
    private const long StepPs = 5_000_000_000;
    private const long BetweenMessagesPs = 20 * StepPs;
    private const int BytesKept = 4096;

    private readonly BoardInside _inside;
    private readonly Stream _serialOut;
    private readonly byte[] _arrived = new byte[LinkBuffer.CapacityBytes];
    private readonly List<byte> _firstBytes = [];
    private long _framesRead;
    private long _bytesSent;
    private long _conversions;

    public ChipSideWatch(BoardInside inside, Stream serialOut, double signalSeconds)
    {
        Account = new ReadAccount(inside, signalSeconds);
        _inside = inside;
        _serialOut = serialOut;
        inside.Bus.Chip.FrameRead += (_, fate) => _framesRead += fate == FrameFate.Torn ? 0 : 1;
    }

    public ReadAccount Account { get; }

    /// <summary>Messages for which the run was too short, or the firmware never ready.</summary>
    public int Unsent { get; private set; }

    /// <summary>Sends the first message once the firmware is ready for input, and each of the others 100 ms later.</summary>
    /// <param name="endPs">When to stop. It is asked again at each step.</param>
    /// <param name="mustStream">Whether frames are due to the end, whatever the messages say.</param>
    /// <param name="messages">For the firmware's serial port.</param>
    /// <param name="progress">Is told the share done.</param>
    /// <param name="cancellation">Interrupts the run.</param>
    public void Run(
        Func<long> endPs,
        bool mustStream,
        IEnumerable<byte[]> messages,
        IProgress<double> progress,
        CancellationToken cancellation
    )
    {
        ISimulatedBoard board = _inside.Board;
        Queue<byte[]> unsent = new(messages);
        long nextMessagePs = 0;
        for (
            long timePs = _inside.Simulation.NowPs;
            timePs < endPs() && board.Failure is null;
            timePs = _inside.Simulation.NowPs
        )
        {
            cancellation.ThrowIfCancellationRequested();
            if (board.IsReadyForInput)
            {
                Account.NoteReady();
            }

            if (board.IsReadyForInput && timePs >= nextMessagePs && unsent.TryDequeue(out byte[]? message))
            {
                board.Receive(message);
                Account.NoteCommand();
                nextMessagePs = timePs + BetweenMessagesPs;
            }

            long stepEndPs = Math.Min(timePs + StepPs, endPs());
            _inside.Simulation.RunUntil(stepEndPs);
            Send(_arrived.AsSpan(0, _inside.Simulation.Link.Take(_arrived, stepEndPs)), stepEndPs);
            progress.Report((double)timePs / endPs());
        }

        _conversions = _inside.Bus.DrdyFallCount;
        Unsent = unsent.Count;
        Account.Close(mustStream);
        board.Finish(this);
    }

    /// <summary>Ends the firmware, to read its log.</summary>
    public FirmwareActivity Conclude() =>
        new()
        {
            Name = _inside.Board.Identity!.Name,
            Platform = _inside.Board.Identity.Platform,
            Conversions = _conversions,
            RateHz = _inside.Bus.Chip.SampleRateHz,
            WhyNoData = _inside.Bus.Chip.WhyNoData,
            FramesRead = _framesRead,
            BytesSent = _bytesSent,
            FirstBytes = [.. _firstBytes],
            Log = _inside.Board.EndAndReadLog(),
        };

    public void Send(ReadOnlySpan<byte> bytes, long timePs)
    {
        _serialOut.Write(bytes);
        _firstBytes.AddRange(bytes[..Math.Min(bytes.Length, BytesKept - _firstBytes.Count)]);
        _bytesSent += bytes.Length;
    }
}

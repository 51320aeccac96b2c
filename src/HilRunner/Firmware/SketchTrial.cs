using EmgHil.Ads1298Emulator;
using EmgHil.HilRunner.Rig;

namespace EmgHil.HilRunner.Firmware;

/// <summary>Runs firmware for a time with no host but a few messages, and keeps count of what it reads from the chip and sends.</summary>
internal sealed class SketchTrial : IWire
{
    private const long StepPs = 5_000_000_000;
    private const int BytesKept = 4096;
    private readonly Ads1298Bus _bus;
    private readonly FirmwareBoard _board;
    private readonly Simulation? _simulation;
    private readonly Stream _serialOut;
    private readonly byte[] _arrived = new byte[LinkBuffer.CapacityBytes];
    private readonly List<byte> _firstBytes = [];

    /// <param name="board">What runs.</param>
    /// <param name="bus">Its chips.</param>
    /// <param name="simulation">A scenario's link and faults around the board, if there is one.</param>
    /// <param name="serialOut">Takes what reaches the host.</param>
    public SketchTrial(FirmwareBoard board, Ads1298Bus bus, Simulation? simulation, Stream serialOut)
    {
        (_board, _bus, _simulation, _serialOut) = (board, bus, simulation, serialOut);
        bus.Chip.FrameRead += (_, fate) => FramesRead += fate == FrameFate.Torn ? 0 : 1;
    }

    public long FramesRead { get; private set; }

    public long BytesSent { get; private set; }

    public byte[] FirstBytes => [.. _firstBytes];

    public long Conversions { get; private set; }

    /// <summary>Messages for which the run was too short, or the firmware never ready.</summary>
    public int Unsent { get; private set; }

    /// <summary>Sends the first message once the firmware is ready for input, and each of the others 100 ms later.</summary>
    public void Run(long durationPs, IEnumerable<byte[]> messages, IProgress<double> progress)
    {
        const long BetweenMessagesPs = 20 * StepPs;
        Queue<byte[]> unsent = new(messages);
        for (long timePs = 0, nextMessagePs = 0; timePs < durationPs && _board.Failure is null; timePs += StepPs)
        {
            if (_board.IsReadyForInput && timePs >= nextMessagePs && unsent.TryDequeue(out byte[]? message))
            {
                _board.Receive(message);
                nextMessagePs = timePs + BetweenMessagesPs;
            }

            RunUntil(Math.Min(timePs + StepPs, durationPs));
            progress.Report((double)timePs / durationPs);
        }

        (Conversions, Unsent) = (_bus.DrdyFallCount, unsent.Count);
        _board.Finish(this);
    }

    public void Send(ReadOnlySpan<byte> bytes, long timePs)
    {
        _serialOut.Write(bytes);
        _firstBytes.AddRange(bytes[..Math.Min(bytes.Length, BytesKept - _firstBytes.Count)]);
        BytesSent += bytes.Length;
    }

    private void RunUntil(long timePs)
    {
        if (_simulation is null)
        {
            _board.RunUntil(timePs, this);
            return;
        }

        _simulation.RunUntil(timePs);
        Send(_arrived.AsSpan(0, _simulation.Link.Take(_arrived, timePs)), timePs);
    }
}

using EmgHil.Ads1298Emulator;
using EmgHil.FirmwareHost.Images;

namespace EmgHil.Harness.Boards.Simulated;

/// <summary>Times how long each frame of a stream waits, from the fall of /DRDY to the first transfer after it.</summary>
internal sealed class ReadDelay
{
    private readonly StreamPauses _pauses;
    private (long Number, long TimePs)? _latest;
    private long? _startedPs;
    private long? _finishedPs;
    private bool _isInStream;
    private (long DelayPs, long FallPs)? _longest;

    public ReadDelay(Ads1298Bus bus)
    {
        _pauses = new StreamPauses(bus);
        bus.Chip.Converted += conversion =>
        {
            Settle();
            _latest = (conversion.Number, conversion.TimePs);
            _startedPs = null;
            _finishedPs = null;
        };
        bus.Transferred += transfer =>
        {
            if (transfer.StartPs >= _latest?.TimePs)
            {
                _startedPs ??= transfer.StartPs;
            }
        };
        bus.Chip.FrameRead += (number, fate) =>
        {
            if (number == _latest?.Number && fate != FrameFate.Torn && _finishedPs is null)
            {
                _finishedPs = bus.NowPs;
                _isInStream = _pauses.ReadFollowsAnother;
            }
        };
    }

    /// <summary>Null if no stream was read.</summary>
    public (long DelayPs, long FallPs)? Longest()
    {
        Settle();
        return _longest;
    }

    private void Settle()
    {
        if (_latest is not { } frame || _finishedPs is not { } finishedPs || !_isInStream)
        {
            return;
        }

        // Firmware that bit-bangs makes no transfer, and is timed to the end of its read.
        long delayPs = Math.Min(_startedPs ?? finishedPs, finishedPs) - frame.TimePs;
        if (_longest is null || delayPs > _longest.Value.DelayPs)
        {
            _longest = (delayPs, frame.TimePs);
        }
    }
}

using EmgHil.Ads1298Emulator;

namespace EmgHil.Harness.Boards.Simulated;

/// <summary>Times how long each frame that is read waits, from the fall of /DRDY to the first transfer after it.</summary>
internal sealed class ReadDelay
{
    private (long Number, long TimePs)? _latest;
    private long? _startedPs;
    private long? _finishedPs;
    private (long DelayPs, long FallPs)? _longest;

    public ReadDelay(Ads1298Bus bus)
    {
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
            if (number == _latest?.Number && fate != FrameFate.Torn)
            {
                _finishedPs ??= bus.NowPs;
            }
        };
    }

    /// <summary>Null if no frame was read.</summary>
    public (long DelayPs, long FallPs)? Longest()
    {
        Settle();
        return _longest;
    }

    private void Settle()
    {
        if (_latest is not { } frame || _finishedPs is not { } finishedPs)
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

using EmgHil.Ads1298Emulator;

namespace EmgHil.FirmwareHost.Images;

/// <summary>
/// Tells the frames of a stream from a first or lone one, so that start-up and the pauses between streams stay out of the
/// processor's figures. A pause is a gap of over 10 ms in which the chip got a command other than RDATA.
/// </summary>
internal sealed class StreamPauses
{
    private const long ShortestPausePs = 10_000_000_000;

    private long? _readPs;
    private bool _wasCommanded;

    public StreamPauses(Ads1298Bus bus)
    {
        bus.CommandDecoded += command => _wasCommanded |= command.Text.Split(' ')[0] != "RDATA";
        bus.Chip.FrameRead += (_, _) =>
        {
            ReadFollowsAnother = _readPs is { } before && !(_wasCommanded && bus.NowPs - before > ShortestPausePs);
            _readPs = bus.NowPs;
            _wasCommanded = false;
        };
    }

    /// <summary>Of the latest frame that was read.</summary>
    public bool ReadFollowsAnother { get; private set; }
}

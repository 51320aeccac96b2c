using EmgHil.BoardLink.Chip;
using EmgHil.Harness.Boards;

namespace EmgHil.HilRunner.Live;

/// <summary>Which electrodes are off and which channels clip. A lamp stays lit for a while, so that a single frame can be seen.</summary>
internal sealed class LeadLamps(AcquisitionFormat format, bool hasStatus)
{
    private const double HoldSeconds = 0.3;

    private readonly (long Positive, long Negative, long Clipped)[] _litUntil = new (long, long, long)[
        format.Channels.Count
    ];
    private long _now;

    public void Add(SampleBlock block)
    {
        _now = block.EndSample;
        long until = _now + (long)(HoldSeconds * format.SampleRateHz);
        for (int channel = 0; channel < block.ChannelCount; channel++)
        {
            ref (long Positive, long Negative, long Clipped) lamps = ref _litUntil[channel];
            for (int frame = 0; frame < block.Count; frame++)
            {
                Electrodes off = block.Frames.LeadOff(frame, channel);
                lamps.Positive = (off & Electrodes.Positive) != 0 ? until : lamps.Positive;
                lamps.Negative = (off & Electrodes.Negative) != 0 ? until : lamps.Negative;
                lamps.Clipped = block.IsClipped(frame, channel) ? until : lamps.Clipped;
            }
        }
    }

    /// <summary>"on", "off", or "unknown" where the board does not sense the electrode or its protocol does not tell.</summary>
    public string Contact(int channel, Electrodes electrode) =>
        !hasStatus || _now == 0 || !format.Channels[channel].DcSensed.HasFlag(electrode) ? "unknown"
        : (electrode == Electrodes.Positive ? _litUntil[channel].Positive : _litUntil[channel].Negative) > _now ? "off"
        : "on";

    public bool IsClipped(int channel) => _litUntil[channel].Clipped > _now;
}

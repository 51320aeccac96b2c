using System.Collections.Immutable;
using EmgHil.BoardLink.Chip;
using EmgHil.Harness.Input;
using EmgHil.Harness.Scenarios;

namespace EmgHil.HilRunner.Live;

/// <summary>The board's settings that the page can change.</summary>
internal sealed record BoardChoice(int RateHz, int Gain, ImmutableHashSet<int> ChannelsOff)
{
    public AcquisitionSettings ToSettings(ChipSection chip, int channelCount) =>
        (chip with { Rate = new Frequency(RateHz), Gain = Gain }).ToSettings() with
        {
            ActiveChannels = [.. Enumerable.Range(0, channelCount).Except(ChannelsOff)],
        };
}

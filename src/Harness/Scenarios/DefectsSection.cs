using EmgHil.Ads1298Emulator;
using EmgHil.Harness.Input;
using EmgHil.Harness.Input.Binding;

namespace EmgHil.Harness.Scenarios;

internal enum LogicLevel
{
    Low,
    High,
}

/// <summary>Faults of manufacture. Channels count from 1, on from one chip to the next.</summary>
internal sealed record DefectsSection : Section
{
    [Key("Channels whose amplifier passes nothing. Default none.", Min = 1)]
    public IReadOnlyList<int> DeadChannels { get; init; } = [];

    [Key("Channels with too much noise. Default none.", Min = 1)]
    public IReadOnlyList<int> NoisyChannels { get; init; } = [];

    [Key("How many times the datasheet's noise the noisy channels have. Default 10.", Min = 1, Max = 1e6)]
    public double NoiseFactor { get; init; } = 10;

    [Key("How far the reference is off, such as -10%. Default 0.", Min = -0.9, Max = 1)]
    public Share ReferenceError { get; init; }

    [Key("A bit of every code that never changes; 0 is the least significant. Default none.", Min = 0, Max = 23)]
    public int? StuckBit { get; init; }

    [Key("The level of the stuck bit. Default low.")]
    public LogicLevel StuckBitLevel { get; init; }

    [Key("The level at which the DOUT wire is stuck. Default none.")]
    public LogicLevel? StuckDout { get; init; }

    [Key("The chips get no clock, as with CLKSEL low and nothing on CLK. Default false.")]
    public bool NoClock { get; init; }

    [Key("VREFP stays at 0 V, whichever reference is selected. Default false.")]
    public bool NoReference { get; init; }

    public ChipDefects OfChip(int chip, int channelsPerChip)
    {
        int[] Own(IEnumerable<int> channels) =>
            [
                .. channels
                    .Select(channel => channel - (chip * channelsPerChip))
                    .Where(own => own >= 1 && own <= channelsPerChip),
            ];
        return new ChipDefects
        {
            DeadChannels = Own(DeadChannels),
            NoisyChannels = Own(NoisyChannels),
            NoiseFactor = NoiseFactor,
            ReferenceError = ReferenceError.Fraction,
            StuckBit = StuckBit,
            StuckBitHigh = StuckBitLevel == LogicLevel.High,
        };
    }

    public void RequireChannelsWithin(int channelCount)
    {
        foreach (
            (string property, IReadOnlyList<int> channels) in new[]
            {
                (nameof(DeadChannels), DeadChannels),
                (nameof(NoisyChannels), NoisyChannels),
            }
        )
        {
            if (channels.Any(channel => channel > channelCount))
            {
                throw Error(property, $"there is no channel {channels.Max()}: the board has {channelCount}.");
            }
        }
    }
}

namespace EmgHil.Ads1298Emulator;

/// <summary>Faults of manufacture, for proving that a production test finds them. Channels count from 1.</summary>
public sealed record ChipDefects
{
    /// <summary>Channels whose amplifier passes nothing: they show offset and noise, whatever the mux selects.</summary>
    public IReadOnlyCollection<int> DeadChannels { get; init; } = [];

    /// <summary>Channels with <see cref="NoiseFactor"/> times the datasheet's noise.</summary>
    public IReadOnlyCollection<int> NoisyChannels { get; init; } = [];

    /// <summary>How much noisier the <see cref="NoisyChannels"/> are.</summary>
    public double NoiseFactor { get; init; } = 10;

    /// <summary>How far the reference is off: 0.1 is 10 % high, which makes codes 9 % small.</summary>
    public double ReferenceError { get; init; }

    /// <summary>A bit of every channel's code (0 is the least significant) that never changes.</summary>
    public int? StuckBit { get; init; }

    /// <summary>The <see cref="StuckBit"/> reads 1. Otherwise it reads 0.</summary>
    public bool StuckBitHigh { get; init; }
}

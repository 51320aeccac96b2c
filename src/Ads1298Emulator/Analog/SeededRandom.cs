namespace EmgHil.Ads1298Emulator.Analog;

/// <summary>Each use has its own stream, so that one never shifts another.</summary>
internal enum RandomUse
{
    Specimen = 1,
    Noise,
    Gpio,
    Wires,
}

/// <summary>SplitMix64, which gives the same numbers on every runtime.</summary>
internal sealed class SeededRandom(long seed, RandomUse use, int chip)
{
    private ulong _state = Mix(Mix((ulong)seed) + ((ulong)use << 32) + (ulong)chip);

    public ulong Next() => Mix(_state += 0x9E3779B97F4A7C15);

    /// <summary>Uniform from 0 to 1.</summary>
    public double NextUnit() => (Next() >> 11) / (double)(1UL << 53);

    /// <summary>Within +-<paramref name="limit"/>, and most often near 0.</summary>
    public double NextSpread(double limit) => limit * (NextUnit() - NextUnit());

    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}

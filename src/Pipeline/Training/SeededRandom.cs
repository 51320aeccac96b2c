namespace EmgHil.Pipeline.Training;

/// <summary>SplitMix64. System.Random takes only 32 bits of seed, and does not promise the same numbers in every .NET version.</summary>
/// <param name="seed">The user's seed.</param>
/// <param name="stream">Tells apart the parts of one job, so that each may run on any thread.</param>
internal sealed class SeededRandom(long seed, int stream = 0)
{
    private ulong _state = Mix(Mix((ulong)seed) + (ulong)stream);

    public static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }

    public long NextSeed() => (long)NextBits();

    public int Below(int limit) => (int)((NextBits() >> 32) * (ulong)limit >> 32);

    /// <summary>Uniform from -1 to 1.</summary>
    public double Signed() => (long)NextBits() / (double)long.MaxValue;

    public void Shuffle<T>(Span<T> items)
    {
        for (int i = items.Length - 1; i > 0; i--)
        {
            int other = Below(i + 1);
            (items[i], items[other]) = (items[other], items[i]);
        }
    }

    private ulong NextBits() => Mix(_state += 0x9E3779B97F4A7C15);
}

using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics.Distributions;

namespace EmgHil.SignalSynth;

/// <summary>
/// Seeded random numbers (SplitMix64). <see cref="For(string)"/> branches off an independent sequence by name,
/// so that adding a muscle or an artefact changes nothing else.
/// </summary>
internal struct RandomStream(ulong seed)
{
    /// <summary>How far, in standard deviations, <see cref="Spread"/> can go.</summary>
    public const double WidestSpread = 2;

    private const ulong Increment = 0x9E3779B97F4A7C15;
    private const ulong FirstMultiplier = 0xBF58476D1CE4E5B9;
    private const ulong SecondMultiplier = 0x94D049BB133111EB;
    private const int QuantileBits = 12;
    private static readonly double[] NormalQuantiles =
    [
        .. Enumerable.Range(0, 1 << QuantileBits).Select(i => Normal.InvCDF(0, 1, (i + 0.5) / (1 << QuantileBits))),
    ];

    private ulong _state = seed;

    /// <summary>For <see cref="TwoGaussians"/>. A loop fetches them once.</summary>
    public static ReadOnlySpan<double> Quantiles => NormalQuantiles.AsSpan(0, 1 << QuantileBits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly RandomStream For(long number) => new(Mix(Mix(_state + Increment) ^ (ulong)number));

    public readonly RandomStream For(string name)
    {
        RandomStream branch = this;
        foreach (char letter in name)
        {
            branch = branch.For(letter);
        }

        return branch;
    }

    public double Uniform(double low = 0, double high = 1) =>
        low + ((high - low) * (Next() >> 11) * (1.0 / (1UL << 53)));

    public double Sign() => (long)Next() < 0 ? -1 : 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Gaussian() => NormalQuantiles[Next() >> (64 - QuantileBits)];

    /// <summary>Fills the room with as many draws, each of which gives <see cref="TwoGaussians"/>. Its length is a multiple of 8.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Draw(Span<ulong> draws)
    {
        if (!Vector512.IsHardwareAccelerated)
        {
            foreach (ref ulong draw in draws)
            {
                draw = Next();
            }

            return;
        }

        foreach (ref Vector512<ulong> eight in MemoryMarshal.Cast<ulong, Vector512<ulong>>(draws))
        {
            Vector512<ulong> bits = Vector512.CreateSequence(_state + Increment, Increment);
            bits = (bits ^ (bits >> 30)) * FirstMultiplier;
            bits = (bits ^ (bits >> 27)) * SecondMultiplier;
            eight = bits ^ (bits >> 31);
            _state += unchecked(8 * Increment);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (double, double) TwoGaussians(ulong draw, ReadOnlySpan<double> quantiles) =>
        (quantiles[(int)(draw >> (64 - QuantileBits))], quantiles[(int)draw & ((1 << QuantileBits) - 1)]);

    /// <summary>A Gaussian deviation without the tails, which no body has.</summary>
    public double Spread(double deviation) => deviation * Math.Clamp(Gaussian(), -WidestSpread, WidestSpread);

    /// <summary>A log-normal factor about 1.</summary>
    public double Factor(double deviation) => Math.Exp(Spread(deviation));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Next() => Mix(_state += Increment);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * FirstMultiplier;
        bits = (bits ^ (bits >> 27)) * SecondMultiplier;
        return bits ^ (bits >> 31);
    }
}

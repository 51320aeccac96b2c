using System.Runtime.CompilerServices;

namespace EmgHil.Pipeline;

/// <summary>Knows, for each channel, from which sample on its filtered signal can be trusted.</summary>
internal sealed class Validity(int channels, int settlingSamples, int gapSettlingSamples)
{
    /// <summary>An offset or a detached electrode can be a step of the chip's whole range. This share of it is under a microvolt.</summary>
    public const double ShareLeftOfRail = 1e-6;

    /// <summary>The step across a gap is only of the size of the signal.</summary>
    public const double ShareLeftOfGap = 1e-3;

    private readonly long[] _validFrom = new long[channels];
    private readonly bool[] _isDetached = new bool[channels];

    public int SettlingSamples { get; } = settlingSamples;

    public int GapSettlingSamples => gapSettlingSamples;

    /// <summary>The first sample that is clear of the filters' start-up.</summary>
    public long SettledFrom { get; private set; } = settlingSamples;

    public void SetDetached(int channel, bool isDetached) => _isDetached[channel] = isDetached;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void NoteDetachedUntil(long sample)
    {
        for (int channel = 0; channel < _isDetached.Length; channel++)
        {
            if (_isDetached[channel])
            {
                NoteBadUntil(channel, sample);
            }
        }
    }

    public void NoteBadUntil(int channel, long sample) =>
        _validFrom[channel] = Math.Max(_validFrom[channel], sample + SettlingSamples);

    // The filters stand still during a gap, so what they had left to settle is put off.
    public void NoteGap(long start, long samples)
    {
        SettledFrom += start < SettledFrom ? samples : 0;
        foreach (ref long validFrom in _validFrom.AsSpan())
        {
            validFrom = Math.Max(validFrom, start + gapSettlingSamples) + samples;
        }
    }

    /// <summary>Whether all samples from <paramref name="sample"/> to the newest are good.</summary>
    public bool IsValidFrom(int channel, long sample) => sample >= _validFrom[channel];
}

namespace EmgHil.Pipeline;

/// <summary>Knows, for each channel, from which sample on its filtered signal can be trusted.</summary>
internal sealed class Validity(int channels)
{
    /// <summary>An offset or a detached electrode can be a step of the chip's whole range. This share of it is under a microvolt.</summary>
    public const double ShareLeftOfRail = 1e-6;

    /// <summary>The step across a gap is only of the size of the signal.</summary>
    public const double ShareLeftOfGap = 1e-3;

    private readonly long[] _validFrom = new long[channels];
    private readonly bool[] _isDetached = new bool[channels];

    public bool IsDetached(int channel) => _isDetached[channel];

    public void SetDetached(int channel, bool isDetached) => _isDetached[channel] = isDetached;

    public void DistrustUntil(int channel, long sample) => _validFrom[channel] = Math.Max(_validFrom[channel], sample);

    /// <summary>Moves any distrust that reaches past <paramref name="now"/> later.</summary>
    public void Postpone(int channel, long now, long samples) => _validFrom[channel] += _validFrom[channel] > now ? samples : 0;

    /// <summary>Whether all samples from <paramref name="sample"/> to the newest are good.</summary>
    public bool IsValidFrom(int channel, long sample) => sample >= _validFrom[channel];
}

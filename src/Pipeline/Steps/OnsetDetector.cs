namespace EmgHil.Pipeline.Steps;

/// <summary>A muscle turning on or off.</summary>
/// <param name="Channel">The channel's index, from 0.</param>
/// <param name="Sample">Where the RMS crossed the level. The change is known only later, once it has lasted.</param>
/// <param name="IsActive">True for an onset, false for an offset.</param>
public readonly record struct ActivityChange(int Channel, long Sample, bool IsActive);

/// <summary>
/// Tells when one channel's muscle is active: from when its running RMS has stayed at or above a level for 25 ms, until it has stayed below for 100 ms.
/// </summary>
internal sealed class OnsetDetector(double level, double rateHz)
{
    private const double TimeConstantSeconds = 0.01;
    private const double OnsetSeconds = 0.025;
    private const double OffsetSeconds = 0.1;

    private double _meanSquare;
    private int _samplesAgainst;

    /// <summary>The newest sample's share in the running mean square.</summary>
    public double Weight { get; } = 1 - Math.Exp(-1 / (TimeConstantSeconds * rateHz));

    public int OnsetSamples { get; } = Math.Max(1, (int)Math.Round(OnsetSeconds * rateHz));

    public int OffsetSamples { get; } = Math.Max(1, (int)Math.Round(OffsetSeconds * rateHz));

    public bool IsActive { get; private set; }

    /// <summary>Takes the next filtered sample. If that changes <see cref="IsActive"/>, returns how many samples the change has lasted, else 0.</summary>
    public int Push(double sample)
    {
        _meanSquare += Weight * (sample * sample - _meanSquare);
        _samplesAgainst = _meanSquare >= level * level == IsActive ? 0 : _samplesAgainst + 1;
        if (_samplesAgainst < (IsActive ? OffsetSamples : OnsetSamples))
        {
            return 0;
        }

        int lasted = _samplesAgainst;
        IsActive = !IsActive;
        _samplesAgainst = 0;
        return lasted;
    }

    /// <summary>Drops a change that has not lasted yet, since the samples that would confirm it are missing.</summary>
    public void Interrupt() => _samplesAgainst = 0;
}

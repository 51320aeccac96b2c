using System.Runtime.CompilerServices;
using EmgHil.SignalSynth.Streams;

namespace EmgHil.SignalSynth.Muscles;

/// <summary>One motor unit's potential at the electrodes, kept ready at the present conduction velocity. A struct, so that a pool's units lie together in the cache.</summary>
internal struct MotorUnit(float[] fresh, double microvolts)
{
    private const double MuscleDepthMm = 15;
    private const double MuscleHalfWidthMm = 13;
    private const double WidestRadiusMm = 11;

    // A source at the centre of a wide territory understates its nearest fibres. With this, RMS grows about in step with force, as measured ones do.
    private const double SourceExponent = 1.4;

    private int _length;
    private double _velocityShare = double.NaN;

    /// <summary>What the waveform is multiplied by.</summary>
    public float Microvolts { get; } = (float)microvolts;

    /// <summary>The room that it needs at the slowest conduction, in whole vectors.</summary>
    public readonly int MostFrames => Aligned.WholeEights((int)(fresh.Length / (0.99 - Fatigue.MostSlowing)));

    /// <summary>Lays out a pool, scaled so that the typical anatomy would give the muscle's stated amplitude.</summary>
    public static MotorUnit[] Populate(Muscle muscle, Anatomy anatomy, Recruitment recruitment, RandomStream random)
    {
        Territory[] territories = Scatter(muscle, recruitment, random);
        Anatomy typical = Anatomy.Typical(muscle);

        // Campbell's theorem: the mean square is the sum of each unit's rate times its energy.
        double meanSquare = 0,
            full = recruitment.ExcitationFor(1);
        for (int unit = 0; unit < territories.Length; unit++)
        {
            double size = Strength(unit);
            meanSquare +=
                recruitment.RateHz(unit, full) * size * size * Energy(ActionPotential.Of(territories[unit], typical));
        }

        double scale = anatomy.Strength * muscle.FullEffortMicrovolts / Math.Sqrt(meanSquare);
        return
        [
            .. territories.Select(
                (territory, unit) => new MotorUnit(ActionPotential.Of(territory, anatomy), scale * Strength(unit))
            ),
        ];

        double Strength(int unit) => Math.Pow(recruitment.Sizes[unit], SourceExponent);
    }

    /// <summary>Keeps the waveform in its room, which is the same at every call, and returns its length. Zeros follow it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int KeepWaveform(double velocityShare, float[] rooms, int start)
    {
        if (velocityShare != _velocityShare)
        {
            Conduct(velocityShare, rooms.AsSpan(start, MostFrames));
        }

        return _length;
    }

    private static Territory[] Scatter(Muscle muscle, Recruitment recruitment, RandomStream random)
    {
        // A low-discrepancy sequence mingles units of every size through the cross-section.
        const double DownStep = 0.7548776662466927,
            AcrossStep = 0.5698402909980532;
        double down = random.Uniform(),
            across = random.Uniform();
        var territories = new Territory[muscle.MotorUnits];
        for (int unit = 0; unit < territories.Length; unit++)
        {
            // A larger unit has a wider territory, whose centre cannot lie as near the surface, and thicker, faster fibres.
            double radiusMm = WidestRadiusMm * Math.Sqrt(recruitment.Sizes[unit] / recruitment.Sizes[^1]);
            territories[unit] = new Territory(
                DepthMm: radiusMm + (MuscleDepthMm * Curves.Wrap(down + (unit * DownStep))),
                SidewaysMm: MuscleHalfWidthMm * Curves.Wrap(across + (unit * AcrossStep)),
                EndPlateMm: random.Spread(0.05 * muscle.FibreLengthMm),
                FibreLengthMm: muscle.FibreLengthMm * (1 + random.Spread(0.1)),
                VelocityShare: 0.85 + (0.2 * unit / territories.Length) + random.Spread(0.04)
            );
        }

        return territories;
    }

    private void Conduct(double velocityShare, Span<float> room)
    {
        room[.._length].Clear();
        if (velocityShare >= 1)
        {
            fresh.CopyTo(room);
        }

        _length = velocityShare >= 1 ? fresh.Length : ActionPotential.Slow(fresh, velocityShare, room);
        _velocityShare = velocityShare;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Energy(float[] waveform)
    {
        double sum = 0;
        foreach (float value in waveform)
        {
            sum += value * value;
        }

        return sum / Tick.FrameRateHz;
    }
}

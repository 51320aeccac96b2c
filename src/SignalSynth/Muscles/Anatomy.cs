namespace EmgHil.SignalSynth.Muscles;

/// <summary>One subject's muscle, and the pair of electrodes over it.</summary>
/// <param name="DepthMm">The tissue between muscle and electrodes.</param>
/// <param name="SpacingMm">The distance between the electrodes.</param>
/// <param name="CentreMm">The distance along the fibres from the end plates to the middle of the pair.</param>
/// <param name="VelocityMetresPerSecond">The mean conduction velocity when fresh.</param>
/// <param name="Strength">The size of its fibres' currents against the typical.</param>
internal sealed record Anatomy(
    double DepthMm,
    double SpacingMm,
    double CentreMm,
    double VelocityMetresPerSecond,
    double Strength
)
{
    public const double UsualSpacingMm = 20;

    /// <summary>The pair sits halfway between end plates and tendon, as is usual practice.</summary>
    public static Anatomy Typical(Muscle muscle) =>
        new(muscle.DepthMm, UsualSpacingMm, muscle.FibreLengthMm / 4, muscle.VelocityMetresPerSecond, 1);

    public static Anatomy OfSubject(Muscle muscle, SynthSettings settings, Seeds seeds)
    {
        RandomStream body = seeds.OfSubject.For("build"),
            own = body.For(muscle.Name);
        Anatomy typical = Typical(muscle);
        return new(
            DepthMm: typical.DepthMm * settings.FatScale * body.Factor(0.15) * own.Factor(0.08),
            SpacingMm: settings.ElectrodeSpacingMm,
            CentreMm: typical.CentreMm * (1 + own.Spread(0.15)),
            VelocityMetresPerSecond: typical.VelocityMetresPerSecond * body.Factor(0.04) * own.Factor(0.02),
            Strength: body.Factor(0.1) * own.Factor(0.08)
        );
    }
}

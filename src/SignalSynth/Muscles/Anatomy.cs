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

    /// <summary>The angle between the electrodes' line and the fibres. Model 1 has none.</summary>
    public double TwistRadians { get; private init; }

    /// <summary>The slope of the fibres against the typical. Model 1 has none.</summary>
    public double PennationShare { get; private init; } = 1;

    /// <summary>The pair sits halfway between end plates and tendon, as is usual practice.</summary>
    public static Anatomy Typical(Muscle muscle) =>
        new(muscle.DepthMm, UsualSpacingMm, muscle.FibreLengthMm / 4, muscle.VelocityMetresPerSecond, 1);

    public static Anatomy OfSubject(Muscle muscle, SynthSettings settings, Seeds seeds)
    {
        RandomStream body = seeds.OfSubject.For("build"),
            own = body.For(muscle.Name);
        Anatomy typical = Typical(muscle);
        var varies = Variability.Of(settings);
        return new(
            DepthMm: typical.DepthMm
                * settings.FatScale
                * body.Factor(varies.FatOfBuild)
                * own.Factor(varies.FatOfMuscle),
            SpacingMm: settings.ElectrodeSpacingMm,
            CentreMm: typical.CentreMm * (1 + own.Spread(varies.Placement)),
            VelocityMetresPerSecond: typical.VelocityMetresPerSecond
                * body.Factor(varies.VelocityOfBuild)
                * own.Factor(varies.VelocityOfMuscle),
            Strength: body.Factor(varies.StrengthOfBuild) * own.Factor(varies.StrengthOfMuscle)
        )
        {
            TwistRadians = own.Spread(varies.TwistRadians),
            PennationShare = own.Factor(varies.Pennation),
        };
    }
}

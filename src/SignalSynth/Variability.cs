namespace EmgHil.SignalSynth;

/// <summary>
/// How much people, trials and strides differ in each model. All are standard deviations: of sizes as shares of themselves, and of
/// times as shares of the cycle. What differs "of build" is common to a person's muscles.
/// </summary>
internal sealed record Variability
{
    private static readonly Variability First = new();
    private static readonly Variability Second = new()
    {
        FatOfBuild = 0.28,
        FatOfMuscle = 0.15,
        VelocityOfBuild = 0.08,
        VelocityOfMuscle = 0.05,
        StrengthOfBuild = 0.18,
        StrengthOfMuscle = 0.12,
        Placement = 0.25,
        TwistRadians = 0.2,
        Pennation = 0.3,
        HabitOfLevel = 0.2,
        HabitOfHeldLevel = 0.25,
        HabitOfTiming = 0.015,
        TrialOfHeldLevel = 0.18,
        TrialOfHeldEffort = 0.12,
        WanderOfTone = 0.16,
        HabitOfGaitTone = 0.6,
    };

    public double FatOfBuild { get; private init; } = 0.15;

    public double FatOfMuscle { get; private init; } = 0.08;

    public double VelocityOfBuild { get; private init; } = 0.04;

    public double VelocityOfMuscle { get; private init; } = 0.02;

    public double StrengthOfBuild { get; private init; } = 0.1;

    public double StrengthOfMuscle { get; private init; } = 0.08;

    /// <summary>Of the electrodes' distance from the end plates.</summary>
    public double Placement { get; private init; } = 0.15;

    /// <summary>Of the angle between the electrodes' line and the fibres.</summary>
    public double TwistRadians { get; private init; }

    public double Pennation { get; private init; }

    public double HabitOfLevel { get; private init; } = 0.1;

    public double HabitOfHeldLevel { get; private init; } = 0.2;

    public double HabitOfTiming { get; private init; } = 0.012;

    /// <summary>Of one muscle's part in a held movement.</summary>
    public double TrialOfHeldLevel { get; private init; } = 0.12;

    /// <summary>Of how hard the whole movement is made.</summary>
    public double TrialOfHeldEffort { get; private init; }

    /// <summary>Of a muscle's level while a movement is held.</summary>
    public double WanderOfTone { get; private init; } = 0.08;

    /// <summary>Of a muscle's tone between its bursts.</summary>
    public double HabitOfGaitTone { get; private init; }

    public static Variability Of(SynthSettings settings) => settings.Model == 1 ? First : Second;
}

namespace EmgHil.SignalSynth.Muscles;

/// <summary>A muscle of a typical adult. Each subject departs from it.</summary>
/// <param name="Name">The name of its channel, and of its pattern in an activity.</param>
public sealed record Muscle(string Name)
{
    /// <summary>The muscles that come with the library.</summary>
    public static IReadOnlyList<Muscle> BuiltIn => MuscleTable.All;

    /// <summary>The RMS of its signal at full effort, with electrodes 20 mm apart.</summary>
    public double FullEffortMicrovolts { get; init; } = 400;

    /// <summary>The thickness of skin, fat and other tissue between it and the electrodes.</summary>
    public double DepthMm { get; init; } = 5;

    /// <summary>The mean conduction velocity of its fibres when fresh.</summary>
    public double VelocityMetresPerSecond { get; init; } = 4;

    /// <summary>The length of its fibres, whose end plates lie near the middle.</summary>
    public double FibreLengthMm { get; init; } = 100;

    /// <summary>The size of its pool.</summary>
    public int MotorUnits { get; init; } = 120;

    /// <summary>The muscles that its electrodes also pick up, recorded or not.</summary>
    public IReadOnlyList<string> Neighbours { get; init; } = [];

    /// <summary>The muscle whose pattern it follows in an activity that does not name it.</summary>
    public string? ActsLike { get; init; }

    /// <summary>A built-in muscle.</summary>
    /// <exception cref="ArgumentException">There is none of that name.</exception>
    public static Muscle Named(string name) =>
        BuiltIn.FirstOrDefault(muscle => muscle.Name == name)
        ?? throw new ArgumentException($"There is no muscle named '{name}'.");

    internal void Validate()
    {
        Require.Between(FullEffortMicrovolts, 0, 1e5);
        Require.Between(DepthMm, 1, 50);
        Require.Between(VelocityMetresPerSecond, 2, 8);
        Require.Between(FibreLengthMm, 20, 400);
        Require.Between(MotorUnits, 10, 1000);
    }
}

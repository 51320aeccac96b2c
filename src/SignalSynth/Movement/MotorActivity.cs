namespace EmgHil.SignalSynth.Movement;

/// <summary>How an activity unfolds in time.</summary>
public enum ActivityKind
{
    /// <summary>A posture or movement that is held. Its bursts, if any, are ignored.</summary>
    Held,

    /// <summary>Strides, each starting at heel strike. One gait flows into the next without a break in phase.</summary>
    Gait,

    /// <summary>A movement made a whole number of times in its step, at least once.</summary>
    Repeated,

    /// <summary>Held at exactly the stated level, as with force feedback: no subject or trial departs from it.</summary>
    Guided,
}

/// <summary>A burst of activation. Times are shares of the cycle, and may wrap past its end.</summary>
/// <param name="On">Where it rises through a quarter of its level.</param>
/// <param name="Peak">Where it is greatest.</param>
/// <param name="Off">Where it falls through a quarter of its level.</param>
/// <param name="Level">Its height, as a share of full effort.</param>
public readonly record struct Burst(double On, double Peak, double Off, double Level)
{
    internal void Validate()
    {
        Require.Between(Level, 0, 1);
        double rise = Curves.Wrap(Peak - On),
            fall = Curves.Wrap(Off - Peak);
        Require.That(
            rise is > 0 and <= 0.6 && fall is > 0 and <= 0.6 && rise + fall <= 1,
            "A burst's peak must come after its on and before its off, and within 60 % of the cycle of each."
        );
    }
}

/// <summary>What one muscle does in an activity.</summary>
/// <param name="Tone">Its steady activation, as a share of full effort.</param>
/// <param name="Bursts">What each cycle adds to that.</param>
public sealed record MusclePattern(double Tone, IReadOnlyList<Burst> Bursts);

/// <summary>Something that a person does, as a pattern for each muscle.</summary>
/// <param name="Name">Its label in the truth.</param>
/// <param name="Kind">How it unfolds in time.</param>
/// <param name="Patterns">By muscle name.</param>
public sealed record MotorActivity(string Name, ActivityKind Kind, IReadOnlyDictionary<string, MusclePattern> Patterns)
{
    /// <summary>The activities that come with the library.</summary>
    public static IReadOnlyList<MotorActivity> BuiltIn { get; } = [.. HeldActivities.All, .. CyclicActivities.All];

    /// <summary>The typical length of a stride or repetition.</summary>
    public double CycleSeconds { get; init; } = 1;

    /// <summary>The steady activation of every muscle that has no pattern.</summary>
    public double OtherMuscles { get; init; }

    /// <summary>How hard the heel strikes in a gait, against level walking.</summary>
    public double Impact { get; init; } = 1;

    /// <summary>The activation of the hardest-working muscle at its peak.</summary>
    internal double PeakLevel =>
        Patterns
            .Values.Select(pattern => pattern.Tone + pattern.Bursts.Select(burst => burst.Level).DefaultIfEmpty().Max())
            .Append(OtherMuscles)
            .Max();

    /// <summary>A built-in activity.</summary>
    /// <exception cref="ArgumentException">There is none of that name.</exception>
    public static MotorActivity Named(string name) =>
        BuiltIn.FirstOrDefault(activity => activity.Name == name)
        ?? throw new ArgumentException($"There is no activity named '{name}'.");

    internal void Validate()
    {
        Require.Between(CycleSeconds, 0.2, 600, "The cycle in seconds");
        Require.Between(OtherMuscles, 0, 1);
        Require.Between(Impact, 0, 100);
        foreach (MusclePattern pattern in Patterns.Values)
        {
            Require.Between(pattern.Tone, 0, 1, "A muscle's steady level");
            foreach (Burst burst in pattern.Bursts)
            {
                burst.Validate();
            }
        }
    }
}

namespace EmgHil.SignalSynth.Movement;

/// <summary>An activity, kept up for a time.</summary>
/// <param name="Activity">What is done.</param>
/// <param name="Seconds">For how long.</param>
public sealed record ActivityStep(MotorActivity Activity, double Seconds)
{
    /// <summary>The peak activation of the hardest-working muscle; the others follow in proportion. Null leaves the activity as it is.</summary>
    public double? Effort { get; init; }

    /// <summary>Makes the step a ramp: the effort moves in a straight line to this.</summary>
    public double? FinalEffort { get; init; }

    /// <summary>The cadence of a gait, two steps to a stride. Null leaves it to the activity and the subject.</summary>
    public double? StepsPerMinute { get; init; }

    internal void Validate()
    {
        Activity.Validate();
        Require.Between(Seconds, 0.01, SignalSource.LongestSeconds, "An activity's time in seconds");
        Require.Between(100 * (Effort ?? 0), 0, 100, "The effort in %");
        Require.Between(100 * (FinalEffort ?? 0), 0, 100, "The effort in %");
        Require.Between(StepsPerMinute ?? 100, 20, 300, "The cadence in steps a minute");
        Require.That(
            StepsPerMinute is null || Activity.Kind == ActivityKind.Gait,
            $"'{Activity.Name}' is not a gait, so it has no cadence."
        );
        Require.That(
            (Effort ?? FinalEffort) is null || Activity.PeakLevel > 0,
            $"'{Activity.Name}' works no muscle, so it takes no effort."
        );
    }
}

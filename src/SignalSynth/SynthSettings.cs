using EmgHil.SignalSynth.Electrodes;
using EmgHil.SignalSynth.Movement;
using EmgHil.SignalSynth.Muscles;

namespace EmgHil.SignalSynth;

/// <summary>Which muscles are recorded, and what the person does.</summary>
/// <param name="Muscles">One for each channel.</param>
/// <param name="Steps">The activities, one after the other.</param>
public sealed record SynthSettings(IReadOnlyList<Muscle> Muscles, IReadOnlyList<ActivityStep> Steps)
{
    /// <summary>Which model makes the signal: 1 keeps the samples of emghil 0.1, and <see cref="SignalSource.LatestModel"/> is the truest.</summary>
    public int Model { get; init; } = SignalSource.ModelVersion;

    /// <summary>Where neighbours that have no channel are looked up by name.</summary>
    public IReadOnlyList<Muscle> OtherMuscles { get; init; } = Muscle.BuiltIn;

    /// <summary>How quickly muscles tire: 1 is typical, 0 is never.</summary>
    public double FatigueScale { get; init; } = 1;

    /// <summary>The typical share of a neighbouring muscle's amplitude that a channel picks up.</summary>
    public double Crosstalk { get; init; } = 0.06;

    /// <summary>The distance between the centres of a channel's two electrodes.</summary>
    public double ElectrodeSpacingMm { get; init; } = Anatomy.UsualSpacingMm;

    /// <summary>Scales the skin and fat over every muscle.</summary>
    public double FatScale { get; init; } = 1;

    /// <summary>The electrodes and their surroundings.</summary>
    public ElectrodeSettings Electrodes { get; init; } = ElectrodeSettings.Wet;

    internal void Validate()
    {
        Require.That(Steps.Count > 0, "Give at least one activity.");
        Require.That(Muscles.DistinctBy(muscle => muscle.Name).Count() == Muscles.Count, "Name each muscle once.");
        Require.Between(Model, 1, SignalSource.LatestModel);
        Require.Between(FatigueScale, 0, 100);
        Require.Between(Crosstalk, 0, 1);
        Require.Between(ElectrodeSpacingMm, 2, 100);
        Require.Between(FatScale, 0.2, 10);
        foreach (Muscle muscle in Muscles.Concat(OtherMuscles))
        {
            muscle.Validate();
        }

        foreach (ActivityStep step in Steps)
        {
            step.Validate();
        }
    }
}

using System.Collections.Immutable;
using EmgHil.Harness.Input;
using EmgHil.Harness.Input.Binding;
using EmgHil.SignalSynth;
using EmgHil.SignalSynth.Movement;
using EmgHil.SignalSynth.Muscles;

namespace EmgHil.Harness.Scenarios.Signals;

/// <summary>A factor that may also be written <c>on</c> (1) or <c>off</c> (0).</summary>
internal readonly record struct Scaling(double Factor) : IScalar<Scaling>, IQuantity
{
    Unit IQuantity.Unit => Unit.Count;

    double IQuantity.Value => Factor;

    public static Scaling Parse(string text, Place place) =>
        new(
            text is [char first, ..] && char.IsLetter(first)
                ? Spelling.Match(text, ["on", "true", "yes", "off", "false", "no", "none"], "value", place)
                    is "on"
                        or "true"
                        or "yes"
                    ? 1
                    : 0
                : Unit.Share.Parse(text, place)
        );
}

internal readonly record struct Length(double Millimetres) : IScalar<Length>, IQuantity
{
    private static readonly Unit Written = new("mm", "20mm", ("mm", 1), ("cm", 10));

    Unit IQuantity.Unit => Written;

    double IQuantity.Value => Millimetres;

    public static Length Parse(string text, Place place) => new(Written.Parse(text, place));
}

internal sealed record SynthSection : Section
{
    public static IEnumerable<string> MuscleNames => Muscle.BuiltIn.Select(muscle => muscle.Name);

    public static IEnumerable<string> ExampleSteps =>
        MotorActivity.BuiltIn.Select(activity =>
            $"{activity.Name} {(activity.Kind == ActivityKind.Guided ? "30% " : "")}5s"
        );

    [Key(
        "The muscles, in channel order; the columns of outputs carry these names. `emghil list muscles` shows them.",
        Examples = nameof(MuscleNames)
    )]
    public required IReadOnlyList<Word> Muscles { get; init; }

    [Key(
        "What the person does, in order: walk 20s; walk 110spm 20s (steps a minute); hold 30% 5s; ramp 0% 80% 10s; dorsiflexion 40% 3s.",
        Examples = nameof(ExampleSteps)
    )]
    public required IReadOnlyList<WrittenStep> Activity { get; init; }

    [Key("Fixes the person, so that the seed changes only firings, strides and noise. Default: the seed.")]
    public long? Subject { get; init; }

    [Key("How quickly muscles tire: 2 is twice as quickly; off is never. Default: 1.", Min = 0, Max = 100)]
    public Scaling? Fatigue { get; init; }

    [Key(
        "The typical share of a neighbouring muscle's amplitude that a channel picks up. Default: 6%.",
        Min = 0,
        Max = 1
    )]
    public Share? Crosstalk { get; init; }

    [Key("The distance between a channel's two electrodes. Default: 20mm.", Min = 2, Max = 100)]
    public Length? Spacing { get; init; }

    [Key("Scales the skin and fat over every muscle. Default: 1.", Min = 0.2, Max = 10)]
    public double? Fat { get; init; }

    [Key("Muscles of your own, or changes to built-in ones, by name.")]
    public IReadOnlyDictionary<Word, MuscleSection> DefineMuscles { get; init; } =
        ImmutableDictionary<Word, MuscleSection>.Empty;

    [Key("Activities of your own, or changes to built-in ones, by name.")]
    public IReadOnlyDictionary<Word, ActivitySection> DefineActivities { get; init; } =
        ImmutableDictionary<Word, ActivitySection>.Empty;

    public override void Validate() => ToSettings();

    public SynthSettings ToSettings()
    {
        if (Muscles.Count is 0 or > SignalSource.MostChannels)
        {
            throw Error(
                nameof(Muscles),
                $"name from 1 to {SignalSource.MostChannels} muscles, like [tibialis-anterior, soleus]."
            );
        }

        OrderedDictionary<string, Muscle> known = new(
            Muscle.BuiltIn.Select(muscle => KeyValuePair.Create(muscle.Name, muscle))
        );
        foreach ((Word name, MuscleSection definition) in DefineMuscles)
        {
            Muscle muscle = definition.ToMuscle(
                Spelling.Find(name.Text, known.Keys) ?? name.Text,
                known,
                [.. DefineMuscles.Keys.Select(word => word.Text)]
            );
            known[muscle.Name] = muscle;
        }

        var settings = new SynthSettings(RecordedMuscles(known), Steps(known.Keys))
        {
            OtherMuscles = [.. known.Values],
        };
        return settings with
        {
            FatigueScale = Fatigue?.Factor ?? settings.FatigueScale,
            Crosstalk = Crosstalk?.Fraction ?? settings.Crosstalk,
            ElectrodeSpacingMm = Spacing?.Millimetres ?? settings.ElectrodeSpacingMm,
            FatScale = Fat ?? settings.FatScale,
        };
    }

    private List<Muscle> RecordedMuscles(OrderedDictionary<string, Muscle> known)
    {
        List<Muscle> muscles = [];
        foreach (Word name in Muscles)
        {
            Muscle muscle = known[Spelling.Match(name.Text, known.Keys, "muscle", name.Place)];
            muscles.Add(
                muscles.Contains(muscle)
                    ? throw new InputException(
                        name.Place,
                        $"'{name}' is listed twice. For a second one, add 'define_muscles: {{ {name}-2: {{ like: {name} }} }}'."
                    )
                    : muscle
            );
        }

        return muscles;
    }

    private ActivityStep[] Steps(IReadOnlyCollection<string> muscles)
    {
        OrderedDictionary<string, MotorActivity> known = new(
            MotorActivity.BuiltIn.Select(activity => KeyValuePair.Create(activity.Name, activity))
        );
        foreach ((Word name, ActivitySection definition) in DefineActivities)
        {
            if (name.Text.Length == 0 || name.Text.Any(char.IsWhiteSpace))
            {
                throw new InputException(name.Place, "an activity's name is one word. Join its parts with hyphens.");
            }

            MotorActivity activity = definition.ToActivity(
                Spelling.Find(name.Text, known.Keys) ?? name.Text,
                known,
                muscles
            );
            known[activity.Name] = activity;
        }

        return Activity.Count == 0 ? throw Error(nameof(Activity), "give at least one activity, like [walk 20s].")
            : Activity.Sum(step => step.Seconds) > SignalSource.LongestSeconds
                ? throw Error(nameof(Activity), $"the activities may last {SignalSource.LongestSeconds:0} s in all.")
            : [.. Activity.Select(step => step.ToStep(known))];
    }
}

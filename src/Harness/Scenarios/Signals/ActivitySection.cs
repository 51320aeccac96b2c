using System.Collections.Immutable;
using EmgHil.Harness.Input;
using EmgHil.Harness.Input.Binding;
using EmgHil.SignalSynth.Movement;

namespace EmgHil.Harness.Scenarios.Signals;

internal sealed record ActivitySection : Section
{
    [Key(
        "An activity from which it takes every other key's default, and the patterns of muscles not named here.",
        Shorthand = true
    )]
    public Word? Like { get; init; }

    [Key(
        "A gait has heel strikes and a phase; a repeated movement fills its time with whole cycles; guided is held at exactly its levels. Default: held."
    )]
    public ActivityKind? Kind { get; init; }

    [Key("The length of a stride or repetition. Default: 1s.", Min = 0.2, Max = 600)]
    public Duration? Cycle { get; init; }

    [Key("How hard the heel strikes, against level walking. Default: 1.", Min = 0, Max = 100)]
    public double? Impact { get; init; }

    [Key("By muscle, a steady level such as 30%, or a list of bursts.")]
    public IReadOnlyDictionary<Word, IReadOnlyList<BurstSection>> Muscles { get; init; } =
        ImmutableDictionary<Word, IReadOnlyList<BurstSection>>.Empty;

    [Key("The steady level of every muscle without a pattern. Default: 0%.", Min = 0, Max = 1)]
    public Share? OtherMuscles { get; init; }

    public MotorActivity ToActivity(
        string name,
        IReadOnlyDictionary<string, MotorActivity> known,
        IReadOnlyCollection<string> muscles
    )
    {
        MotorActivity usual = known.GetValueOrDefault(
            Like is null ? name : Spelling.Match(Like.Text, known.Keys, "activity", Like.Place)
        ) ?? new(name, ActivityKind.Held, ImmutableDictionary<string, MusclePattern>.Empty);
        Dictionary<string, MusclePattern> patterns = new(usual.Patterns);
        foreach ((Word muscle, IReadOnlyList<BurstSection> parts) in Muscles)
        {
            patterns[Spelling.Match(muscle.Text, muscles, "muscle", muscle.Place)] = new MusclePattern(
                parts.Where(part => part.Burst is null).Sum(part => part.Level.Fraction),
                [.. parts.Select(part => part.Burst).OfType<Burst>()]
            );
        }

        ActivityKind kind = Kind ?? usual.Kind;
        if (
            kind is ActivityKind.Held or ActivityKind.Guided
            && patterns.Values.Any(pattern => pattern.Bursts.Count > 0)
        )
        {
            throw Error(
                nameof(Kind),
                $"'{name}' has bursts, which need a cycle. Give it 'kind: gait' or 'kind: repeated'."
            );
        }

        return new MotorActivity(name, kind, patterns)
        {
            CycleSeconds = Cycle?.Seconds ?? usual.CycleSeconds,
            Impact = Impact ?? usual.Impact,
            OtherMuscles = OtherMuscles?.Fraction ?? usual.OtherMuscles,
        };
    }
}

internal sealed record BurstSection : Section
{
    [Key("The height, as a share of full effort. Alone, it is a steady level.", Shorthand = true, Min = 0, Max = 1)]
    public required Share Level { get; init; }

    [Key("Where in the cycle it rises through a quarter of its level.", Min = 0, Max = 1)]
    public Share? On { get; init; }

    [Key("Where in the cycle it is greatest.", Min = 0, Max = 1)]
    public Share? Peak { get; init; }

    [Key("Where in the cycle it falls through a quarter of its level.", Min = 0, Max = 1)]
    public Share? Off { get; init; }

    public Burst? Burst =>
        (On, Peak, Off) is ({ } on, { } peak, { } off)
            ? new Burst(on.Fraction, peak.Fraction, off.Fraction, Level.Fraction)
            : null;

    public override void Validate()
    {
        if ((On ?? Peak ?? Off) is not null)
        {
            Burst burst = Burst
                ?? throw new InputException(
                    Place,
                    "a burst needs all of 'on', 'peak' and 'off', like { on: 90%, peak: 5%, off: 20%, level: 40% }."
                );
            Phrase.Check(Place, burst.Validate);
        }
    }
}

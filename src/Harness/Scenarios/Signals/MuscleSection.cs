using EmgHil.Harness.Input;
using EmgHil.Harness.Input.Binding;
using EmgHil.SignalSynth.Muscles;

namespace EmgHil.Harness.Scenarios.Signals;

internal sealed record MuscleSection : Section
{
    [Key(
        "A muscle from which it takes every other key's default, and its pattern in activities that do not name it.",
        Shorthand = true
    )]
    public Word? Like { get; init; }

    [Key("The RMS of its signal at full effort. Default: 400uV.", Min = 0, Max = 1e5)]
    public Voltage? Amplitude { get; init; }

    [Key("The skin, fat and other tissue over it. Default: 5mm.", Min = 1, Max = 50)]
    public Length? Depth { get; init; }

    [Key("Its conduction velocity when fresh, in m/s. Default: 4.", Min = 2, Max = 8)]
    public double? Velocity { get; init; }

    [Key("The length of its fibres. Default: 100mm.", Min = 20, Max = 400)]
    public Length? FibreLength { get; init; }

    [Key("The size of its pool. Default: 120.", Min = 10, Max = 1000)]
    public int? MotorUnits { get; init; }

    [Key("The muscles that its electrodes also pick up. Default: none.")]
    public IReadOnlyList<Word>? Neighbours { get; init; }

    public Muscle ToMuscle(string name, IReadOnlyDictionary<string, Muscle> known, IReadOnlyList<string> defined)
    {
        if (string.IsNullOrWhiteSpace(name) || name.Any(char.IsControl))
        {
            throw new InputException(Place, "a muscle needs a name, on one line.");
        }

        Muscle? like = Like is null ? null : known[Spelling.Match(Like.Text, known.Keys, "muscle", Like.Place)];
        Muscle usual = like is null
            ? known.GetValueOrDefault(name) ?? new(name)
            : like with
            {
                Name = name,
                ActsLike = like.ActsLike ?? like.Name,
            };
        return usual with
        {
            FullEffortMicrovolts = Amplitude?.Microvolts ?? usual.FullEffortMicrovolts,
            DepthMm = Depth?.Millimetres ?? usual.DepthMm,
            VelocityMetresPerSecond = Velocity ?? usual.VelocityMetresPerSecond,
            FibreLengthMm = FibreLength?.Millimetres ?? usual.FibreLengthMm,
            MotorUnits = MotorUnits ?? usual.MotorUnits,
            Neighbours = Neighbours
                ?.Select(word => Spelling.Match(word.Text, known.Keys.Union(defined), "muscle", word.Place))
                .ToArray()
                ?? usual.Neighbours,
        };
    }
}

using EmgHil.Harness.Input;
using EmgHil.Harness.Input.Binding;
using EmgHil.Harness.Scenarios.Signals;

namespace EmgHil.Harness.Scenarios;

/// <summary>A scenario's <c>classify:</c> key. The kind of classifier is set under <c>pipeline:</c>.</summary>
internal sealed record ClassifySection : Section
{
    [Key("How many other trials of the synthetic subject to train on. Default: 3.", Min = 1, Max = 100)]
    public int Trials { get; init; } = 3;

    [Key("What the subject does in a training trial. Default: each of the signal's activities, for 5s.")]
    public IReadOnlyList<WrittenStep>? Activity { get; init; }

    [Key("A model from emghil train, relative to the scenario, in place of training. It brings its own pipeline.")]
    public FilePath? Model { get; init; }

    [Key(
        "Recordings to train on, relative to the scenario. They are played through the chip, and must not include the replayed one."
    )]
    public FilePath? Manifest { get; init; }

    [Key("The manifest's subjects to train on. Default: all.")]
    public IReadOnlyList<Word>? Subject { get; init; }

    [Key("The manifest's trials to leave out, such as the one that is replayed. Default: none.")]
    public IReadOnlyList<Word>? WithoutTrial { get; init; }

    [Key("The true class of a signal that is not synthetic.")]
    public Word? Label { get; init; }

    public override void Validate()
    {
        if (Model is not null && Manifest is not null)
        {
            throw Error(nameof(Manifest), "a model is already trained, so it takes no manifest. Keep one of them.");
        }

        RefuseIf(
            (Model ?? Manifest) is not null,
            "this is for training on the synthetic subject, not for a model or a manifest",
            nameof(Trials),
            nameof(Activity)
        );
        RefuseIf(
            Manifest is null,
            "this chooses from a manifest, and there is none",
            nameof(Subject),
            nameof(WithoutTrial)
        );
    }

    private void RefuseIf(bool applies, string reason, params string[] properties)
    {
        if (applies && properties.FirstOrDefault(Has) is { } property)
        {
            throw Error(property, $"{reason}. Leave it out.");
        }
    }
}

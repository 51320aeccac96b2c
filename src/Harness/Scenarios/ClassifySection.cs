using EmgHil.Harness.Input;
using EmgHil.Harness.Input.Binding;
using EmgHil.Harness.Scenarios.Signals;
using EmgHil.Pipeline.Training;

namespace EmgHil.Harness.Scenarios;

/// <summary>A scenario's <c>classify:</c> key. The kind of classifier is set under <c>pipeline:</c>.</summary>
internal sealed record ClassifySection : Section
{
    /// <summary>A program trains before its first answer, and so gets this many times its timeout.</summary>
    public const int FirstAnswerTimeouts = 6;

    [Key(
        "How many other trials of the synthetic subject to train on; 0 for a `command` that needs none. Default: 3.",
        Min = 0,
        Max = 100
    )]
    public int Trials { get; init; } = 3;

    [Key("What the subject does in a training trial. Default: each of the signal's activities, for 5s.")]
    public IReadOnlyList<WrittenStep>? Activity { get; init; }

    [Key(
        "A model from emghil train, relative to the scenario, in place of training. It brings its own pipeline. If the board sends a `decision`, it gives only the labels and the window."
    )]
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

    [Key(
        "Your own pipeline: a program and its arguments, such as [python3, decide.py]. It is started in the scenario's folder, with your rights."
    )]
    public IReadOnlyList<Word>? Command { get; init; }

    [Key("How much signal that program gets in each line. Default: 50ms.", Min = 1e-5, Max = 10)]
    public Duration Block { get; init; } = new(0.05);

    [Key(
        "How long, in real time, it may take over an answer; six times that over the first. Default: 10s.",
        Min = 0.01,
        Max = 86_400
    )]
    public Duration Timeout { get; init; } = new(10);

    [Key(
        "What your program may answer, or what the numbers in the board's `decision` field stand for, from 0. Default for a program: the activities."
    )]
    public IReadOnlyList<Word>? Labels { get; init; }

    [Key(
        "How much signal a decision of your program or firmware rests on. One that reaches back over a change of activity does not count towards accuracy. Default: 250ms.",
        Min = 0,
        Max = 60
    )]
    public Duration Window { get; init; } = new(0.25);

    public void RequireOnlyFirmwareKeys() =>
        RefuseIf(
            true,
            "the board sends its own decisions, so nothing is trained here",
            nameof(Trials),
            nameof(Activity),
            nameof(Manifest)
        );

    /// <summary>For a command that is about to run one of our models.</summary>
    public void RequireOnlyModelKeys()
    {
        if (Command is not null)
        {
            throw Error(nameof(Command), "only emghil run starts your program. Use that, or leave this out.");
        }

        RefuseIf(
            true,
            "this is for a 'command', or for emghil run on a protocol with a 'decision' field",
            nameof(Labels),
            nameof(Window)
        );
    }

    public override void Validate()
    {
        ValidateOwnPipeline();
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

    private void ValidateOwnPipeline()
    {
        if (Command is [])
        {
            throw Error(nameof(Command), "name a program and its arguments, like [python3, decide.py].");
        }

        if (Command is null && Trials == 0)
        {
            throw Error(nameof(Trials), "'trials' must be at least 1, unless a 'command' brings its own model.");
        }

        if (Labels is { Count: 0 or > LabelledRows.MostClasses })
        {
            throw Error(nameof(Labels), $"list from 1 to {LabelledRows.MostClasses} labels, like [rest, grip].");
        }

        if (
            Labels
                ?.Except(
                    Labels.DistinctBy(label => label.Text, StringComparer.OrdinalIgnoreCase),
                    ReferenceEqualityComparer.Instance
                )
                .FirstOrDefault()
            is Word twice
        )
        {
            throw new InputException(twice.Place, $"the label '{twice}' is listed twice. Keep one.");
        }

        RefuseIf(Command is null, "this is for a 'command', and there is none", nameof(Block), nameof(Timeout));
        RefuseIf(Command is not null, "a 'command' decides in place of a model", nameof(Model));
        RefuseIf(Model is not null, "a model has its own labels", nameof(Labels));
    }

    private void RefuseIf(bool applies, string reason, params string[] properties)
    {
        if (applies && properties.FirstOrDefault(Has) is { } property)
        {
            throw Error(property, $"{reason}. Leave it out.");
        }
    }
}

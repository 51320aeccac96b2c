using System.Collections.Immutable;
using EmgHil.Ads1298Emulator;
using EmgHil.Harness.Input;
using EmgHil.Harness.Input.Binding;
using EmgHil.Harness.Scenarios.Signals;
using EmgHil.SignalSynth;

namespace EmgHil.Harness.Scenarios;

/// <summary>A scenario file's top-level keys.</summary>
internal sealed record ScenarioSection : Section
{
    public const int CurrentVersion = 2;

    public static IEnumerable<string> RuleNames => ChipSection.RuleNames;

    [Key(
        "2 selects the better models of signal and chip; 1 keeps those of emghil 0.1 exactly, so that goldens hold. Default: 1.",
        Min = 1
    )]
    public int Version { get; init; } = 1;

    [Key("What the results call it. Default: the file's name.")]
    public string? Name { get; init; }

    [Key("Decides everything that is random. Default: 1.")]
    public long Seed { get; init; } = 1;

    [Key("What is at the electrodes. The run lasts as long as it does.")]
    public required SignalSection Signal { get; init; }

    [Key("The chips on the board, and the settings that the host asks of them.")]
    public ChipSection Chip { get; init; } = new();

    [Key("The board, and the protocol that it speaks. Default: virtual.")]
    public BoardSection Board { get; init; } = new();

    [Key("The instrument that plays the signal into a physical board; a simulated board ignores it. Default: none.")]
    public GeneratorSection? Generator { get; init; }

    [Key("The host's filters, windows, features and classifier: a preset's name, or a map.")]
    public PipelineSection Pipeline { get; init; } = new();

    [Key(
        "Where the classifier comes from. Default: if a check needs one, it is trained on other trials of the synthetic subject."
    )]
    public ClassifySection? Classify { get; init; }

    [Key("What goes wrong, and when. Default: nothing.")]
    public IReadOnlyList<FaultSection> Faults { get; init; } = [];

    [Key("An approved table of features that the run must repeat: a file, or a map with tolerances. Default: none.")]
    public GoldenSection? Golden { get; init; }

    [Key("Limits on measurements, by name. Default: only those that always apply.")]
    public IReadOnlyDictionary<Word, LimitsSection> Expect { get; init; } =
        ImmutableDictionary<Word, LimitsSection>.Empty;

    [Key("The chip's rules whose breach does not fail the run. Default: none.", Choices = nameof(RuleNames))]
    public IReadOnlyList<string> Allow { get; init; } = [];

    [Key("The mildest grade of broken rule that fails the run. All grades are printed. Default: limit.")]
    public RuleGrade FailOn { get; init; } = RuleGrade.Limit;

    [Key("Lists of values by key, such as chip.gain: [6, 12]. The scenario runs with every combination.")]
    public IReadOnlyDictionary<Word, IReadOnlyList<Node>> Sweep { get; init; } =
        ImmutableDictionary<Word, IReadOnlyList<Node>>.Empty;

    /// <summary>A board with no signal and no faults, for commands that test the board alone.</summary>
    public static ScenarioSection OfBoard(BoardSection board) =>
        new()
        {
            Version = CurrentVersion,
            Signal = new SignalSection(),
            Board = board,
        };

    /// <summary>Only synthetic muscles differ between the versions.</summary>
    public int SignalModel =>
        Signal.Synth is null ? SignalSource.ModelVersion : Math.Min(Version, SignalSource.LatestModel);

    public override void ValidateEachKey(Mistakes mistakes)
    {
        foreach ((Word name, LimitsSection limits) in Expect)
        {
            mistakes.Try(() =>
            {
                if (
                    Expect.Keys.First(other => Spelling.Find(other.Text, [name.Text]) is not null) is var first
                    && !ReferenceEquals(first, name)
                )
                {
                    throw new InputException(
                        name.Place,
                        $"'{name}' is already set on line {first.Place.Line}. Keep one of them."
                    );
                }

                Expectations.Parse(name, limits);
            });
        }
    }

    public override void Validate()
    {
        BareShares.Refuse(this);
        if (Board.Protocol.IsNone && Golden is not null)
        {
            throw Error(
                nameof(Golden),
                "a golden needs samples, and with 'protocol: none' there are none. Name or describe the board's protocol."
            );
        }

        if (Board.Protocol.HasOnlyDecisions && Golden is not null)
        {
            throw Error(nameof(Golden), "a golden needs samples, and the board's records have no channels.");
        }

        if (Sweep.FirstOrDefault(axis => axis.Value.Count == 0).Key is { } empty)
        {
            throw new InputException(empty.Place, $"the sweep has no values for {empty}. List some, like [6, 12].");
        }

        if (Faults.FirstOrDefault(fault => fault.ChipReset > Chip.Count) is { } reset)
        {
            throw reset.Error(
                nameof(reset.ChipReset),
                $"the board has no chip {reset.ChipReset}. Its chips count from 1 to {Chip.Count}."
            );
        }
    }

    /// <summary>Starts the signal, with the faults that act on it.</summary>
    /// <param name="sampleRateHz">Any rate gives the same band-limited signal.</param>
    /// <param name="trial">Another number gives another recording of the same subject.</param>
    /// <param name="warn">Is told what was assumed about a replayed file.</param>
    public SignalSource OpenSignal(double sampleRateHz, int trial = 0, Action<string>? warn = null)
    {
        SignalSection signal = Signal.OnInputs(Board.Protocol.ChosenInputs());
        SignalSource plain = signal.Open(Seed, sampleRateHz, trial, warn: warn, model: SignalModel);
        double seconds = plain.DurationSeconds;
        if (Faults.FirstOrDefault(fault => fault.At.Seconds >= seconds) is { } late)
        {
            plain.Dispose();
            throw late.Error(
                nameof(late.At),
                $"this fault would never happen: the signal ends at {Unit.Seconds.Format(seconds)}. Make it earlier, or the signal longer."
            );
        }

        if (!Faults.Any(fault => fault.IsAtElectrode && fault.LeadOff is null))
        {
            return plain;
        }

        plain.Dispose();
        return signal.Open(
            Seed,
            sampleRateHz,
            trial,
            ElectrodeFaults.Events(Faults, Seed, seconds),
            model: SignalModel
        );
    }
}

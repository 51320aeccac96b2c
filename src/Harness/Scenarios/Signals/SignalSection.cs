using EmgHil.Harness.Input;
using EmgHil.Harness.Input.Binding;
using EmgHil.SignalSynth;
using EmgHil.SignalSynth.Electrodes;

namespace EmgHil.Harness.Scenarios.Signals;

/// <summary>A scenario's <c>signal:</c> key.</summary>
internal sealed record SignalSection : Section
{
    [Key("Surface EMG from a model of muscles.")]
    public SynthSection? Synth { get; init; }

    [Key("A recording to play at the electrodes.")]
    public ReplaySection? Replay { get; init; }

    [Key("A signal generator in place of a person.")]
    public BenchSection? Bench { get; init; }

    [Key("The electrodes and their surroundings. Default: wet for synth; ideal, adding nothing, for replay and bench.")]
    public ElectrodesSection Electrodes { get; init; } = new();

    /// <summary>The files that the signal reads, which no output may replace.</summary>
    public IEnumerable<string> InputFiles => Replay is null ? [] : [Replay.File.Path];

    public override void Validate()
    {
        if (new Section?[] { Synth, Replay, Bench }.Count(kind => kind is not null) != 1)
        {
            throw new InputException(Place, "signal takes exactly one of 'synth', 'replay' and 'bench'.");
        }

        if (Synth is null && Electrodes is { Motion.Microvolts: > 0, HeelStrikes: [] })
        {
            throw Electrodes.Error(
                nameof(Electrodes.Motion),
                "the motion artefact comes at heel strikes, and this signal has none. List them, like 'heel_strikes: [1.4s, 2.4s]'."
            );
        }
    }

    /// <summary>For a protocol that carries only some inputs: of a signal that has a channel for every input, just those.</summary>
    public SignalSection OnInputs(IReadOnlyList<int> inputs)
    {
        return this with
        {
            Synth = Synth is null ? null : Synth with { Muscles = Keep(Synth.Muscles) },
            Bench = Bench is null ? null : Bench with { Waves = Keep(Bench.Waves) },
        };

        IReadOnlyList<T> Keep<T>(IReadOnlyList<T> channels) =>
            inputs.Count > 0 && channels.Count > inputs.Count && channels.Count > inputs.Max()
                ? [.. inputs.Select(input => channels[input])]
                : channels;
    }

    /// <summary>Starts the signal from its beginning.</summary>
    /// <param name="seed">The scenario's seed.</param>
    /// <param name="sampleRateHz">Any rate gives the same band-limited signal.</param>
    /// <param name="trial">Another number gives another recording of the same subject.</param>
    /// <param name="faults">Things that go wrong at the electrodes.</param>
    /// <param name="warn">Is told what was assumed about a replayed file.</param>
    /// <param name="model">The model of muscles.</param>
    public SignalSource Open(
        long seed,
        double sampleRateHz,
        int trial = 0,
        IEnumerable<ElectrodeFault>? faults = null,
        Action<string>? warn = null,
        int model = SignalSource.ModelVersion
    )
    {
        const long TrialStride = 1_000_000_007;
        var seeds = new Seeds(Synth?.Subject ?? seed, seed + (trial * TrialStride));
        FileRecording? recording = Replay?.Open(warn);
        try
        {
            int channels = recording?.ChannelNames.Count ?? Synth?.Muscles.Count ?? Bench!.Waves.Count;
            ElectrodeSettings electrodes = Electrodes.ToSettings(
                Synth is null ? ElectrodeType.Ideal : ElectrodeType.Wet
            ) with
            {
                Events = [.. (faults ?? []).Select(fault => fault.ToEvent(channels))],
            };
            return recording is not null ? SignalSource.Replay(recording, electrodes, seeds, sampleRateHz)
                : Synth is not null
                    ? SignalSource.Synthesise(
                        Synth.ToSettings() with
                        {
                            Electrodes = electrodes,
                            Model = model,
                        },
                        seeds,
                        sampleRateHz
                    )
                : SignalSource.Generate(
                    [.. Bench!.Waves.Select(wave => wave.Wave)],
                    Bench.For.Seconds,
                    electrodes,
                    seeds,
                    sampleRateHz
                );
        }
        catch (Exception error) when (error is ArgumentException or InputException)
        {
            recording?.Dispose();
            throw error as InputException ?? new InputException(Place, error.Message);
        }
    }
}

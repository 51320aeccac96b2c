using EmgHil.Harness.Input;
using EmgHil.Harness.Input.Binding;
using EmgHil.SignalSynth.Electrodes;

namespace EmgHil.Harness.Scenarios.Signals;

internal enum ElectrodeType
{
    Ideal,
    Wet,
    Dry,
}

/// <summary>A frequency, or <c>none</c>.</summary>
internal sealed record FrequencyOrNone(double? Hz) : IScalar<FrequencyOrNone>
{
    public static FrequencyOrNone Parse(string text, Place place) =>
        new(Spelling.Find(text, ["none", "off"]) is null ? Unit.Hertz.Parse(text, place) : null);
}

internal sealed record ElectrodesSection : Section
{
    [Key(
        "Sets the default of every other key here; with ideal they are all off. Default: wet for synth, else ideal.",
        Shorthand = true
    )]
    public ElectrodeType? Type { get; init; }

    [Key(
        "The typical impedance of one electrode, which also sets its thermal noise. Wet 20kohm, dry 300kohm.",
        Min = 0,
        Max = 1e9
    )]
    public Impedance? Impedance { get; init; }

    [Key(
        "The typical difference between a channel's two impedances, which lets hum in. Wet 20%, dry 40%.",
        Min = 0,
        Max = 1
    )]
    public Share? Imbalance { get; init; }

    [Key("The standard deviation, over channels, of the half-cell offset. Wet 1mV, dry 20mV.", Min = 0, Max = 1e7)]
    public Voltage? Offset { get; init; }

    [Key("The RMS of the offset's slow wander. Wet 30uV, dry 500uV.", Min = 0, Max = 1e7)]
    public Voltage? Drift { get; init; }

    [Key("The RMS of the skin-electrode noise from 20 to 450 Hz. Wet 2.5uV, dry 6uV.", Min = 0, Max = 1e7)]
    public Voltage? Noise { get; init; }

    [Key("The mains frequency. With ideal electrodes, giving it turns hum on. Default: 50.", Min = 10, Max = 100)]
    public Frequency? Mains { get; init; }

    [Key(
        "The peak of the hum on the body, as common mode before right-leg drive. Wet and dry 15mV.",
        Min = 0,
        Max = 1e8
    )]
    public Voltage? Hum { get; init; }

    [Key(
        "The typical peak of the artefact at a heel strike in level walking. Wet 40uV, dry 400uV.",
        Min = 0,
        Max = 1e7
    )]
    public Voltage? Motion { get; init; }

    [Key(
        "The times of heel strikes in a replayed recording, for the motion artefact. A synthetic gait has its own.",
        Min = 0,
        Max = 1e6
    )]
    public IReadOnlyList<Duration> HeelStrikes { get; init; } = [];

    [Key("The typical height of the heart's R wave in a channel. Wet and dry 3uV.", Min = 0, Max = 1e7)]
    public Voltage? Ecg { get; init; }

    [Key("How often each channel pops, at random. Wet 0, dry 1.", Min = 0, Max = 600)]
    public double? PopsPerMinute { get; init; }

    [Key("Where the passive second-order low-pass before the chip is 3 dB down, or none. Wet and dry 1kHz.")]
    public FrequencyOrNone? InputFilter { get; init; }

    [Key(
        "The gain of a DC-coupled stage before the chip; outputs stay in microvolts at the electrodes. Default: 1.",
        Min = 0.001,
        Max = 1e5
    )]
    public double GainStage { get; init; } = 1;

    public override void Validate()
    {
        if (InputFilter?.Hz is < 100 or > 1e6)
        {
            throw Error(nameof(InputFilter), "'input_filter' must be from 100 Hz to 1 MHz, or none.");
        }
    }

    public ElectrodeSettings ToSettings(ElectrodeType byDefault)
    {
        ElectrodeSettings wet = ElectrodeSettings.Wet;
        ElectrodeSettings usual = (Type ?? byDefault) switch
        {
            ElectrodeType.Wet => wet,
            ElectrodeType.Dry => ElectrodeSettings.Dry,

            // What is asked of ideal electrodes brings what it needs to show: hum only gets in through an impedance.
            _ => ElectrodeSettings.Ideal with
            {
                ImpedanceOhms = Hum?.Microvolts > 0 || Mains is not null ? wet.ImpedanceOhms : 0,
                HumMicrovolts = Mains is null ? 0 : wet.HumMicrovolts,
                MotionMicrovolts = HeelStrikes.Count == 0 ? 0 : wet.MotionMicrovolts,
            },
        };
        return usual with
        {
            ImpedanceOhms = Impedance?.Ohms ?? usual.ImpedanceOhms,
            Imbalance = Imbalance?.Fraction ?? usual.Imbalance,
            OffsetMicrovolts = Offset?.Microvolts ?? usual.OffsetMicrovolts,
            DriftMicrovolts = Drift?.Microvolts ?? usual.DriftMicrovolts,
            NoiseMicrovolts = Noise?.Microvolts ?? usual.NoiseMicrovolts,
            MainsHz = Mains?.Hz ?? usual.MainsHz,
            HumMicrovolts = Hum?.Microvolts ?? usual.HumMicrovolts,
            MotionMicrovolts = Motion?.Microvolts ?? usual.MotionMicrovolts,
            HeelStrikeSeconds = [.. HeelStrikes.Select(time => time.Seconds)],
            EcgMicrovolts = Ecg?.Microvolts ?? usual.EcgMicrovolts,
            PopsPerMinute = PopsPerMinute ?? usual.PopsPerMinute,
            InputFilterHz = InputFilter is null ? usual.InputFilterHz : InputFilter.Hz,
            GainStage = GainStage,
        };
    }
}

namespace EmgHil.SignalSynth.Electrodes;

/// <summary>Everything between the skin and the amplifier's inputs, and what the surroundings add.</summary>
public sealed record ElectrodeSettings
{
    /// <summary>Perfect contact: adds nothing and filters nothing.</summary>
    public static ElectrodeSettings Ideal { get; } = new();

    /// <summary>Gelled Ag/AgCl electrodes on cleaned skin, in an ordinary laboratory.</summary>
    public static ElectrodeSettings Wet { get; } =
        new()
        {
            ImpedanceOhms = 20e3,
            OffsetMicrovolts = 1000,
            DriftMicrovolts = 30,
            NoiseMicrovolts = 2.5,
            HumMicrovolts = 15e3,
            MotionMicrovolts = 40,
            EcgMicrovolts = 3,
            InputFilterHz = 1000,
        };

    /// <summary>Bare metal electrodes in the same laboratory.</summary>
    public static ElectrodeSettings Dry { get; } =
        Wet with
        {
            ImpedanceOhms = 300e3,
            Imbalance = 0.4,
            OffsetMicrovolts = 20e3,
            DriftMicrovolts = 500,
            NoiseMicrovolts = 6,
            MotionMicrovolts = 400,
            PopsPerMinute = 1,
        };

    /// <summary>The typical impedance of one electrode, which also sets its thermal noise.</summary>
    public double ImpedanceOhms { get; init; }

    /// <summary>The typical difference between a channel's two impedances, as a share of their mean. It lets hum in.</summary>
    public double Imbalance { get; init; } = 0.2;

    /// <summary>The standard deviation, over channels, of the difference between two half-cell potentials.</summary>
    public double OffsetMicrovolts { get; init; }

    /// <summary>The RMS of the offset's slow wander.</summary>
    public double DriftMicrovolts { get; init; }

    /// <summary>The RMS, from 20 to 450 Hz, of the noise of the skin-electrode interface.</summary>
    public double NoiseMicrovolts { get; init; }

    /// <summary>The frequency of the mains.</summary>
    public double MainsHz { get; init; } = 50;

    /// <summary>The peak of the mains fundamental on the body, as common mode.</summary>
    public double HumMicrovolts { get; init; }

    /// <summary>The typical peak of the artefact at a heel strike in level walking.</summary>
    public double MotionMicrovolts { get; init; }

    /// <summary>Heel strikes besides those of a synthetic gait, such as those of a replayed recording.</summary>
    public IReadOnlyList<double> HeelStrikeSeconds { get; init; } = [];

    /// <summary>The typical height of the heart's R wave in a channel.</summary>
    public double EcgMicrovolts { get; init; }

    /// <summary>How often each channel pops, on average.</summary>
    public double PopsPerMinute { get; init; }

    /// <summary>Where a passive second-order low-pass before the amplifier is 3 dB down; null for none.</summary>
    public double? InputFilterHz { get; init; }

    /// <summary>The gain of a DC-coupled stage before the amplifier.</summary>
    public double GainStage { get; init; } = 1;

    /// <summary>What goes wrong, and when.</summary>
    public IReadOnlyList<ElectrodeEvent> Events { get; init; } = [];

    internal bool IsSilent =>
        Events.Count == 0
        && ImpedanceOhms
            + OffsetMicrovolts
            + DriftMicrovolts
            + NoiseMicrovolts
            + HumMicrovolts
            + MotionMicrovolts
            + EcgMicrovolts
            + PopsPerMinute
            == 0;

    internal void Validate(int channels)
    {
        Require.Between(ImpedanceOhms, 0, 1e9);
        Require.Between(Imbalance, 0, 1);
        Require.Between(OffsetMicrovolts, 0, 1e7);
        Require.Between(DriftMicrovolts, 0, 1e7);
        Require.Between(NoiseMicrovolts, 0, 1e7);
        Require.Between(MainsHz, 10, 100);
        Require.Between(HumMicrovolts, 0, 1e8);
        Require.Between(MotionMicrovolts, 0, 1e7);
        Require.Between(EcgMicrovolts, 0, 1e7);
        Require.Between(PopsPerMinute, 0, 600);
        Require.Between(InputFilterHz ?? 1000, 100, 1e6, nameof(InputFilterHz));
        Require.Between(GainStage, 0.001, 1e5);
        foreach (double seconds in HeelStrikeSeconds)
        {
            Require.Between(seconds, 0, SignalSource.LongestSeconds, "A heel strike's time in seconds");
        }

        foreach (ElectrodeEvent happening in Events)
        {
            happening.Validate(channels);
        }
    }
}

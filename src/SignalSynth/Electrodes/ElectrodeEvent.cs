namespace EmgHil.SignalSynth.Electrodes;

/// <summary>What can go wrong at an electrode.</summary>
public enum ElectrodeEventKind
{
    /// <summary>The half-cell potential jumps and settles back. By default 1 mV, gone in 0.75 s.</summary>
    Pop,

    /// <summary>The contact area shrinks until the electrode is off, where it stays. By default over 5 s.</summary>
    PeelOff,

    /// <summary>The impedance grows, and stays high. By default tenfold over 30 s.</summary>
    Drying,

    /// <summary>A knock or a tug on the cable: a damped swing near 10 Hz. By default 1 mV, gone in 0.3 s.</summary>
    Jolt,

    /// <summary>Hum induced in the leads, which right-leg drive cannot remove. By default 200 uV for 1 s.</summary>
    HumBurst,
}

/// <summary>Something that happens to an electrode at a given time.</summary>
/// <param name="Kind">What happens.</param>
/// <param name="AtSeconds">When it starts.</param>
public sealed record ElectrodeEvent(ElectrodeEventKind Kind, double AtSeconds)
{
    /// <summary>The channel, from 0; null for every channel.</summary>
    public int? Channel { get; init; }

    /// <summary>Whether it is the channel's negative electrode rather than its positive one.</summary>
    public bool OnNegative { get; init; }

    /// <summary>How long it takes; null for the kind's default.</summary>
    public double? Seconds { get; init; }

    /// <summary>The peak of a pop, jolt or hum burst; null for the kind's default.</summary>
    public double? Microvolts { get; init; }

    /// <summary>By how much drying multiplies the impedance.</summary>
    public double ImpedanceFactor { get; init; } = 10;

    internal double LengthSeconds =>
        Seconds
        ?? Kind switch
        {
            ElectrodeEventKind.Pop => 0.75,
            ElectrodeEventKind.PeelOff => 5,
            ElectrodeEventKind.Drying => 30,
            ElectrodeEventKind.Jolt => 0.3,
            _ => 1,
        };

    internal double PeakMicrovolts =>
        (OnNegative ? -1 : 1) * (Microvolts ?? (Kind == ElectrodeEventKind.HumBurst ? 200 : 1000));

    internal bool ChangesContact => Kind is ElectrodeEventKind.PeelOff or ElectrodeEventKind.Drying;

    internal bool Reaches(int channel) => (Channel ?? channel) == channel;

    internal void Validate(int channels)
    {
        Require.That(Enum.IsDefined(Kind), "The event is of no known kind.");
        Require.Between(AtSeconds, 0, SignalSource.LongestSeconds, "An event's start in seconds");
        Require.Between(LengthSeconds, 0.01, SignalSource.LongestSeconds, "An event's length in seconds");
        Require.Between(PeakMicrovolts, -1e7, 1e7, "An event's size in uV");
        Require.Between(ImpedanceFactor, 1, 1e5);
        Require.Between((Channel ?? 0) + 1, 1, channels, "An event's channel, counted from 1,");
    }
}

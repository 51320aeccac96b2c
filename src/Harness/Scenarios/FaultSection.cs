using System.Text.Json;
using EmgHil.Harness.Input;
using EmgHil.Harness.Input.Binding;
using EmgHil.SignalSynth;

namespace EmgHil.Harness.Scenarios;

internal enum StuckLine
{
    DoutLow,
    DoutHigh,
    DinLow,
    DinHigh,
    SclkLow,
    SclkHigh,
}

/// <summary>One entry of a scenario's <c>faults:</c>: when, and exactly one thing that goes wrong.</summary>
internal sealed record FaultSection : Section
{
    private const int MostAtOnce = 1_000_000;
    private const double LongestHoldSeconds = 30;

    private static readonly string[] Modifiers = [nameof(At), nameof(For), nameof(Rate), nameof(Size)];
    private static readonly string[] AtElectrodes =
    [
        nameof(LeadOff),
        nameof(Pop),
        nameof(PeelOff),
        nameof(Drying),
        nameof(Jolt),
        nameof(HumBurst),
    ];

    // These are states, which hold for `for`. The others are events, which `rate` can repeat.
    private static readonly string[] States =
    [
        nameof(LeadOff),
        nameof(PeelOff),
        nameof(Drying),
        nameof(HumBurst),
        nameof(Bursty),
        nameof(Baud),
        nameof(SlowReader),
        nameof(SpiStuck),
        nameof(SpiNoise),
        nameof(ClockDrift),
    ];

    [Key("When it starts, from the first sample. Default: 0s.", Min = 0, Max = SignalSource.LongestSeconds)]
    public Duration At { get; init; }

    [Key(
        "How long a state lasts, or for how long `rate` repeats an event. Default: to the end; peel_off 5s, drying 30s, hum_burst 1s.",
        Min = 1e-6,
        Max = SignalSource.LongestSeconds
    )]
    public Duration? For { get; init; }

    [Key("Repeats an event at random, this many times a second on average. Default: once.", Min = 1e-6, Max = 10_000)]
    public Frequency? Rate { get; init; }

    [Key("The peak of a pop, jolt or hum_burst. Default: 1mV, 1mV, 200uV.", Min = -1e7, Max = 1e7)]
    public Voltage? Size { get; init; }

    [Key("State: an electrode is off. Electrodes are written 2P, 2N or all.")]
    public Word? LeadOff { get; init; }

    [Key("Event: an electrode's half-cell potential jumps, and settles back.")]
    public Word? Pop { get; init; }

    [Key("State: an electrode loses contact bit by bit, and then stays off.")]
    public Word? PeelOff { get; init; }

    [Key("State: an electrode's impedance grows tenfold, and stays there.")]
    public Word? Drying { get; init; }

    [Key("Event: a knock on an electrode or a tug on its cable.")]
    public Word? Jolt { get; init; }

    [Key("State: hum is induced in an electrode's lead.")]
    public Word? HumBurst { get; init; }

    [Key("Event: the link loses this many bytes in a row.", Min = 1, Max = MostAtOnce)]
    public int? DropBytes { get; init; }

    [Key("Event: one bit flips in each of this many bytes.", Min = 1, Max = MostAtOnce)]
    public int? FlipBytes { get; init; }

    [Key("Event: this many random bytes are inserted.", Min = 1, Max = MostAtOnce)]
    public int? InsertBytes { get; init; }

    [Key("Event: this many bytes arrive twice.", Min = 1, Max = MostAtOnce)]
    public int? RepeatBytes { get; init; }

    [Key("Event: this many bytes arrive in reverse order.", Min = 2, Max = 1000)]
    public int? ReorderBytes { get; init; }

    [Key("Event: the link loses this many packets. A packet is one write by the board.", Min = 1, Max = MostAtOnce)]
    public int? DropPackets { get; init; }

    [Key("Event: one bit flips in each of this many packets.", Min = 1, Max = MostAtOnce)]
    public int? FlipPackets { get; init; }

    [Key(
        "Event: this many forged packets are inserted, each with a real start and a random rest.",
        Min = 1,
        Max = MostAtOnce
    )]
    public int? InsertPackets { get; init; }

    [Key("Event: this many packets arrive twice.", Min = 1, Max = MostAtOnce)]
    public int? RepeatPackets { get; init; }

    [Key("Event: one packet is overtaken by this many.", Min = 1, Max = 100)]
    public int? ReorderPackets { get; init; }

    [Key(
        "Event: nothing is delivered for this long. The link holds 16 KiB, and loses the rest.",
        Min = 1e-3,
        Max = LongestHoldSeconds
    )]
    public Duration? Stall { get; init; }

    [Key(
        "Event: the port vanishes for this long, and the host must open it again. The board keeps running.",
        Min = 1e-3,
        Max = LongestHoldSeconds
    )]
    public Duration? Unplug { get; init; }

    [Key("State: bytes are delivered only at this interval, as over Bluetooth.", Min = 1e-3, Max = LongestHoldSeconds)]
    public Duration? Bursty { get; init; }

    [Key("State: the link carries at most this many bits a second, ten to a byte.", Min = 9600)]
    public int? Baud { get; init; }

    [Key("State: the host reads at most this many bytes a second, in 20 reads.", Min = 1000)]
    public int? SlowReader { get; init; }

    [Key("State: an SPI wire is stuck.")]
    public StuckLine? SpiStuck { get; init; }

    [Key("State: each bit on DOUT is inverted with this chance.", Min = 1e-12, Max = 1)]
    public Share? SpiNoise { get; init; }

    [Key("Event: the board does not read this many conversions.", Min = 1, Max = MostAtOnce)]
    public int? MissDrdy { get; init; }

    [Key(
        "Event: on a Raspberry Pi, Linux runs something else for this long, and the program stands still.",
        Min = 1e-6,
        Max = LongestHoldSeconds
    )]
    public Duration? SchedulingDelay { get; init; }

    [Key("Event: this chip, counted from 1, resets by itself.", Min = 1, Max = 4)]
    public int? ChipReset { get; init; }

    [Key("State: the chip's clock is off by this much, such as -2% or 500ppm.", Min = -0.1, Max = 0.1)]
    public Share? ClockDrift { get; init; }

    /// <summary>The name of the property that says what goes wrong.</summary>
    public string Kind => KeyPlaces.Keys.Except(Modifiers).Single();

    /// <summary>The same, as it is written in a scenario.</summary>
    public string Name => JsonNamingPolicy.SnakeCaseLower.ConvertName(Kind);

    public bool IsAtElectrode => AtElectrodes.Contains(Kind);

    public bool IsState => States.Contains(Kind);

    /// <summary>How long it acts each time; infinite for a state with no end.</summary>
    public double LengthSeconds =>
        IsAtElectrode && LeadOff is null ? ElectrodeFaults.EventAt(this, 0).LengthSeconds
        : IsState ? For?.Seconds ?? double.PositiveInfinity
        : (Stall ?? Unplug ?? SchedulingDelay)?.Seconds ?? 0;

    public override void Validate()
    {
        if (KeyPlaces.Keys.Except(Modifiers).Count() != 1)
        {
            throw new InputException(
                Place,
                "a fault names exactly one thing that goes wrong, as in { at: 5s, drop_bytes: 3 }. Give each its own entry."
            );
        }

        if (IsState && Rate is not null)
        {
            throw Error(
                nameof(Rate),
                "this fault is a state, which lasts for 'for'; only events repeat. Remove 'rate'."
            );
        }

        if (!IsState && For is not null && Rate is null)
        {
            throw Error(
                nameof(For),
                "this fault is a single event. Remove 'for', or add 'rate' to repeat it for that long."
            );
        }

        if (Size is not null && (Pop ?? Jolt ?? HumBurst) is null)
        {
            throw Error(nameof(Size), "only pop, jolt and hum_burst have a size. Remove it.");
        }
    }

    /// <summary>When it happens: once, or as a seeded Poisson process that may go on for ever.</summary>
    public IEnumerable<double> TimesSeconds(long seed, int position)
    {
        if (Rate is not { } rate)
        {
            yield return At.Seconds;
            yield break;
        }

        var random = new Random(unchecked((seed.GetHashCode() * 7919) + (position * 104_729)));
        for (
            double time = At.Seconds;
            (time -= Math.Log(1 - random.NextDouble()) / rate.Hz)
                < At.Seconds + (For?.Seconds ?? double.PositiveInfinity);

        )
        {
            yield return time;
        }
    }
}

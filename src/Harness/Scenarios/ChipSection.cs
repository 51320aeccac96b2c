using EmgHil.Ads1298Emulator;
using EmgHil.Harness.Input;
using EmgHil.Harness.Input.Binding;

namespace EmgHil.Harness.Scenarios;

internal enum LeadOffKind
{
    Off,
    Dc,
    Ac,
}

internal enum PowerMode
{
    HighResolution,
    LowPower,
}

/// <summary>The scenario's <c>chip:</c> key: the hardware on the board, and the settings that the host asks of it.</summary>
internal sealed record ChipSection : Section
{
    private static readonly int[] Rates = [250, 500, 1000, 2000, 4000, 8000, 16000, 32000];
    private static readonly double[] Thresholds = [0.95, 0.925, 0.9, 0.875, 0.85, 0.8, 0.75, 0.7];

    public static IEnumerable<string> PartNames => ChipParts.All.Select(part => part.Name());

    public static IEnumerable<string> RuleNames => Rule.All.Select(rule => rule.Name);

    public static IEnumerable<string> LeadOffSources => ["6nA", "12nA", "18nA", "24nA", "resistor", "6uA", "24uA"];

    [Key("Samples per second: 250, 500, 1000, 2000, 4000, 8000, 16000 or, but for an ADS1299, 32000. Default 2000.")]
    public Frequency Rate { get; init; } = new(2000);

    [Key("The amplifiers' gain: 1, 2, 3, 4, 6, 8 or 12; on an ADS1299 1, 2, 4, 6, 8, 12 or 24. Default 12.")]
    public int Gain { get; init; } = 12;

    [Key(
        "The mode of an ADS1298's converters. Default high-resolution, except at 250 samples per second, which only low-power has."
    )]
    public PowerMode? Power { get; init; }

    [Key("The internal reference: 2.4V or 4V; on an ADS1299 4.5V. Default 2.4V or 4.5V.")]
    public Voltage? Reference { get; init; }

    [Key(
        "The voltage that the board feeds to VREFP, which is then used in place of the internal reference. Default none.",
        Min = 5e5,
        Max = 5.25e6
    )]
    public Voltage? ExternalReference { get; init; }

    [Key(
        "Lead-off detection: dc sets status bits, ac puts a tone at a quarter of the rate on the signal. Default off."
    )]
    public LeadOffKind LeadOff { get; init; }

    [Key("On an ADS1299, ac lead-off at 7.8Hz or 31.2Hz. Default: a quarter of the rate.")]
    public Frequency? LeadOffTone { get; init; }

    [Key(
        "What pulls on the electrodes for lead-off detection: a current, or 10 Mohm resistors. An ADS1299 has 6nA, 24nA, 6uA and 24uA. Default 6nA.",
        Choices = nameof(LeadOffSources)
    )]
    public string LeadOffCurrent { get; init; } = "6nA";

    [Key(
        "The share of the supply at which an electrode counts as off: 95%, 92.5%, 90%, 87.5%, 85%, 80%, 75% or 70%. Default 95%."
    )]
    public Share LeadOffThreshold { get; init; } = new(0.95);

    [Key("Drive the right-leg (bias) electrode, which lowers mains hum. Default true.")]
    public bool RightLegDrive { get; init; } = true;

    [Key(
        "Where the board brings its electrodes to an ADS1299: in pairs, or against one reference on SRB1 or SRB2. Default as-registers: whichever the firmware selects."
    )]
    public ElectrodeWiring Electrodes { get; init; }

    [Key(
        "How long after power-up VCAP1 passes 1.1 V on this board, which a reset must wait for. Default: no longer than tPOR.",
        Min = 0,
        Max = 5
    )]
    public Duration? Vcap1Time { get; init; }

    [Key("The part that is fitted. Default ADS1298.", Choices = nameof(PartNames))]
    public string Part { get; init; } = "ADS1298";

    [Key("How many chips the board has. Default 1.", Min = 1, Max = Ads1298Bus.MostChips)]
    public int Count { get; init; } = 1;

    [Key("How several chips are joined. Default daisy-chain.")]
    public ChipWiring Wiring { get; init; }

    [Key("The true frequency of the master clock; sample rates scale with it. Default 2.048MHz.", Min = 1e5, Max = 1e7)]
    public Frequency Clock { get; init; } = new(ChipOptions.NominalClockHz);

    [Key("The clock comes in on the CLK pin. Default false.")]
    public bool ExternalClock { get; init; }

    [Key("AVDD - AVSS. Default 5V.", Min = 2.7e6, Max = 5.25e6)]
    public Voltage Supply { get; init; } = new(5e6);

    [Key("DVDD. Default 3.3V.", Min = 1.65e6, Max = 3.6e6)]
    public Voltage DigitalSupply { get; init; } = new(3.3e6);

    [Key("The chip's temperature, in degrees Celsius. Default 25.", Min = -40, Max = 85)]
    public double Temperature { get; init; } = 25;

    [Key("The board leaves the chip's GPIO pins unconnected. Default false: they are pulled low.")]
    public bool GpioFloating { get; init; }

    [Key("CONFIG2 resets to 00h, as silicon has been seen to, in place of the datasheet's 40h. Default false.")]
    public bool Config2ResetsToZero { get; init; }

    [Key("Leave out the chip's noise, offsets and gain errors. Default false.")]
    public bool Ideal { get; init; }

    [Key("A command that breaches a timing limit is lost. Default false: it is reported, and still acts.")]
    public bool Strict { get; init; }

    [Key("Faults of manufacture. Default none.")]
    public DefectsSection Defects { get; init; } = new();

    public int RateHz => (int)Rate.Hz;

    public bool IsHighResolution => Power is { } mode ? mode == PowerMode.HighResolution : RateHz != 250;

    public bool IsAds1299 => Family == ChipFamily.Ads1299;

    public ChipFamily Family => FittedPart.Family();

    public double InternalReferenceVolts => Reference?.Volts ?? (IsAds1299 ? 4.5 : 2.4);

    /// <summary>The lead-off current, or null for the resistors.</summary>
    public int? LeadOffNanoamps =>
        LeadOffCurrent switch
        {
            "resistor" => null,
            [.. var number, 'u', 'A'] => 1000 * int.Parse(number),
            _ => int.Parse(LeadOffCurrent[..^2]),
        };

    public ChipPart FittedPart =>
        ChipParts.All.First(part => part.Name().Equals(Part, StringComparison.OrdinalIgnoreCase));

    public int ChannelsPerChip => new ChipOptions { Part = FittedPart }.ChannelCount;

    public int ChannelCount => Count * ChannelsPerChip;

    /// <summary>Powers up the chips, as the models of this version of scenario have them.</summary>
    public Ads1298Bus CreateBus(
        long seed,
        IEnumerable<string>? allowedRules = null,
        RuleGrade? failOn = null,
        int version = ScenarioSection.CurrentVersion
    )
    {
        var options = new ChipOptions
        {
            Part = FittedPart,
            Seed = seed,
            Ideal = Ideal,
            OffsetFollowsGain = version >= 2,
            AcResistorsAreDirect = version < 2,
            Electrodes = Electrodes,
            Vcap1ChargeTime = TimeSpan.FromSeconds(Vcap1Time?.Seconds ?? 0),
            ClockHz = Defects.NoClock ? 0 : Clock.Hz,
            ExternalClock = ExternalClock,
            AnalogSupplyVolts = Supply.Volts,
            DigitalSupplyVolts = DigitalSupply.Volts,
            ExternalReferenceVolts = ExternalReference?.Volts ?? 0,
            TemperatureCelsius = Temperature,
            Config2ResetsToZero = Config2ResetsToZero,
            GpioFloating = GpioFloating,
            Strict = Strict,
            AllowedRules = [.. allowedRules ?? []],
            FailOn = failOn ?? RuleGrade.Limit,
        };
        var bus = new Ads1298Bus(
            [
                .. Enumerable
                    .Range(0, Count)
                    .Select(chip => options with { Defects = Defects.OfChip(chip, ChannelsPerChip) }),
            ],
            Wiring
        );
        bus.SetReferenceLost(Defects.NoReference);
        if (Defects.StuckDout is { } level)
        {
            bus.SetLineFault(ChipPin.Dout, new LineFault(StuckAt: level == LogicLevel.High));
        }

        return bus;
    }

    public override void Validate()
    {
        int[] rates = IsAds1299 ? Rates[..^1] : Rates;
        Require(
            rates.Any(rate => rate == Rate.Hz),
            nameof(Rate),
            $"the chip has no rate of {Rate.Hz} samples per second. Use one of {string.Join(", ", rates)}."
        );
        string elsewhere = Family.Other.Gains.Contains(Gain) ? $" (the {Family.Other.Name} has)" : "";
        Require(
            Family.Gains.Contains(Gain),
            nameof(Gain),
            $"the chip has no gain of {Gain}{elsewhere}. Use one of {string.Join(", ", Family.Gains.Order())}."
        );
        if (IsAds1299)
        {
            ValidateAds1299();
        }
        else
        {
            ValidateAds1298();
        }

        Require(
            ExternalReference is null || !Has(nameof(Reference)),
            nameof(Reference),
            "give 'reference' or 'external_reference', not both."
        );
        Require(
            !(ExternalReference?.Volts > Supply.Volts),
            nameof(ExternalReference),
            "the external reference cannot be above the 'supply'."
        );
        Require(
            Thresholds.Contains(LeadOffThreshold.Fraction),
            nameof(LeadOffThreshold),
            "the threshold must be 95%, 92.5%, 90%, 87.5%, 85%, 80%, 75% or 70%."
        );
        Defects.RequireChannelsWithin(ChannelCount);
    }

    private void ValidateAds1298()
    {
        const string Fit = "Leave it out, or write 'part: ADS1299'.";
        Require(
            RateHz != (IsHighResolution ? 250 : 32000),
            nameof(Power),
            $"this power mode has no rate of {RateHz} samples per second. Leave 'power' out."
        );
        Require(
            InternalReferenceVolts is 2.4 or 4,
            nameof(Reference),
            "the internal reference is 2.4V or 4V. For another voltage, use 'external_reference'."
        );
        Require(
            InternalReferenceVolts < 4 || Supply.Volts >= 4.4,
            nameof(Reference),
            "the 4V reference needs a 'supply' of 4.4V or more."
        );
        Require(
            !(LeadOffNanoamps > 24),
            nameof(LeadOffCurrent),
            $"the {Part} has no lead-off current above 24nA. {Fit}"
        );
        Require(
            LeadOffTone is null,
            nameof(LeadOffTone),
            $"the {Part} has its tone only at a quarter of the rate. {Fit}"
        );
        Require(
            Electrodes is ElectrodeWiring.AsRegisters or ElectrodeWiring.Pairs,
            nameof(Electrodes),
            $"the {Part} has no SRB pins. {Fit}"
        );
    }

    private void ValidateAds1299()
    {
        Require(Power is null, nameof(Power), "the ADS1299 has only one power mode. Leave 'power' out.");
        Require(
            InternalReferenceVolts == 4.5,
            nameof(Reference),
            "the ADS1299's internal reference is 4.5V. For another voltage, use 'external_reference'."
        );
        Require(
            Supply.Volts >= Family.LeastAnalogSupplyVolts,
            nameof(Supply),
            "the ADS1299 needs a supply of 4.75V to 5.25V."
        );
        Require(
            DigitalSupply.Volts >= Family.LeastDigitalSupplyVolts,
            nameof(DigitalSupply),
            "the ADS1299 needs a digital supply of 1.8V to 3.6V."
        );
        Require(
            LeadOffNanoamps is 6 or 24 or 6000 or 24000,
            nameof(LeadOffCurrent),
            "the ADS1299's lead-off currents are 6nA, 24nA, 6uA and 24uA, and it has no resistors."
        );
        Require(
            LeadOffTone?.Hz is null or (>= 7.8 and <= 7.82) or (>= 31.2 and <= 31.3),
            nameof(LeadOffTone),
            "the tone is at 7.8Hz or 31.2Hz. For a quarter of the rate, leave it out."
        );
        Require(LeadOffTone is null || LeadOff == LeadOffKind.Ac, nameof(LeadOffTone), "a tone needs 'lead_off: ac'.");
        Require(
            !Config2ResetsToZero,
            nameof(Config2ResetsToZero),
            "the ADS1299's CONFIG2 resets to C0h. Leave this key out."
        );
    }

    private void Require(bool holds, string property, string message)
    {
        if (!holds)
        {
            throw Error(property, message);
        }
    }
}

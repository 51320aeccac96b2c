using EmgHil.Ads1298Emulator.Rules;

namespace EmgHil.Ads1298Emulator;

/// <summary>A member of the ADS1298 or ADS1299 family. Each value is what the part's ID register reads.</summary>
public enum ChipPart
{
    /// <summary>Four channels.</summary>
    Ads1294 = 0x90,

    /// <summary>Six channels.</summary>
    Ads1296 = 0x91,

    /// <summary>Eight channels.</summary>
    Ads1298 = 0x92,

    /// <summary>Four channels and respiration.</summary>
    Ads1294R = 0xD0,

    /// <summary>Six channels and respiration.</summary>
    Ads1296R = 0xD1,

    /// <summary>Eight channels and respiration.</summary>
    Ads1298R = 0xD2,

    /// <summary>The ADS1299-4: four channels for EEG.</summary>
    Ads1299Four = 0x3C,

    /// <summary>The ADS1299-6: six channels for EEG.</summary>
    Ads1299Six = 0x3D,

    /// <summary>Eight channels for EEG.</summary>
    Ads1299 = 0x3E,
}

/// <summary>A chip and the board around it: all that no register can change.</summary>
public sealed record ChipOptions
{
    internal const double NominalClockHz = 2_048_000;

    /// <summary>Which part is fitted.</summary>
    public ChipPart Part { get; init; } = ChipPart.Ads1298;

    /// <summary>Picks this specimen's offsets, gain errors and noise.</summary>
    public long Seed { get; init; }

    /// <summary>Leaves out noise, offset, gain error and common-mode leakage, so that codes can be compared exactly.</summary>
    public bool Ideal { get; init; }

    /// <summary>An ADS1298's input-referred offsets fall as the gain rises (Figure 15). Otherwise they are those of gain 6. An ADS1299's always fall.</summary>
    public bool OffsetFollowsGain { get; init; }

    /// <summary>How long after power-up VCAP1 passes 1.1 V on this board. A reset counts only once both this and tPOR are over.</summary>
    public TimeSpan Vcap1ChargeTime { get; init; }

    /// <summary>Where the electrodes of an ADS1299 are.</summary>
    public ElectrodeWiring Electrodes { get; init; }

    /// <summary>The true frequency of the master clock; 0 for a missing clock.</summary>
    public double ClockHz { get; init; } = NominalClockHz;

    /// <summary>CLKSEL is low, and the clock comes in on the CLK pin.</summary>
    public bool ExternalClock { get; init; }

    /// <summary>AVDD - AVSS.</summary>
    public double AnalogSupplyVolts { get; init; } = 5;

    /// <summary>DVDD. Below 2.7 V the slower set of SPI limits applies.</summary>
    public double DigitalSupplyVolts { get; init; } = 3.3;

    /// <summary>The voltage that the board feeds to VREFP, or 0 for none.</summary>
    public double ExternalReferenceVolts { get; init; }

    /// <summary>The temperature of the die.</summary>
    public double TemperatureCelsius { get; init; } = 25;

    /// <summary>CONFIG2 resets to 00h, as silicon has been seen to, in place of the datasheet's 40h.</summary>
    public bool Config2ResetsToZero { get; init; }

    /// <summary>The board leaves GPIO1 to GPIO4 unconnected. Otherwise they are pulled low.</summary>
    public bool GpioFloating { get; init; }

    /// <summary>A command that breaches a timing limit is lost. Otherwise it is reported and still acts.</summary>
    public bool Strict { get; init; }

    /// <summary>Names of rules whose breaches go to <see cref="Ads1298Bus.WaivedViolations"/>.</summary>
    public IReadOnlyCollection<string> AllowedRules { get; init; } = [];

    /// <summary>The mildest grade that goes to <see cref="Ads1298Bus.Violations"/>. Milder breaches go to <see cref="Ads1298Bus.ToleratedViolations"/>.</summary>
    public RuleGrade FailOn { get; init; } = RuleGrade.Limit;

    /// <summary>What is wrong with this specimen.</summary>
    public ChipDefects Defects { get; init; } = new();

    /// <summary>How many channels <see cref="Part"/> has.</summary>
    public int ChannelCount => 4 + (2 * ((int)Part & 3));

    /// <summary>AC lead-off through the resistors skips the capacitors of Figure 39, so that goldens of scenario version 1 hold.</summary>
    internal bool AcResistorsAreDirect { get; init; }

    internal ChipFamily Family => Part.Family();

    internal bool HasRespiration => ((int)Part & 0x40) != 0;

    internal static void ValidateClock(double hz) =>
        Require(hz is 0 or (>= 1e5 and <= 1e7), "The clock must be 0 (missing), or from 100 kHz to 10 MHz.");

    internal static void Require(bool holds, string message)
    {
        if (!holds)
        {
            throw new ArgumentException(message);
        }
    }

    internal void Validate()
    {
        Require(
            Enum.IsDefined(Part),
            "The part must be an ADS1294, ADS1296 or ADS1298, one of their R versions, or an ADS1299."
        );
        Require(Enum.IsDefined(FailOn), "The grade to fail on must be Fault, Limit or Advice.");
        ValidateClock(ClockHz);
        Require(
            AnalogSupplyVolts >= Family.LeastAnalogSupplyVolts && AnalogSupplyVolts <= 5.25,
            FormattableString.Invariant($"The analog supply must be from {Family.LeastAnalogSupplyVolts} V to 5.25 V.")
        );
        Require(
            DigitalSupplyVolts >= Family.LeastDigitalSupplyVolts && DigitalSupplyVolts <= 3.6,
            FormattableString.Invariant($"The digital supply must be from {Family.LeastDigitalSupplyVolts} V to 3.6 V.")
        );
        Require(Vcap1ChargeTime.TotalSeconds is >= 0 and <= 60, "VCAP1's charging time must be from 0 to 60 s.");
        Require(
            Electrodes is ElectrodeWiring.AsRegisters or ElectrodeWiring.Pairs
                || (Family.HasSrbPins && Enum.IsDefined(Electrodes)),
            "Only an ADS1299 has SRB pins for a reference electrode."
        );
        Require(
            ExternalReferenceVolts >= 0 && ExternalReferenceVolts <= AnalogSupplyVolts,
            "The external reference must be from 0 V to the analog supply."
        );
        Require(TemperatureCelsius is >= -40 and <= 85, "The temperature must be from -40 to 85 degrees Celsius.");
        Require(
            Defects.DeadChannels.Concat(Defects.NoisyChannels).All(c => c >= 1 && c <= ChannelCount),
            "A defective channel must be one that the part has."
        );
        Require(Defects.NoiseFactor is >= 1 and <= 1e6, "The noise factor must be from 1 to a million.");
        Require(
            Defects.ReferenceError is > -1 and <= 1,
            "The reference's error must be above -100 % and at most 100 %."
        );
        Require(Defects.StuckBit is null or (>= 0 and <= 23), "The stuck bit must be from 0 to 23.");
        foreach (string name in AllowedRules)
        {
            Require(RuleBook.All.Any(rule => rule.Name == name), $"There is no rule '{name}'. Rule.All lists them.");
        }
    }
}

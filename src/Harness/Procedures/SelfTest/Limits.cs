using EmgHil.BoardLink.Chip;
using EmgHil.Harness.Input;
using EmgHil.Harness.Results;

namespace EmgHil.Harness.Procedures.SelfTest;

/// <summary>What the self-test measures, and its limits. Sections are those of TI's SBAS459K; nothing here comes from the emulator.</summary>
internal static class Limits
{
    /// <summary>7.5: the test signal and the supply tap are each good to 2 %, the gain to 0.5 %, and the reference to 0.2 %.</summary>
    public const double TestSignalError = 0.02 + 0.005,
        SupplyError = 0.02 + 0.005 + 0.002;

    /// <summary>7.5: the internal oscillator, from 0 to 70 C, and at 25 C.</summary>
    public const double ClockError = 0.02,
        ClockErrorAt25C = 0.005;

    /// <summary>8.1 and 7.5 give typical figures only, so these multiples are our choice.</summary>
    public const double MostNoiseFactor = 1.5,
        LeastNoiseFactor = 0.5;

    /// <summary>The range in which <see cref="ClockError"/> holds.</summary>
    public const double LeastCelsius = 0,
        MostCelsius = 70;

    /// <summary>7.3.</summary>
    public const double MostAnalogVolts = 5.25,
        MostDigitalVolts = 3.6;

    /// <summary>The test signal's period is a whole number of samples, and each of its ends is known to one.</summary>
    public const double TestFrequencyError = 0.01;

    private static readonly Unit Volts = new("V", "0.05V", ("V", 1), ("mV", 1e-3m), ("", 1)),
        Celsius = new("C", "5C", ("C", 1), ("", 1));

    public static readonly Measurement WrongIds = new(
        "wrong_ids",
        Unit.Count,
        "Chips whose ID is not that of the part which the board states."
    );
    public static readonly Measurement RegisterErrors = new(
        "register_errors",
        Unit.Count,
        "Registers that did not read back as written."
    );
    public static readonly Measurement RegistersChanged = new(
        "registers_changed",
        Unit.Count,
        "Registers that could not be put back as they were found."
    );
    public static readonly Measurement StuckBits = new(
        "stuck_bits",
        Unit.Count,
        "Bits of the 24 that never changed on some channel."
    );
    public static readonly Measurement Noise = new(
        "shorted_noise",
        Unit.Microvolts,
        "RMS with the input shorted.",
        PerChannel: true
    );
    public static readonly Measurement Offset = new(
        "shorted_offset",
        Unit.Microvolts,
        "Mean with the input shorted.",
        PerChannel: true
    );
    public static readonly Measurement TestAmplitude = new(
        "test_amplitude",
        Unit.Microvolts,
        "Half the test signal's swing, at each gain and at the worst.",
        PerChannel: true
    );
    public static readonly Measurement TestFrequency = new(
        "test_frequency",
        Unit.Hertz,
        "The test signal's frequency by the chip's clock, at each gain."
    );
    public static readonly Measurement AnalogSupply = new("analog_supply", Volts, "AVDD - AVSS.");
    public static readonly Measurement DigitalSupply = new("digital_supply", Volts, "DVDD.");
    public static readonly Measurement Temperature = new("temperature", Celsius, "The die's temperature.");
    public static readonly Measurement LeadOffErrors = new(
        "lead_off_errors",
        Unit.Count,
        "Channels whose lead-off bits disagree with their signal or with the registers."
    );
    public static readonly Measurement ElectrodesOff = new(
        "electrodes_off",
        Unit.Count,
        "Inputs that are reported open."
    );
    public static readonly Measurement ClockDeviation = new(
        "clock_error",
        Unit.Share,
        "How much faster than nominal the samples come, by the PC's clock."
    );
    public static readonly Measurement TrueRate = new("true_rate", Unit.Hertz, "The sample rate by the PC's clock.");
    public static readonly Measurement LostFrames = new("lost_frames", Unit.Count, "Frames lost, at each rate.");

    public static IEnumerable<Measurement> Measurements =>
        typeof(Limits).GetFields().Select(member => member.GetValue(null)).OfType<Measurement>();

    /// <summary>Tables 1 to 4 of either datasheet, at gain 6 and 500 or 250 SPS.</summary>
    public static double TypicalNoiseMicrovolts(ChipModel model, double rateHz, double referenceVolts) =>
        (model.IsAds1298, rateHz > 375) switch
        {
            (true, true) when referenceVolts < 3.2 => 0.6,
            (true, _) => 0.5,
            (false, true) => 0.33,
            (false, false) => 0.23,
        };

    /// <summary>At gain 6. The ADS1299's typical 60 uV is for gain 12, and doubles at half the gain (its Figure 14).</summary>
    public static double MostOffsetMicrovolts(ChipModel model) => 3 * (model.IsAds1298 ? 500 : 120);

    /// <summary>7.3, and the ADS1299's Electrical Characteristics.</summary>
    public static double LeastAnalogVolts(ChipModel model) => model.IsAds1298 ? 2.7 : 4.75;

    /// <inheritdoc cref="LeastAnalogVolts"/>
    public static double LeastDigitalVolts(ChipModel model) => model.IsAds1298 ? 1.65 : 1.8;

    /// <summary>The sensor of 9.3.1.3.</summary>
    public static double CelsiusOf(double microvolts) => ((microvolts - 145_300) / 490) + 25;
}

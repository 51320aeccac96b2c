namespace EmgHil.Ads1298Emulator.Registers;

/// <summary>The fields that the model acts on, in the ADS1298's words. Each family's table places them, with those that are only stored.</summary>
internal static class Fields
{
    public static readonly Field HighResolution = Field.Flag(
        "HR",
        7,
        "1: high resolution. 0: low power, at half the rate.",
        whenClear: "LP"
    );
    public static readonly Field MultipleReadback = Field.Flag(
        "DAISY_EN",
        6,
        "0: daisy chain. 1: multiple readback.",
        "multiple readback"
    );
    public static readonly Field ClockOutput = Field.Flag(
        "CLK_EN",
        5,
        "1: the internal clock is driven onto the CLK pin.",
        "clock output"
    );
    public static readonly Field DataRate = new(
        "DR",
        2,
        0,
        "Samples per second with HR = 1; half as many with HR = 0.",
        "32000 SPS",
        "16000 SPS",
        "8000 SPS",
        "4000 SPS",
        "2000 SPS",
        "1000 SPS",
        "500 SPS",
        null
    );

    public static readonly Field InternalTest = Field.Flag(
        "INT_TEST",
        4,
        "1: the test signal is made inside. 0: it comes from the test pins.",
        "internal test signal"
    );
    public static readonly Field TestAmplitude = Field.Flag(
        "TEST_AMP",
        2,
        "0: the test signal is +-VREF / 2400. 1: twice that.",
        "double amplitude"
    );
    public static readonly Field TestFrequency = new(
        "TEST_FREQ",
        1,
        0,
        "The test signal: fCLK / 2^21, fCLK / 2^20, or steady.",
        "0.98 Hz",
        "1.95 Hz",
        null,
        "DC"
    );

    public static readonly Field ReferenceOn = Field.Flag(
        "PD_REFBUF",
        7,
        "1: the internal reference is on.",
        "internal reference on",
        "internal reference off"
    );
    public static readonly Field Reference4V = Field.Flag(
        "VREF_4V",
        5,
        "0: 2.4 V. 1: 4 V, which needs a supply of 4.4 V.",
        "4 V",
        "2.4 V"
    );
    public static readonly Field RightLegMeasure = Field.Flag(
        "RLD_MEAS",
        4,
        "1: RLDIN is routed to channels with MUX = 2."
    );
    public static readonly Field RightLegOn = Field.Flag(
        "PD_RLD",
        2,
        "1: the right-leg amplifier is on.",
        "right-leg drive on"
    );
    public static readonly Field RightLegSense = Field.Flag(
        "RLD_LOFF_SENS",
        1,
        "1: sense the right-leg electrode, while its amplifier is off."
    );

    public static readonly Field Threshold = new(
        "COMP_TH",
        7,
        5,
        "The P comparators' threshold, of the supply; the N side's is 100 % less this.",
        "95 %",
        "92.5 %",
        "90 %",
        "87.5 %",
        "85 %",
        "80 %",
        "75 %",
        "70 %"
    );
    public static readonly Field LeadOffResistors = Field.Flag(
        "VLEAD_OFF_EN",
        4,
        "0: current sources. 1: 10 Mohm resistors.",
        "resistors"
    );
    public static readonly Field LeadOffCurrent = new(
        "ILEAD_OFF",
        3,
        2,
        "The lead-off current.",
        "6 nA",
        "12 nA",
        "18 nA",
        "24 nA"
    );
    public static readonly Field LeadOffFrequency = new(
        "FLEAD_OFF",
        1,
        0,
        "The lead-off excitation.",
        "no excitation",
        "AC at fDR / 4",
        null,
        "DC"
    );

    public static readonly Field ChannelOff = Field.Flag(
        "PD",
        7,
        "1: the channel is off, and reads 0.",
        "powered down"
    );
    public static readonly Field Gain = new(
        "GAIN",
        6,
        4,
        "The amplifier's gain.",
        "gain 6",
        "gain 1",
        "gain 2",
        "gain 3",
        "gain 4",
        "gain 8",
        "gain 12",
        null
    );
    public static readonly Field Mux = new(
        "MUX",
        2,
        0,
        "The channel's input.",
        "electrodes",
        "shorted",
        "RLD measurement",
        "supply",
        "temperature",
        "test signal",
        "RLD_DRP",
        "RLD_DRN"
    );

    // The ADS1299 alone has these two.
    public static readonly Field Srb1 = Field.Flag(
        "SRB1",
        5,
        "1: every channel takes the SRB1 pin in place of its N pin."
    );
    public static readonly Field Srb2 = Field.Flag("SRB2", 3, "1: the P pin is joined to the SRB2 pin.");

    public static readonly Field GpioData = new(
        "GPIOD",
        7,
        4,
        "GPIO4 to GPIO1: reads give the pins' levels, writes set the outputs."
    );
    public static readonly Field GpioInputs = new("GPIOC", 3, 0, "GPIO4 to GPIO1: 1 for an input, 0 for an output.");

    public static readonly Field RespirationControl = new(
        "RESP_CTRL",
        1,
        0,
        "Respiration; the internal modes need an R part.",
        "",
        "external respiration",
        "internal respiration",
        "internal respiration with the user's clocks"
    );

    public static readonly Field SingleShot = Field.Flag(
        "SINGLE_SHOT",
        3,
        "1: one conversion for each start.",
        "single shot",
        "continuous"
    );
    public static readonly Field ComparatorsOn = Field.Flag(
        "PD_LOFF_COMP",
        1,
        "1: the lead-off comparators are on.",
        "lead-off comparators on"
    );
}

/// <summary>The codes of <see cref="Fields.Mux"/>.</summary>
internal enum MuxInput
{
    Electrodes,
    Shorted,
    RightLeg,
    Supply,
    Temperature,
    TestSignal,
    DrivePositive,
    DriveNegative,
}

/// <summary>What <see cref="Fields.LeadOffFrequency"/> can select.</summary>
internal enum Excitation
{
    None,
    Undefined,
    Dc,
    QuarterRate,

    /// <summary>fCLK / 2^18, 7.8 Hz.</summary>
    SlowTone,

    /// <summary>fCLK / 2^16, 31.2 Hz.</summary>
    FastTone,
}

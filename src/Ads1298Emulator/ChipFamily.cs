using EmgHil.Ads1298Emulator.Analog;
using EmgHil.Ads1298Emulator.Registers;
using static EmgHil.Ads1298Emulator.Timing.Picoseconds;

namespace EmgHil.Ads1298Emulator;

/// <summary>All in which the ADS1298 and the ADS1299 differ. The rest of the emulator is the same for both.</summary>
internal sealed class ChipFamily
{
    /// <summary>TI's SBAS459K.</summary>
    public static readonly ChipFamily Ads1298 = new()
    {
        Name = "ADS1298",
        Registers = new(Ads1298Registers.All),
        Gains = [6, 1, 2, 3, 4, 8, 12],
        BandwidthsHz = [64e3, 237e3, 146e3, 127e3, 96e3, 48e3, 32e3],
        CyclesPerModulatorSample = config1 => Fields.HighResolution.Of(config1) == 1 ? 4 : 8,
        LeastDecimation = 16,
        SettleCycles = period => (period * 9 / 2) + 8,
        UsefulBits = [17, 19, 24, 24, 24, 24, 24],
        FilterRegisters = [RegisterMap.Config1, RegisterMap.Resp],
        InternalReferenceVolts = config3 => Fields.Reference4V.Of(config3) == 1 ? 4 : 2.4,
        ReferenceHeadroomVolts = 0.4,
        NoiseMicrovolts = NoiseTables.OfAds1298,
        FlickerVoltsPerRootHertz = 128e-9,
        OffsetMicrovolts = gain => 160 + (520.0 / gain),
        OffsetDriftVoltsPerDegree = 2e-6,
        GainError = 0.002,
        GainMismatch = 0.0015,
        GainDriftPerDegree = 5e-6,
        CommonModeLeak = 1.78e-6, // 115 dB
        LeadOffAmps = [6e-9, 6e-9 * 2, 6e-9 * 3, 6e-9 * 4],
        Excitations = [Excitation.None, Excitation.QuarterRate, Excitation.Undefined, Excitation.Dc],
        HasLeadOffResistors = true,
        BiasName = "RLD",
        BiasSummingOhms = 220e3,
        LeastClockHz = 1.94e6,
        LeastAnalogSupplyVolts = 2.7,
        LeastDigitalSupplyVolts = 1.65,
        WakeUpPs = 9 * PerMillisecond,
        SettlesWhileWaking = true,
        TakesCommandsInStandby = true,
        ChainGapBits = 1,
    };

    /// <summary>TI's SBAS499A, with the smaller parts and the bias resistors of revision C.</summary>
    public static readonly ChipFamily Ads1299 = new()
    {
        Name = "ADS1299",
        Registers = new(Ads1299Registers.All),
        Gains = [1, 2, 4, 6, 8, 12, 24],
        BandwidthsHz = [662e3, 332e3, 165e3, 110e3, 83e3, 55e3, 27e3],
        CyclesPerModulatorSample = _ => 2,
        LeastDecimation = 64,
        SettleCycles = period => (period * 4) + 9,
        UsefulBits = [24, 24, 24, 24, 24, 24, 24],
        FilterRegisters = [RegisterMap.Config1],
        InternalReferenceVolts = _ => 4.5,
        ReferenceHeadroomVolts = 0.25,
        NoiseMicrovolts = (config1, _, gain) => NoiseTables.OfAds1299(config1, gain),
        FlickerVoltsPerRootHertz = 0, // Its noise is as large over 10 s as over 1 s.
        OffsetMicrovolts = gain => 530.0 / gain,
        OffsetDriftVoltsPerDegree = 80e-9,
        GainError = 0.001,
        GainMismatch = 0.001,
        GainDriftPerDegree = 3e-6,
        CommonModeLeak = 1e-6, // 120 dB
        LeadOffAmps = [6e-9, 24e-9, 6e-6, 24e-6],
        Excitations = [Excitation.Dc, Excitation.SlowTone, Excitation.FastTone, Excitation.QuarterRate],
        HasSrbPins = true,
        BiasName = "BIAS",
        BiasSummingOhms = 330e3,
        LeastClockHz = 1.5e6,
        LeastAnalogSupplyVolts = 4.75,
        LeastDigitalSupplyVolts = 1.8,
        WakeUpPs = 31_250_000,
        ChainGapBits = 0,
    };

    public required string Name { get; init; }

    public required RegisterMap Registers { get; init; }

    /// <summary>By GAIN code.</summary>
    public required int[] Gains { get; init; }

    /// <summary>The amplifier's, by GAIN code (Table 5).</summary>
    public required double[] BandwidthsHz { get; init; }

    /// <summary>fCLK / fMOD, from CONFIG1.</summary>
    public required Func<int, int> CyclesPerModulatorSample { get; init; }

    /// <summary>At DR = 0. Each further code doubles it.</summary>
    public required int LeastDecimation { get; init; }

    /// <summary>tSETTLE from tDR, both in tCLK.</summary>
    public required Func<int, int> SettleCycles { get; init; }

    /// <summary>By DR code.</summary>
    public required int[] UsefulBits { get; init; }

    /// <summary>A new value in one of these restarts the filter.</summary>
    public required int[] FilterRegisters { get; init; }

    /// <summary>From CONFIG3, if PD_REFBUF is set.</summary>
    public required Func<int, double> InternalReferenceVolts { get; init; }

    /// <summary>How far below the supply the reference buffer's output must stay.</summary>
    public required double ReferenceHeadroomVolts { get; init; }

    /// <summary>Input-referred and rms, with shorted inputs: from CONFIG1, the reference in volts, and the gain.</summary>
    public required Func<int, double, int, double> NoiseMicrovolts { get; init; }

    /// <summary>The density of 1/f noise at 1 Hz. The ADS1298's is that of one real chip.</summary>
    public required double FlickerVoltsPerRootHertz { get; init; }

    /// <summary>The typical size of the input-referred offset at a gain (SBAS459K Figure 15, SBAS499A Figure 14).</summary>
    public required Func<int, double> OffsetMicrovolts { get; init; }

    public required double OffsetDriftVoltsPerDegree { get; init; }

    public required double GainError { get; init; }

    /// <summary>How far one channel's gain may be from that of its chip.</summary>
    public required double GainMismatch { get; init; }

    public required double GainDriftPerDegree { get; init; }

    public required double CommonModeLeak { get; init; }

    /// <summary>By ILEAD_OFF code.</summary>
    public required double[] LeadOffAmps { get; init; }

    /// <summary>By FLEAD_OFF code.</summary>
    public required Excitation[] Excitations { get; init; }

    public bool HasLeadOffResistors { get; init; }

    public bool HasSrbPins { get; init; }

    /// <summary>What the datasheet calls the amplifier that drives the body.</summary>
    public required string BiasName { get; init; }

    /// <summary>From each selected side into that amplifier.</summary>
    public required double BiasSummingOhms { get; init; }

    /// <summary>Of an external clock. The most is 2.25 MHz for both.</summary>
    public required double LeastClockHz { get; init; }

    public required double LeastAnalogSupplyVolts { get; init; }

    public required double LeastDigitalSupplyVolts { get; init; }

    public required long WakeUpPs { get; init; }

    /// <summary>Whether <see cref="WakeUpPs"/> runs to the first /DRDY. Otherwise tSETTLE follows it.</summary>
    public bool SettlesWhileWaking { get; init; }

    public bool TakesCommandsInStandby { get; init; }

    /// <summary>The bits between the frames of two chips in a daisy chain.</summary>
    public required int ChainGapBits { get; init; }

    public ChipFamily Other => this == Ads1298 ? Ads1299 : Ads1298;

    /// <summary>The DR code of CONFIG1; the forbidden 7 acts as 6.</summary>
    public static int RateCodeOf(int config1) => Math.Min(Fields.DataRate.Of(config1), 6);

    public int CyclesPerConversion(int config1) =>
        (CyclesPerModulatorSample(config1) * LeastDecimation) << RateCodeOf(config1);

    /// <summary>At the nominal clock.</summary>
    public double RateHz(int config1) => ChipOptions.NominalClockHz / CyclesPerConversion(config1);

    /// <summary>From CHnSET; the forbidden code 7 acts as 6.</summary>
    public int GainOf(int channelSetting) => Gains[Math.Min(Fields.Gain.Of(channelSetting), 6)];
}

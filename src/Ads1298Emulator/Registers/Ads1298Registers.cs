using static EmgHil.Ads1298Emulator.Registers.Fields;
using static EmgHil.Ads1298Emulator.Registers.RegisterMap;

namespace EmgHil.Ads1298Emulator.Registers;

/// <summary>The 26 registers of the ADS1294, ADS1296 and ADS1298 (datasheet 9.6).</summary>
internal static class Ads1298Registers
{
    public static readonly Register[] All =
    [
        new(
            "ID",
            Id,
            Reset: 0x92,
            [Field.Status("DEV_ID", 7, 0, "90h, 91h, 92h: ADS1294, ADS1296, ADS1298. D0h, D1h, D2h: their R versions.")]
        ),
        new(
            "CONFIG1",
            Config1,
            Reset: 0x06,
            [HighResolution, MultipleReadback, ClockOutput, Field.Reserved(4, 3, mustBe: 0), DataRate]
        ),
        new(
            "CONFIG2",
            Config2,
            Reset: 0x40,
            [
                Field.Reserved(7, 7, mustBe: 0),
                Field.Reserved(6, 6, mustBe: null), // The datasheet resets it to 1, yet asks for 0.
                Field.Flag("WCT_CHOP", 5, "1: the WCT amplifiers chop at a constant fMOD / 16."),
                InternalTest,
                Field.Reserved(3, 3, mustBe: 0),
                TestAmplitude,
                TestFrequency,
            ]
        ),
        new(
            "CONFIG3",
            Config3,
            Reset: 0x40,
            [
                ReferenceOn,
                Field.Reserved(6, 6, mustBe: 1),
                Reference4V,
                RightLegMeasure,
                Field.Flag("RLDREF_INT", 3, "1: the right-leg reference is mid-supply, made inside."),
                RightLegOn,
                RightLegSense,
                Field.Status("RLD_STAT", 0, 0, "1: the right-leg electrode is off."),
            ]
        ),
        new("LOFF", Loff, Reset: 0x00, [Threshold, LeadOffResistors, LeadOffCurrent, LeadOffFrequency]),
        .. Enumerable
            .Range(0, 8)
            .Select(i => new Register(
                $"CH{i + 1}SET",
                Ch1Set + i,
                Reset: 0x00,
                [ChannelOff, Gain, Field.Reserved(3, 3, mustBe: 0), Mux]
            )),
        Register.PerChannel("RLD_SENSP", RldSensP, "its P side feeds the right-leg amplifier"),
        Register.PerChannel("RLD_SENSN", RldSensN, "its N side feeds the right-leg amplifier"),
        Register.PerChannel("LOFF_SENSP", LoffSensP, "its P input gets lead-off excitation"),
        Register.PerChannel("LOFF_SENSN", LoffSensN, "its N input gets lead-off excitation"),
        Register.PerChannel("LOFF_FLIP", LoffFlip, "P is pulled down and N up, in place of the reverse"),
        Register.PerChannel("LOFF_STATP", LoffStatP, "its P electrode is off", FieldKind.ReadOnly),
        Register.PerChannel("LOFF_STATN", LoffStatN, "its N electrode is off", FieldKind.ReadOnly),
        new("GPIO", Gpio, Reset: 0x0F, [GpioData, GpioInputs]),
        new(
            "PACE",
            Pace,
            Reset: 0x00,
            [
                Field.Reserved(7, 5, mustBe: 0),
                new("PACEE", 4, 3, "Channel 2, 4, 6 or 8 goes to TEST_PACE_OUT1."),
                new("PACEO", 2, 1, "Channel 1, 3, 5 or 7 goes to TEST_PACE_OUT2."),
                Field.Flag("PD_PACE", 0, "1: the pace buffers are on.", "pace buffers on"),
            ]
        ),
        new(
            "RESP",
            Resp,
            Reset: 0x00,
            [
                Field.Flag("RESP_DEMOD_EN1", 7, "1: channel 1's demodulator is on. R parts only."),
                Field.Flag("RESP_MOD_EN1", 6, "1: channel 1's modulator is on. R parts only."),
                Field.Reserved(5, 5, mustBe: 1) with
                {
                    IsForgiven = true,
                }, // It resets to 0.
                new(
                    "RESP_PH",
                    4,
                    2,
                    "The demodulator's phase.",
                    "22.5 deg",
                    "45 deg",
                    "67.5 deg",
                    "90 deg",
                    "112.5 deg",
                    "135 deg",
                    "157.5 deg",
                    null
                ),
                RespirationControl,
            ]
        ),
        new(
            "CONFIG4",
            Config4,
            Reset: 0x00,
            [
                new(
                    "RESP_FREQ",
                    7,
                    5,
                    "Respiration modulation at 64 or 32 kHz; codes 2 to 7 put 16, 8, 4, 2, 1 or 0.5 kHz on GPIO3 and GPIO4."
                ),
                Field.Reserved(4, 4, mustBe: 0),
                SingleShot,
                Field.Flag("WCT_TO_RLD", 2, "1: WCT feeds the right-leg amplifier."),
                ComparatorsOn,
                Field.Reserved(0, 0, mustBe: 0),
            ]
        ),
        new(
            "WCT1",
            Wct1,
            Reset: 0x00,
            [
                Field.Flag("aVF_CH6", 7, "1: (WCTA + WCTB) / 2 goes to IN6N."),
                Field.Flag("aVL_CH5", 6, "1: (WCTA + WCTC) / 2 goes to IN5N."),
                Field.Flag("aVR_CH7", 5, "1: (WCTB + WCTC) / 2 goes to IN7N."),
                Field.Flag("aVR_CH4", 4, "1: (WCTB + WCTC) / 2 goes to IN4N."),
                Field.Flag("PD_WCTA", 3, "1: amplifier A is on.", "WCTA on"),
                WctInput("WCTA", 2, 0),
            ]
        ),
        new(
            "WCT2",
            Wct2,
            Reset: 0x00,
            [
                Field.Flag("PD_WCTC", 7, "1: amplifier C is on.", "WCTC on"),
                Field.Flag("PD_WCTB", 6, "1: amplifier B is on.", "WCTB on"),
                WctInput("WCTB", 5, 3),
                WctInput("WCTC", 2, 0),
            ]
        ),
    ];

    private static Field WctInput(string name, int high, int low) =>
        new(name, high, low, "The amplifier's input: IN1P, IN1N, IN2P, and so on to IN4N.");
}

using static EmgHil.Ads1298Emulator.Registers.Fields;
using static EmgHil.Ads1298Emulator.Registers.RegisterMap;

namespace EmgHil.Ads1298Emulator.Registers;

/// <summary>The 24 registers of the ADS1299 (SBAS499A, Table 11). A field that both families have is in the same place.</summary>
internal static class Ads1299Registers
{
    public static readonly Register[] All =
    [
        new(
            "ID",
            Id,
            Reset: 0x3E,
            [
                Field.Status(
                    "DEV_ID",
                    7,
                    0,
                    "3Ch, 3Dh, 3Eh: ADS1299-4, ADS1299-6, ADS1299. Bits 7:5 are a revision, which a driver must mask."
                ),
            ]
        ),
        new(
            "CONFIG1",
            Config1,
            Reset: 0x96,
            [
                Field.Reserved(7, 7, mustBe: 1),
                MultipleReadback,
                ClockOutput,
                Field.Reserved(4, 3, mustBe: 2),
                DataRate with
                {
                    Help = "Samples per second.",
                    Codes = ["16000 SPS", "8000 SPS", "4000 SPS", "2000 SPS", "1000 SPS", "500 SPS", "250 SPS", null],
                },
            ]
        ),
        new(
            "CONFIG2",
            Config2,
            Reset: 0xC0,
            [
                Field.Reserved(7, 5, mustBe: 6),
                InternalTest with
                {
                    Name = "INT_CAL",
                    Help = "1: the test signal is made inside. 0: there is none.",
                },
                Field.Reserved(3, 3, mustBe: 0),
                TestAmplitude with
                {
                    Name = "CAL_AMP",
                },
                TestFrequency with
                {
                    Name = "CAL_FREQ",
                },
            ]
        ),
        new(
            "CONFIG3",
            Config3,
            Reset: 0x60,
            [
                ReferenceOn with
                {
                    Help = "1: the internal reference, 4.5 V, is on.",
                },
                Field.Reserved(6, 5, mustBe: 3),
                Field.Flag("BIAS_MEAS", 4, "1: BIASIN is routed to channels with MUX = 2."),
                Field.Flag("BIASREF_INT", 3, "1: the bias reference is mid-supply, made inside."),
                Field.Flag("PD_BIAS", 2, "1: the bias amplifier is on.", "bias drive on"),
                Field.Flag("BIAS_LOFF_SENS", 1, "1: sense the bias electrode, while its amplifier is off."),
                Field.Status("BIAS_STAT", 0, 0, "1: the bias electrode is off."),
            ]
        ),
        new(
            "LOFF",
            Loff,
            Reset: 0x00,
            [
                Threshold,
                Field.Reserved(4, 4, mustBe: 0),
                LeadOffCurrent with
                {
                    Codes = ["6 nA", "24 nA", "6 uA", "24 uA"],
                },
                LeadOffFrequency with
                {
                    Codes = ["DC", "AC at 7.8 Hz", "AC at 31.2 Hz", "AC at fDR / 4"],
                },
            ]
        ),
        .. Enumerable.Range(0, 8).Select(Channel),
        Register.PerChannel("BIAS_SENSP", RldSensP, "its P side feeds the bias amplifier"),
        Register.PerChannel("BIAS_SENSN", RldSensN, "its N side feeds the bias amplifier"),
        .. Ads1298Registers.All[LoffSensP..Misc1],
        new("MISC1", Misc1, Reset: 0x00, [Field.Reserved(7, 6, mustBe: 0), Srb1, Field.Reserved(4, 0, mustBe: 0)]),
        new("MISC2", Misc2, Reset: 0x00, [Field.Reserved(7, 0, mustBe: 0)]),
        new(
            "CONFIG4",
            Config4,
            Reset: 0x00,
            [
                Field.Reserved(7, 4, mustBe: 0),
                SingleShot,
                Field.Reserved(2, 2, mustBe: 0),
                ComparatorsOn,
                Field.Reserved(0, 0, mustBe: 0),
            ]
        ),
    ];

    private static Register Channel(int index) =>
        new(
            $"CH{index + 1}SET",
            Ch1Set + index,
            Reset: 0x61,
            [
                ChannelOff,
                Gain with
                {
                    Codes = ["gain 1", "gain 2", "gain 4", "gain 6", "gain 8", "gain 12", "gain 24", null],
                },
                Srb2,
                Mux with
                {
                    Codes =
                    [
                        "electrodes",
                        "shorted",
                        "bias measurement",
                        "supply",
                        "temperature",
                        "test signal",
                        "BIAS_DRP",
                        "BIAS_DRN",
                    ],
                },
            ]
        );
}

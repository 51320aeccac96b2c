using EmgHil.Ads1298Emulator;
using EmgHil.Ads1298Emulator.Registers;

namespace EmgHil.Harness.Procedures.Diagnosis;

/// <summary>What a diagnosis needs to know of the parts, and what their answers suggest.</summary>
internal static class ChipFacts
{
    private const string Dead =
        "the chip has no clock (CLKSEL low with nothing on CLK), no power, /PWDN or /RESET low, was still in tPOR, or DOUT is not connected";

    /// <summary>Relatives with other registers or frames, by their datasheets' ID registers.</summary>
    private static readonly Dictionary<int, string> Relatives = new()
    {
        [0x52] = "ADS1291",
        [0x53] = "ADS1292",
        [0x73] = "ADS1292R",
        [0xB4] = "ADS1194",
        [0xB5] = "ADS1196",
        [0xB6] = "ADS1198",
    };

    public static bool IsAds1299(ChipPart part) => part.Family() == ChipFamily.Ads1299;

    /// <summary>The ADS1299's top three bits are its revision.</summary>
    public static int IdBits(ChipPart part) => IsAds1299(part) ? 0x1F : 0xFF;

    public static ChipPart? PartOf(int? id) => id is null or 0xFF ? null : ChipParts.OfId(id.Value);

    /// <summary>The plain part of a family that has frames of this length, or else the one with eight channels.</summary>
    public static ChipPart PartFor(int? frameBytes, bool isAds1299) =>
        (ChipPart)(
            (isAds1299 ? 0x3C : 0x90)
            + frameBytes switch
            {
                15 => 0,
                21 => 1,
                _ => 2,
            }
        );

    /// <summary>Whether a CONFIG1 has the bits 4:3 that only the ADS1299 asks for.</summary>
    public static bool IsConfig1Of1299(byte value) => (value & 0x98) == 0x90;

    public static int WritableBits(ChipCore chip, int address) =>
        RegisterOf(chip, address).WritableBits
        & (RegisterOf(chip, address).BitPerChannel ? chip.Registers.ChannelMask : 0xFF);

    public static Register RegisterOf(ChipCore chip, int address) => chip.Registers.Map.All[address];

    /// <summary>The datasheet's noise with shorted inputs, at the chip's settings.</summary>
    public static double NoiseMicrovolts(ChipCore chip, int channel) =>
        chip.Family.NoiseMicrovolts(
            chip.Registers[RegisterMap.Config1],
            chip.Analog.Reference.NominalVolts,
            chip.Registers.Gain(channel)
        );

    public static string WhyIdIsWrong(byte real, ChipPart expected)
    {
        if (real is 0 or 0xFF)
        {
            return $"DOUT stayed {(real == 0 ? "low" : "high")}: {Dead}";
        }

        if (PartOf(real) is { } part)
        {
            return $"another part is fitted: this is an {part.Name()}";
        }

        if (Relatives.TryGetValue(real, out string? relative))
        {
            return $"another part is fitted: this is an {relative}, which emghil does not model";
        }

        if (
            Enum.GetValues<ChipPart>()
                .Append(expected)
                .Any(known => (real & 0x7F) == (int)known >> 1 || (real & 0xFE) == (byte)((int)known << 1))
        )
        {
            return "this is a right ID shifted by one bit: the host samples on the wrong edge (the chip needs SPI mode 1), or SCLK rings";
        }

        return real >> 4 == 0xC
            ? "this looks like a frame's status word: the chip is in RDATAC mode, in which it ignores RREG. Send SDATAC first"
            : "no part of the family has this ID. Check the wiring of DOUT, the supplies and the ground";
    }

    public static string WhyDoutIsStuck(bool isHigh) =>
        isHigh
            ? $"a stuck line: {Dead}"
            : $"a stuck line: {Dead}; or the chip is in SDATAC mode, and no RDATA was sent";
}

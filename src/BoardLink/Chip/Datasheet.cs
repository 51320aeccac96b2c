using System.Runtime.CompilerServices;

namespace EmgHil.BoardLink.Chip;

/// <summary>The figures and bit positions that both families share, by the names of TI's SBAS459K. <see cref="ChipModel"/> has those that differ.</summary>
internal static class Datasheet
{
    /// <summary>Of the ADS1298. The protocols carry this range for either family.</summary>
    public const int RegisterCount = 26;
    public const int NominalClockHz = 2_048_000;
    public const int FullScaleCode = (1 << 23) - 1;

    public const byte HighResolution = 0x80,
        DataRateMask = 0x07; // CONFIG1
    public const byte InternalTest = 0x10,
        DoubleTest = 0x04; // CONFIG2
    public const byte ReferenceOn = 0x80,
        Reference4V = 0x20,
        RldMeasure = 0x10,
        RldOnAtMidSupply = 0x0C; // CONFIG3
    public const byte LeadOffResistor = 0x10,
        LeadOffModeMask = 0x03; // LOFF
    public const byte ChannelOff = 0x80,
        InputMask = 0x07; // CHnSET
    public const byte Srb2 = 0x08; // CHnSET of the ADS1299
    public const byte Srb1 = 0x20; // Its MISC1, which lies where PACE does
    public const byte ComparatorsOn = 0x02; // CONFIG4

    /// <summary>The internal reference needs 150 ms (7.5); the rest allows for coarse timers.</summary>
    public static readonly TimeSpan ReferenceStartUp = TimeSpan.FromMilliseconds(155);

    public static ReadOnlySpan<double> ThresholdPercentOfCode => [95, 92.5, 90, 87.5, 85, 80, 75, 70];

    public static string? PartOf(byte id) =>
        id switch
        {
            0x90 => "ADS1294",
            0x91 => "ADS1296",
            0x92 => "ADS1298",
            0xD0 => "ADS1294R",
            0xD1 => "ADS1296R",
            0xD2 => "ADS1298R",

            // The top three bits of an ADS1299's are a revision.
            _ when (id & 0x1F) == 0x1C => "ADS1299-4",
            _ when (id & 0x1F) == 0x1D => "ADS1299-6",
            _ when (id & 0x1F) == 0x1E => "ADS1299",
            _ => null,
        };

    public static int ChannelsOf(byte id) => 4 + (2 * (id & 0x03));

    public static bool IsRegisterRange(int first, int count) =>
        first >= 0 && count >= 1 && first + count <= RegisterCount;

    public static string NameOf(int address) =>
        (Register)address switch
        {
            >= Register.Ch1Set and < Register.RldSensP => $"CH{address - (int)Register.Loff}SET",
            >= Register.RldSensP and <= Register.LoffStatN and var sense => sense
                .ToString()
                .ToUpperInvariant()
                .Insert(sense < Register.LoffSensP ? 3 : 4, "_"),
            var register => register.ToString().ToUpperInvariant(),
        };

    /// <summary>The bits that read back as written on a chip with so many channels.</summary>
    public static int StoredBits(int address, int channels) =>
        (Register)address switch
        {
            Register.Id or Register.LoffStatP or Register.LoffStatN => 0,
            Register.Config2 => 0xBF, // The datasheet contradicts itself on bit 6.
            Register.Config3 => 0xFE,
            Register.Gpio => 0x0F,
            >= Register.Ch1Set and < Register.RldSensP => address - (int)Register.Ch1Set < channels ? 0xFF : 0,
            >= Register.RldSensP and <= Register.LoffFlip => (1 << channels) - 1,
            _ => 0xFF,
        };

    /// <summary>Whether a code is the highest or the lowest. The two fastest rates have 17 and 19 bits, and so a lower top (9.4.1.3.3).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsAtRail(int code) =>
        code is FullScaleCode or ~FullScaleCode or (FullScaleCode & ~0x7F) or (FullScaleCode & ~0x1F);
}

namespace EmgHil.BoardLink.Chip;

/// <summary>The figures in which the ADS1298 (SBAS459K) and the ADS1299 (SBAS499A) differ. <see cref="Datasheet"/> has the rest.</summary>
internal sealed class ChipModel
{
    public static readonly ChipModel Ads1298 = new()
    {
        Name = "ADS1298",
        PartNames = "ADS1294, ADS1296 or ADS1298",
        RegisterCount = Datasheet.RegisterCount,
        GainOfCode = [6, 1, 2, 3, 4, 8, 12],
        Rates = [250, 500, 1000, 2000, 4000, 8000, 16000, 32000],
        LeadOffNanoampsOfCode = [6, 12, 18, 24],
        LeadOffOfCode = [LeadOffDetection.None, LeadOffDetection.Ac, LeadOffDetection.None, LeadOffDetection.Dc],
        Config3Reserved = 0x40,
        ReferenceVolts = 2.4,
        ChainGapBits = 1,
        PowerOnTime = TimeSpan.FromSeconds(1), // 12.5 kohm and 22 uF take 0.68 s (Figure 31).
    };

    public static readonly ChipModel Ads1299 = new()
    {
        Name = "ADS1299",
        PartNames = "ADS1299",
        RegisterCount = 24,
        GainOfCode = [1, 2, 4, 6, 8, 12, 24],
        Rates = [250, 500, 1000, 2000, 4000, 8000, 16000],
        LeadOffNanoampsOfCode = [6, 24, 6000, 24000],
        LeadOffOfCode = [LeadOffDetection.Dc, LeadOffDetection.Ac8Hz, LeadOffDetection.Ac31Hz, LeadOffDetection.Ac],
        Config1Reserved = 0x90,
        Config2Reserved = 0xC0,
        Config3Reserved = 0x60,
        ReferenceVolts = 4.5,
        ChainGapBits = 0,
        PowerOnTime = TimeSpan.FromSeconds(2.5), // 9.8 kohm and 100 uF take 2.4 s (Figure 30).
    };

    public required string Name { get; init; }

    /// <summary>The family's members, for messages.</summary>
    public required string PartNames { get; init; }

    public required int RegisterCount { get; init; }

    public required int[] GainOfCode { get; init; }

    public required int[] Rates { get; init; }

    public required int[] LeadOffNanoampsOfCode { get; init; }

    /// <summary>By FLEAD_OFF code.</summary>
    public required LeadOffDetection[] LeadOffOfCode { get; init; }

    /// <summary>The reserved bits that must be written 1.</summary>
    public byte Config1Reserved { get; init; }

    /// <inheritdoc cref="Config1Reserved"/>
    public byte Config2Reserved { get; init; }

    /// <inheritdoc cref="Config1Reserved"/>
    public required byte Config3Reserved { get; init; }

    /// <summary>The internal reference; the lower one of the ADS1298.</summary>
    public required double ReferenceVolts { get; init; }

    /// <summary>The bits that follow each chip's frame in a daisy chain.</summary>
    public required int ChainGapBits { get; init; }

    /// <summary>From power-up to the reset: longer than tPOR, and than VCAP1 takes to reach 1.1 V with TI's capacitor (11.1).</summary>
    public required TimeSpan PowerOnTime { get; init; }

    /// <summary>Whether it has the high-resolution mode, the 4 V reference and the lead-off resistors, in place of the SRB pins.</summary>
    public bool IsAds1298 => this == Ads1298;

    /// <summary>The family of a known ID: bit 3 tells them apart.</summary>
    public static ChipModel OfId(byte id) => (id & 0x08) != 0 ? Ads1299 : Ads1298;

    /// <summary>The ADS1299's rates are those of the ADS1298's low-power mode.</summary>
    public int ClocksPerConversion(byte config1) =>
        (IsAds1298 && (config1 & Datasheet.HighResolution) != 0 ? 64 : 128)
        << Math.Min(config1 & Datasheet.DataRateMask, 6);

    public double InternalReferenceVolts(byte config3) =>
        IsAds1298 && (config3 & Datasheet.Reference4V) != 0 ? 4 : ReferenceVolts;

    public LeadOffDetection LeadOffOf(byte loff)
    {
        LeadOffDetection mode = LeadOffOfCode[loff & Datasheet.LeadOffModeMask];
        if (!IsAds1298 || (loff & Datasheet.LeadOffResistor) == 0)
        {
            return mode;
        }

        // AC through the resistors drives no known current.
        return mode == LeadOffDetection.Dc ? LeadOffDetection.DcResistor : LeadOffDetection.None;
    }

    public string NameOf(int address) =>
        (Register)address switch
        {
            Register.RldSensP when !IsAds1298 => "BIAS_SENSP",
            Register.RldSensN when !IsAds1298 => "BIAS_SENSN",
            Register.Pace when !IsAds1298 => "MISC1",
            Register.Resp when !IsAds1298 => "MISC2",
            _ => Datasheet.NameOf(address),
        };

    /// <summary>The bits that read back as written on a chip with so many channels.</summary>
    public int StoredBits(int address, int channels) =>
        address switch
        {
            _ when address >= RegisterCount => 0,
            (int)Register.Config2 when !IsAds1298 => 0xFF,
            _ => Datasheet.StoredBits(address, channels),
        };
}

namespace EmgHil.Ads1298Emulator;

/// <summary>The names and families of the parts.</summary>
internal static class ChipParts
{
    public static IEnumerable<ChipPart> All => Enum.GetValues<ChipPart>().OrderBy(part => part.Family().Name);

    /// <summary>As TI writes it, such as ADS1299-4.</summary>
    public static string Name(this ChipPart part) =>
        part switch
        {
            ChipPart.Ads1299Four => "ADS1299-4",
            ChipPart.Ads1299Six => "ADS1299-6",
            _ => part.ToString().ToUpperInvariant(),
        };

    /// <summary>Bit 3 of ID tells the families apart.</summary>
    public static ChipFamily Family(this ChipPart part) =>
        ((int)part & 0x08) != 0 ? ChipFamily.Ads1299 : ChipFamily.Ads1298;

    /// <summary>The part whose ID register reads so, or null. The top three bits of an ADS1299's are its revision.</summary>
    public static ChipPart? OfId(int id)
    {
        var part = (ChipPart)((id & 0x1C) == 0x1C ? 0x20 | (id & 0x1F) : id);
        return Enum.IsDefined(part) ? part : null;
    }
}

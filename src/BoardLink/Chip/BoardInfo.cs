namespace EmgHil.BoardLink.Chip;

/// <summary>What is fitted on a board. The defaults describe one ADS1298 on its internal clock.</summary>
public sealed record BoardInfo
{
    /// <summary>The most chips that a board may have.</summary>
    public const int MostChips = 4;

    /// <summary>The board's identity: name, firmware version, serial number.</summary>
    public string Name { get; init; } = "";

    /// <summary>How many channels each chip has: 4, 6 or 8. Chip 0 is nearest the processor.</summary>
    public IReadOnlyList<int> ChipChannels { get; init; } = [8];

    /// <summary>Whether the chips are of the ADS1299's family, and not of the ADS1298's.</summary>
    public bool IsAds1299 { get; init; }

    /// <summary>Whether the chips share one chip select and all register writes. Otherwise they are a cascade.</summary>
    public bool IsDaisyChain { get; init; }

    /// <summary>The chips' nominal clock.</summary>
    public int ClockHz { get; init; } = Datasheet.NominalClockHz;

    /// <summary>The external reference, or 0 if none is fitted.</summary>
    public double ExternalReferenceVolts { get; init; }

    /// <summary>AVDD - AVSS, or 0 if unknown.</summary>
    public double SupplyVolts { get; init; }

    /// <summary>The link's baud rate, or 0 if it has none or it is unknown.</summary>
    public int BaudRate { get; init; }

    /// <summary>The channels of all chips together.</summary>
    public int ChannelCount => ChipChannels.Sum();

    /// <summary>The size of one conversion's data from all chips.</summary>
    public int FrameBytes => FrameCodec.WordBytes * (ChipChannels.Count + ChannelCount);

    /// <summary>The chips whose registers can be reached one by one.</summary>
    internal int AddressableChips => IsDaisyChain ? 1 : ChipChannels.Count;

    internal ChipModel Model => IsAds1299 ? ChipModel.Ads1299 : ChipModel.Ads1298;

    internal bool IsPossible =>
        ChipChannels.Count is >= 1 and <= MostChips && ChipChannels.All(count => count is 4 or 6 or 8) && ClockHz > 0;

    internal void RequireRegisters(int chip, Register first, int count)
    {
        if (chip < 0 || chip >= AddressableChips)
        {
            throw new ArgumentException(
                $"chip {chip} cannot be addressed: this board's chips count from 0 to {AddressableChips - 1}."
            );
        }

        if (!Datasheet.IsRegisterRange((int)first, count))
        {
            throw new ArgumentException($"{count} registers from {(int)first:X2}h do not lie within 00h to 19h.");
        }
    }
}

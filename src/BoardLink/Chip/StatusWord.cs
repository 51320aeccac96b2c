namespace EmgHil.BoardLink.Chip;

/// <summary>The 24 bits that lead a chip's frame: 1100, LOFF_STATP, LOFF_STATN, GPIO (datasheet 9.4.1.3.1).</summary>
/// <param name="Bits">The word.</param>
public readonly record struct StatusWord(int Bits)
{
    /// <summary>Stands in where a protocol carries no status.</summary>
    internal const int Blank = 0xC00000;

    /// <summary>Whether it starts with 1100, as every real one does.</summary>
    public bool IsValid => Bits >> 20 == 0xC;

    /// <summary>The levels of GPIO4 to GPIO1.</summary>
    public int Gpio => Bits & 0xF;

    internal bool FlagsAnyLeadOff => (Bits & 0x0FFFF0) != 0;

    /// <summary>The comparators' verdict on one of the chip's channels. They also report on inputs that are not sensed.</summary>
    /// <param name="indexInChip">The channel, from 0.</param>
    public Electrodes LeadOff(int indexInChip) =>
        (Electrodes)(((Bits >> (12 + indexInChip)) & 1) | (((Bits >> (4 + indexInChip)) & 1) << 1));
}

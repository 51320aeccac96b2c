namespace EmgHil.Ads1298Emulator;

/// <summary>How the host's SPI peripheral clocks bytes.</summary>
/// <param name="SclkHz">The clock, from 1 Hz to 1 GHz.</param>
/// <param name="Mode">The SPI mode, 0 to 3. The chip needs 1.</param>
/// <param name="LsbFirst">The least significant bit goes first. The chip needs the reverse.</param>
/// <param name="GapPs">The pause between the bytes of one transfer, up to a second.</param>
public readonly record struct SpiFormat(double SclkHz, int Mode = 1, bool LsbFirst = false, long GapPs = 0)
{
    internal bool IdlesHigh => Mode >= 2;

    internal bool SamplesOnLeadingEdge => Mode is 0 or 2;

    internal void Validate()
    {
        ChipOptions.Require(SclkHz is >= 1 and <= 1e9, "SCLK must be from 1 Hz to 1 GHz.");
        ChipOptions.Require(Mode is >= 0 and <= 3, "The SPI mode must be 0, 1, 2 or 3.");
        ChipOptions.Require(GapPs is >= 0 and <= 1_000_000_000_000, "The pause between bytes must be from 0 to 1 s.");
    }
}

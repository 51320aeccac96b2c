namespace EmgHil.BoardLink.Driver;

/// <summary>The GPIO numbers that the chips are wired to.</summary>
/// <param name="ChipSelects">
/// One for each chip of a cascade, otherwise one. They are GPIO pins because an SPI controller's own chip select rises sooner than the chip allows.
/// </param>
/// <param name="DataReady">DRDY of the first chip.</param>
public sealed record Ads1298Pins(IReadOnlyList<int> ChipSelects, int DataReady)
{
    /// <summary>RESET, or null if it is tied high.</summary>
    public int? Reset { get; init; }

    /// <summary>START, or null if it is tied low. The driver keeps it low.</summary>
    public int? Start { get; init; }

    /// <summary>PWDN, or null if it is tied high.</summary>
    public int? PowerDown { get; init; }
}

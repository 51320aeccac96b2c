namespace EmgHil.FirmwareHost;

/// <summary>Pins with nothing wired to them that the firmware treats as the chip's, as they are written under <c>pins</c>.</summary>
/// <param name="Selects">Those that it lowers before it uses SPI.</param>
/// <param name="Watched">Those that it reads, or takes an interrupt from.</param>
internal sealed record PinHints(IReadOnlyList<string> Selects, IReadOnlyList<string> Watched)
{
    /// <summary>The serial ports that it writes to, as they are written under <c>serial</c>.</summary>
    public IReadOnlyList<string> Ports { get; init; } = [];

    public static PinHints None { get; } = new([], []);
}

namespace EmgHil.FirmwareHost.Images;

internal enum McuFamily
{
    Avr,
    Stm32,
}

/// <summary>A processor that images run on. An STM32 has the memories of the largest member of its line.</summary>
/// <param name="Name">As written after <c>mcu:</c>.</param>
/// <param name="Title">As its maker writes it.</param>
/// <param name="Family">Chooses the emulator.</param>
/// <param name="FlashBytes">The size of its flash.</param>
/// <param name="RamStart">The address of its main RAM, as the processor sees it.</param>
/// <param name="RamBytes">The size of its main RAM.</param>
internal sealed record Mcu(string Name, string Title, McuFamily Family, int FlashBytes, uint RamStart, int RamBytes)
{
    private const int KiB = 1024;

    public static IReadOnlyList<Mcu> All { get; } =
    [
        new("atmega328p", "ATmega328P", McuFamily.Avr, 32 * KiB, 0x100, 2 * KiB),
        new("atmega2560", "ATmega2560", McuFamily.Avr, 256 * KiB, 0x200, 8 * KiB),
        new("stm32f103", "STM32F103", McuFamily.Stm32, 1024 * KiB, 0x2000_0000, 96 * KiB),
        new("stm32f401", "STM32F401", McuFamily.Stm32, 512 * KiB, 0x2000_0000, 96 * KiB),
        new("stm32f407", "STM32F407", McuFamily.Stm32, 1024 * KiB, 0x2000_0000, 128 * KiB),
        new("stm32f411", "STM32F411", McuFamily.Stm32, 512 * KiB, 0x2000_0000, 128 * KiB),
        new("stm32f446", "STM32F446", McuFamily.Stm32, 512 * KiB, 0x2000_0000, 128 * KiB),
    ];

    public uint FlashStart => Family == McuFamily.Avr ? 0 : 0x0800_0000u;

    /// <summary>What the names of its GNU tools start with.</summary>
    public string ToolPrefix => Family == McuFamily.Avr ? "avr-" : "arm-none-eabi-";

    public static string NamesOf(McuFamily family) =>
        string.Join(", ", All.Where(mcu => mcu.Family == family).Select(mcu => mcu.Name));
}

namespace EmgHil.FirmwareHost.Images;

/// <summary>What a programmer would write into the processor, and what the file says about it.</summary>
internal sealed record FirmwareImage
{
    public required string Path { get; init; }

    public required Mcu Mcu { get; init; }

    /// <summary>From <see cref="Mcu.FlashStart"/> to the last byte that the file gives. Gaps are erased, FFh.</summary>
    public required byte[] Flash { get; init; }

    /// <summary>The lowest address that the file gives. It is above the start of flash in an image that needs a boot loader.</summary>
    public required uint FirstAddress { get; init; }

    /// <summary>An AVR's, from address 0.</summary>
    public byte[] Eeprom { get; init; } = [];

    /// <summary>Empty unless the file is an ELF that was not stripped.</summary>
    public ImageSymbols Symbols { get; init; } = ImageSymbols.None;

    /// <summary>The RAM of all variables with a fixed address; null unless the file is an ELF.</summary>
    public int? StaticRamBytes { get; init; }

    public string Name => System.IO.Path.GetFileName(Path);

    /// <summary>An image has no setup() that we could wait for.</summary>
    public FirmwareIdentity Identity => new(Name, $"an emulated {Mcu.Title}", [Path], HasSetup: false);
}

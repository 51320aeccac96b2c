using EmgHil.Ads1298Emulator;
using EmgHil.FirmwareHost.Images.Avr;
using EmgHil.FirmwareHost.Images.Stm32;

namespace EmgHil.FirmwareHost.Images;

/// <summary>Starts firmware on the emulator of its processor.</summary>
internal static class ImageLauncher
{
    public static bool Takes(FirmwareSettings settings) =>
        settings.Mcu is not null || ImageFile.IsImage(settings.Path.Text);

    /// <exception cref="FirmwareInputException">A setting or the image is wrong, or the emulator is not installed.</exception>
    public static ISimulatedBoard PowerUp(FirmwareSettings settings, Ads1298Bus bus)
    {
        Mcu mcu = settings.Mcu
            ?? throw new FirmwareInputException(
                settings.Path.Place,
                $"an image needs its processor. Name it with --mcu, or `mcu:` in a scenario: {string.Join(", ", Mcu.All.Select(known => known.Name))}."
            );
        bool isImage = ImageFile.IsImage(settings.Path.Text);
        if (isImage && (settings.Libraries.Count > 0 || settings.Defines.Count > 0))
        {
            throw new FirmwareInputException(
                settings.Path.Place,
                "an image is built already, so libraries and defines cannot change it. Remove them."
            );
        }

        if (!isImage && mcu.Family != McuFamily.Avr)
        {
            throw new FirmwareInputException(
                settings.Path.Place,
                $"'{settings.Path}' is not an image. Build the firmware for the {mcu.Title} with your own tools, and name its .elf, .axf, .hex or .bin file."
            );
        }

        return mcu.Family switch
        {
            McuFamily.Avr => new AvrBoard(AvrFirmware.Prepare(settings, mcu), bus),
            _ => new Stm32Board(Stm32Firmware.Prepare(settings, mcu), bus, Stm32Engine.Libraries),
        };
    }
}

using System.Text.RegularExpressions;
using EmgHil.FirmwareHost.Images;

namespace EmgHil.HilRunner.Starter;

/// <summary>Names the platform of firmware that emghil cannot run.</summary>
internal static class ForeignPlatform
{
    private const string WaysOn =
        "There are two ways on. Put the driver's SPI, pin and delay calls on emghil_port.h, and run it on the PC (docs/firmware.md). "
        + "Or capture the bus of the real board with a logic analyser, and give the file to `emghil diagnose`.";

    // Zephyr comes first, since it runs on the others' processors.
    private static readonly (string Name, string Files, string Source)[] Signs =
    [
        ("Zephyr", @"west\.yml", @"#\s*include\s*[<""]zephyr[./]"),
        ("the Pico SDK", @"pico_sdk_import\.cmake", @"#\s*include\s*[<""]pico/"),
        ("Nordic's nRF SDK", @"sdk_config\.h", @"#\s*include\s*[<""]nrfx?(_\w+|5\d*)?\.h"),
        ("Rust", @"memory\.x", @"#!\[(cfg_attr\(.*)?no_std|\b(embedded_hal|rppal|esp_idf_hal)\b"),
        ("MicroPython", "(?!)", @"(?m)^\s*(from|import)\s+(machine|pyb|busio)\b"),
        ("Mbed", @"mbed_app\.json", @"#\s*include\s*[<""]mbed\.h"),
        ("TI's MSP430 or MSP432", "(?!)", @"#\s*include\s*[<""](\w+/)*msp(43\w+)?\.h"),
        ("the Linux kernel", "(?!)", @"#\s*include\s*<linux/module\.h"),
    ];

    /// <summary>Why the project's firmware cannot be run, and what to do; null if it seems to hold none.</summary>
    public static string? Explain(ProjectFiles project)
    {
        if (Name(project) is { } platform)
        {
            return $"this firmware is written on {platform}, which emghil cannot run. {WaysOn}";
        }

        if (ProcessorGuesser.Stm32Of(project) is { } line)
        {
            return Mcu.All.Any(mcu => mcu.Title == line)
                ? $"this firmware is for the {line}, which emghil runs as an image, and there is none. "
                    + "Build it with your own tools, so that there is an .elf, .axf, .hex or .bin file, and run `emghil init` again."
                : $"this firmware is for the {line}, which emghil cannot run: it emulates {Mcu.NamesOf(McuFamily.Stm32)}. {WaysOn}";
        }

        if (project.All.FirstOrDefault(file => Path.GetExtension(file) is ".elf" or ".axf" or ".hex") is { } image)
        {
            return $"{Path.GetRelativePath(project.Folder, image)} is an image, but the project does not show which processor it is for. Name that with --mcu.";
        }

        bool hasDriver = project.Sources.Any(file =>
            Regex.IsMatch(project.TextOf(file), @"\b(\w*SDATAC\w*|import spidev)\b", RegexOptions.IgnoreCase)
        );
        return hasDriver
            ? $"there is a driver for the chip here, but no program that emghil can run: no sketch, ESP-IDF project, Raspberry Pi program or image. If there is one elsewhere, name it with --sketch. Otherwise: {char.ToLowerInvariant(WaysOn[0])}{WaysOn[1..]}"
            : null;
    }

    private static string? Name(ProjectFiles project) =>
        Signs
            .Where(sign =>
                project.Named(sign.Files).Any()
                || project.Sources.Any(file => Regex.IsMatch(project.TextOf(file), sign.Source))
            )
            .Select(sign => sign.Name)
            .FirstOrDefault();
}

using System.Text.RegularExpressions;
using EmgHil.FirmwareHost;
using EmgHil.FirmwareHost.Images;

namespace EmgHil.HilRunner.Starter;

/// <summary>Guesses the processor from what the tools that build a project leave in it.</summary>
internal static partial class ProcessorGuesser
{
    private const string BuildFiles =
        @".*\.(ioc|uvprojx?|ld|ewp)|\.cproject|Makefile|CMakeLists\.txt|platformio\.ini|sketch\.(yaml|json)";

    /// <summary>The AVR that a sketch is for, by its build's settings or else by its own words; null for any other board.</summary>
    public static string? OfSketch(ProjectFiles project, string folder, IEnumerable<string> sources)
    {
        string settings = string.Concat(
            project
                .Named(@"platformio\.ini|sketch\.(yaml|json)")
                .Where(file => Path.GetDirectoryName(file) == folder)
                .Select(project.TextOf)
        );
        string text = settings.Length > 0 ? settings : string.Join('\n', sources);
        if (OtherBoard().IsMatch(text))
        {
            return null;
        }

        if (Mega().IsMatch(text))
        {
            return "atmega2560";
        }

        return Uno().IsMatch(text) ? "atmega328p" : null;
    }

    /// <summary>The processor that the project names, if the file loads as an image for it.</summary>
    public static Mcu? OfImage(ProjectFiles project, string file)
    {
        string? named = Stm32Of(project, file)?.ToLowerInvariant();
        string text = string.Join(
            '\n',
            [file[project.Folder.Length..], .. project.Named(BuildFiles).Select(project.TextOf)]
        );
        bool isRaw = file.EndsWith(".bin", StringComparison.OrdinalIgnoreCase);

        // A raw file says nothing of itself, and a HEX file only where it is loaded.
        bool mayBeAvr =
            !isRaw
            && (
                Mega().IsMatch(text)
                || Uno().IsMatch(text)
                || project.Sources.All(source => source.EndsWith(".ino", StringComparison.Ordinal))
            );
        string[] names = named is not null ? [named] : [];
        if (named is null && mayBeAvr)
        {
            names = Mega().IsMatch(text) ? ["atmega2560"] : ["atmega328p", "atmega2560"];
        }

        return Mcu.All.FirstOrDefault(mcu => names.Contains(mcu.Name) && Loads(file, mcu));
    }

    /// <summary>The STM32 line that the project's build is for, such as STM32F401; null if it names none.</summary>
    public static string? Stm32Of(ProjectFiles project, string image = "")
    {
        IEnumerable<string> texts =
        [
            .. project.Named(@".*\.ioc").Concat(project.Named(BuildFiles)).Select(project.TextOf),
            .. project.Named(@"startup_stm32.*|.*\.(ld|ioc)").Select(Path.GetFileName).OfType<string>(),
            Path.GetFileName(image),
        ];
        Match? found = texts.Select(text => Stm32().Match(text)).FirstOrDefault(match => match.Success);
        return found is null ? null : $"STM32{found.Groups["line"].Value.ToUpperInvariant()}";
    }

    /// <summary>The crystal is not in an image, but CubeMX and the HAL's configuration have it.</summary>
    public static int? CrystalHz(ProjectFiles project) =>
        project
            .Named(@".*\.ioc")
            .Concat(project.Named(@"stm32.*_hal_conf\.h"))
            .Select(file => Crystal().Match(project.TextOf(file)))
            .Where(match => match.Success)
            .Select(match => (int?)int.Parse(match.Groups["hz"].Value))
            .FirstOrDefault(hz => hz is >= 1_000_000 and <= 50_000_000);

    private static bool Loads(string file, Mcu mcu)
    {
        try
        {
            ImageFile.Load(new Setting(file, file), mcu);
            return true;
        }
        catch (FirmwareInputException)
        {
            return false;
        }
    }

    [GeneratedRegex(
        @"\b(uno(?! ?r4)|arduino.nano(?!.(33|every|esp|rp))|(nano)?atmega328\w*|avr:nano|pro16MHz\w*)\b",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Uno();

    [GeneratedRegex(@"\b(arduino.mega|avr:mega|mega ?2560|(mega)?atmega2560)\b", RegexOptions.IgnoreCase)]
    private static partial Regex Mega();

    [GeneratedRegex(
        @"teensy|arduino.due|\bSerialUSB\b|esp32|esp8266|espressif|__SAM3X|\bWiFi\b|\bDSPI\b|stm32",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex OtherBoard();

    [GeneratedRegex(@"(STM32|nucleo_|pill_)(?<line>[FGHLUW][0-9B][0-9A-Z][0-9])", RegexOptions.IgnoreCase)]
    private static partial Regex Stm32();

    [GeneratedRegex(@"(RCC\.HSE_VALUE=|#define\s+HSE_VALUE\s+[(\w]*?[()]*)(?<hz>[0-9]{7,8})(?![0-9])")]
    private static partial Regex Crystal();
}

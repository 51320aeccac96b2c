using System.Collections.Immutable;
using System.Text.RegularExpressions;
using EmgHil.FirmwareHost;
using EmgHil.FirmwareHost.Images.Stm32;
using EmgHil.Harness.Input;
using EmgHil.Harness.Input.Binding;

namespace EmgHil.Harness.Scenarios;

/// <summary>The keys of a scenario's <c>board</c> that put the user's own firmware on it.</summary>
internal record FirmwareSection : Section
{
    public static IReadOnlyList<string> ProfileNames { get; } = [.. BoardProfile.All.Select(profile => profile.Name)];

    public static IReadOnlyList<string> PlatformNames { get; } =
    [.. FirmwareHost.Platforms.Platform.All.Select(platform => platform.Name)];

    public const double SlowestCrystalHz = 1e6;
    public const double FastestCrystalHz = 50e6;

    public static IReadOnlyList<string> McuNames { get; } = [.. FirmwareHost.Images.Mcu.All.Select(mcu => mcu.Name)];

    public static IReadOnlyList<string> SerialNames { get; } =
    [.. FirmwareSettings.SerialNames, .. Stm32Firmware.PortNames];

    [Key(
        "The folder of an Arduino sketch, or of C or C++ firmware written on emghil_port.h, or a Python script for a Raspberry Pi, to run as the board; or, with `mcu`, an .elf, .axf, .hex or .bin image."
    )]
    public FilePath? Firmware { get; init; }

    [Key(
        "For a Raspberry Pi, the .py or C file to start, in a folder that holds several programs. Default: the only one."
    )]
    public Word? Main { get; init; }

    [Key(
        "The firmware's pin for each of the chip's cs, drdy, start, reset and pwdn (cs2 to cs4 in a cascade; sclk, din and dout when it bit-bangs), "
            + "or high or low for one that is tied. Default: cs 10, drdy 9."
    )]
    public IReadOnlyDictionary<Word, Word> Pins { get; init; } = ImmutableDictionary<Word, Word>.Empty;

    [Key(
        "What is on the processor's other pins, except on an emulated STM32: high, low or a voltage, as in { A0: 1.8V, 6: high }. Default: nothing."
    )]
    public IReadOnlyDictionary<Word, Word> Inputs { get; init; } = ImmutableDictionary<Word, Word>.Empty;

    [Key("Folders of the firmware's libraries, or folders that hold several.")]
    public IReadOnlyList<FilePath> Libraries { get; init; } = [];

    [Key(
        "The board whose timing the firmware gets. Default: guessed from the sketch and its pins, else teensy32.",
        Choices = nameof(ProfileNames)
    )]
    public string? Profile { get; init; }

    [Key("What the firmware is written on. Default: recognised from its files.", Choices = nameof(PlatformNames))]
    public string? Platform { get; init; }

    [Key(
        "The processor to emulate. It runs an image, or an AVR sketch built by the real compiler. Default: none, and sources run on the PC.",
        Choices = nameof(McuNames)
    )]
    public string? Mcu { get; init; }

    [Key(
        "The frequency of the emulated processor's crystal. Default: 16MHz on an AVR, 8MHz on an STM32.",
        Min = SlowestCrystalHz,
        Max = FastestCrystalHz
    )]
    public Frequency? Crystal { get; init; }

    [Key("Macros for the firmware's build, or a Python script's environment variables, each NAME or NAME=VALUE.")]
    public IReadOnlyList<Word> Defines { get; init; } = [];

    [Key("The firmware's serial port that the host is wired to. Default: all of them.", Choices = nameof(SerialNames))]
    public string? Serial { get; init; }

    public FirmwareSettings ToSettings()
    {
        IEnumerable<string> lines = ChipLine.All.Select(line => line.Name);
        Setting Line(Word name) => new(Spelling.Match(name.Text, lines, "chip pin", name.Place), $"{name.Place}");
        return new FirmwareSettings(new Setting(Firmware!.Path, $"{Firmware.Place}"))
        {
            Pins = [.. Pins.Select(pin => (Line(pin.Key), new Setting(pin.Value.Text, $"{pin.Value.Place}")))],
            Main = Main is null ? null : new Setting(Main.Text, $"{Main.Place}"),
            Inputs =
            [
                .. Inputs.Select(input =>
                    (new Setting(input.Key.Text, $"{input.Key.Place}"), MillivoltsOf(input.Value))
                ),
            ],
            Libraries = [.. Libraries.Select(library => new Setting(library.Path, $"{library.Place}"))],
            Defines = [.. Defines.Select(define => define.Text)],
            Platform = Platform,
            Profile = Profile,
            Mcu = FirmwareHost.Images.Mcu.All.FirstOrDefault(mcu => mcu.Name == Mcu),
            CrystalHz = (long?)Crystal?.Hz,
            Serial = Serial,
        };
    }

    private static int MillivoltsOf(Word level)
    {
        const int HighestMillivolts = 5000;
        double millivolts = level.Text.Trim().ToLowerInvariant() switch
        {
            "high" => HighestMillivolts,
            "low" or "0" => 0,
            string text when text.EndsWith('v') => Voltage.Parse(level.Text, level.Place).Microvolts / 1000,
            _ => double.NaN,
        };
        return millivolts is >= 0 and <= HighestMillivolts
            ? (int)Math.Round(millivolts)
            : throw new InputException(
                level.Place,
                $"'{level}' cannot be on an input. Write high, low, or a voltage from 0V to 5V, such as 1.8V."
            );
    }

    public override void Validate()
    {
        string[] needFirmware =
        [
            nameof(Main),
            nameof(Pins),
            nameof(Inputs),
            nameof(Libraries),
            nameof(Platform),
            nameof(Profile),
            nameof(Defines),
            nameof(Serial),
            nameof(Mcu),
            nameof(Crystal),
        ];
        if (Firmware is null && needFirmware.FirstOrDefault(Has) is { } key)
        {
            throw Error(
                key,
                $"'{key.ToLowerInvariant()}' is a setting of firmware. Add 'firmware: FOLDER', or remove it."
            );
        }

        if (Mcu?.StartsWith("stm32", StringComparison.Ordinal) == true && Inputs.Count > 0)
        {
            throw Error(nameof(Inputs), "'inputs' cannot be set on an emulated STM32. Remove it.");
        }

        if (Mcu is null && Stm32Firmware.PortNames.Contains(Serial))
        {
            throw Error(
                nameof(Serial),
                $"{Serial} is a port of an STM32. Add 'mcu', or name one of {string.Join(", ", FirmwareSettings.SerialNames)}."
            );
        }

        if (Mcu is null && Crystal is not null)
        {
            throw Error(nameof(Crystal), "'crystal' belongs to an emulated processor. Add 'mcu', or remove it.");
        }

        if (Mcu is not null && Platform is not null)
        {
            throw Error(
                nameof(Platform),
                "'platform' runs sources on the PC, and 'mcu' on an emulated processor. Keep one."
            );
        }

        if (Mcu is not null && Profile is not null)
        {
            throw Error(
                nameof(Profile),
                "'profile' runs a sketch on the PC, and 'mcu' on an emulated processor. Keep one."
            );
        }

        if (
            Defines.FirstOrDefault(define => !Regex.IsMatch(define.Text, @"^[A-Za-z_][A-Za-z0-9_]*(=[^\r\n\0]*)?\z")) is
            { } bad
        )
        {
            throw new InputException(bad.Place, $"'{bad}' is not a macro. Write NAME or NAME=VALUE.");
        }
    }
}

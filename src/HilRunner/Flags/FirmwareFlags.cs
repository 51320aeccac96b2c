using System.CommandLine;
using EmgHil.Harness.Input;
using EmgHil.Harness.Scenarios;
using EmgHil.HilRunner.Commands;

namespace EmgHil.HilRunner.Flags;

/// <summary>The keys of <see cref="FirmwareSection"/> on the command line.</summary>
internal sealed class FirmwareFlags
{
    private readonly Argument<string> _folder = new("SKETCH_DIR")
    {
        Description = "The sketch's folder, or an .elf, .axf, .hex or .bin image.",
    };
    private readonly Option<string[]> _pins = new("--pin")
    {
        HelpName = "cs=10",
        Description =
            "The sketch's pin for one of the chip's cs, drdy, start, reset and pwdn, as in cs=10, or start=high if it is tied. Default: cs=10, drdy=9.",
    };

    private readonly Option<string[]> _inputs = new("--input")
    {
        HelpName = "A0=1.8V",
        Description = "What is on one of the processor's other pins: a voltage, high or low. Repeat it for more.",
    };
    private readonly Option<string[]> _libraries = new("--library")
    {
        HelpName = "DIR",
        Description = "A library's folder, or a folder of libraries. Repeat it for more.",
    };
    private readonly Option<string[]> _defines = new("--define")
    {
        HelpName = "NAME=VALUE",
        Description = "A macro for the build: NAME or NAME=VALUE.",
    };
    private readonly Option<string> _profile = new("--profile")
    {
        HelpName = string.Join('|', FirmwareSection.ProfileNames),
        Description = "The board. Default: guessed from the sketch, else teensy32.",
    };
    private readonly Option<string> _platform = new("--platform")
    {
        HelpName = string.Join('|', FirmwareSection.PlatformNames),
        Description = "What the firmware is written on. Default: recognised from its files.",
    };
    private readonly Option<string> _main = new("--main")
    {
        HelpName = "FILE",
        Description = "For a Raspberry Pi, the .py or C file to start, in a folder that holds several programs.",
    };
    private readonly Option<string> _serial = new("--serial")
    {
        HelpName = "Serial1",
        Description = "The port that the host is wired to, such as Serial1. Default: all of them.",
    };

    private readonly Option<string> _mcu = new("--mcu")
    {
        HelpName = "atmega328p",
        Description =
            $"The processor to emulate, for an image or an AVR sketch: {string.Join(", ", FirmwareSection.McuNames)}.",
    };
    private readonly Option<string> _crystal = new("--crystal")
    {
        HelpName = "8MHz",
        Description = "The emulated processor's crystal. Default: 16MHz on an AVR, 8MHz on an STM32.",
    };

    public FirmwareFlags(Command command)
    {
        command.Add(_folder);
        foreach (
            Option option in (Option[])
                [_main, _pins, _inputs, _libraries, _defines, _platform, _profile, _serial, _mcu, _crystal]
        )
        {
            command.Add(option);
        }
    }

    /// <summary>The flags, laid over a scenario's settings.</summary>
    public T Read<T>(ParseResult arguments, T scenario)
        where T : FirmwareSection
    {
        KeyValuePair<Word, Word>[] pins =
        [
            .. Words(arguments, _pins).SelectMany(word => word.Text.Split(',')).Select(ParsePin),
        ];
        IEnumerable<KeyValuePair<Word, Word>> kept = scenario.Pins.Where(old =>
            Spelling.Find(old.Key.Text, pins.Select(pin => pin.Key.Text)) is null
        );
        string? mcu = Choice(arguments, _mcu, FirmwareSection.McuNames, "processor");
        string? profile = Choice(arguments, _profile, FirmwareSection.ProfileNames, "profile");
        T settings = scenario with
        {
            Firmware = FilePath.Parse(arguments.GetRequiredValue(_folder), new Place(_folder.Name)),
            Pins = new OrderedDictionary<Word, Word>(kept.Concat(pins), ReferenceEqualityComparer.Instance),
            Inputs = new OrderedDictionary<Word, Word>(
                scenario.Inputs.Concat(
                    Words(arguments, _inputs).SelectMany(word => word.Text.Split(',')).Select(ParseInput)
                ),
                ReferenceEqualityComparer.Instance
            ),
            Libraries =
            [
                .. Words(arguments, _libraries).Select(word => FilePath.Parse(word.Text, word.Place)),
                .. scenario.Libraries,
            ],
            Defines = [.. scenario.Defines, .. Words(arguments, _defines)],
            Main = arguments.GetValue(_main) is { } main ? new Word(main, new Place(_main.Name)) : scenario.Main,
            Platform = Choice(arguments, _platform, FirmwareSection.PlatformNames, "platform") ?? scenario.Platform,

            // Either flag takes the place of the scenario's choice between the PC and an emulated processor.
            Profile = profile ?? (mcu is null ? scenario.Profile : null),
            Mcu = mcu ?? (profile is null ? scenario.Mcu : null),
            Crystal = Crystal(arguments) ?? (profile is null ? scenario.Crystal : null),
            Serial = Choice(arguments, _serial, FirmwareSection.SerialNames, "serial port") ?? scenario.Serial,
        };
        settings.Validate();
        return settings;
    }

    private static IEnumerable<Word> Words(ParseResult arguments, Option<string[]> flag) =>
        (arguments.GetValue(flag) ?? []).Select(text => new Word(text, new Place(flag.Name)));

    private static string? Choice(ParseResult arguments, Option<string> flag, IEnumerable<string> valid, string what) =>
        arguments.GetValue(flag) is { } text ? Spelling.Match(text, valid, what, new Place(flag.Name)) : null;

    private Frequency? Crystal(ParseResult arguments) =>
        arguments.GetScalar<Frequency>(_crystal) switch
        {
            { Hz: < FirmwareSection.SlowestCrystalHz or > FirmwareSection.FastestCrystalHz } =>
                throw new InputException(
                    new Place(_crystal.Name),
                    "a crystal has from 1MHz to 50MHz. Write it like 8MHz."
                ),
            var crystal => crystal,
        };

    private KeyValuePair<Word, Word> ParseInput(string text)
    {
        var place = new Place(_inputs.Name);
        return text.Split('=', StringSplitOptions.TrimEntries) is [string pin, string level]
            ? new(new(pin, place), new(level, place))
            : throw new InputException(place, $"'{text}' does not set a pin. Write it like A0=1.8V or 6=high.");
    }

    private KeyValuePair<Word, Word> ParsePin(string text)
    {
        var place = new Place(_pins.Name);
        return text.Split('=', StringSplitOptions.TrimEntries) is [string name, string pin]
            ? new(new(name, place), new(pin, place))
            : throw new InputException(
                place,
                $"'{text}' does not map a pin. Write the chip's pin, = and the sketch's, as in cs=10."
            );
    }
}

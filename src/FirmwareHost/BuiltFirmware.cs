using System.Text.RegularExpressions;
using EmgHil.FirmwareHost.Building;
using EmgHil.FirmwareHost.Platforms;

namespace EmgHil.FirmwareHost;

/// <summary>Firmware that is ready to run, any number of times, with the board that it runs on.</summary>
/// <param name="Sketch">Its sources.</param>
/// <param name="Program">The path of the program built from them.</param>
/// <param name="Profile">The board.</param>
/// <param name="Wiring">Its wires to the chip.</param>
/// <param name="HostPort">An index of <see cref="FirmwareSettings.SerialNames"/>, or -1 when the host is wired to every port.</param>
internal sealed record BuiltFirmware(Sketch Sketch, string Program, BoardProfile Profile, Wiring Wiring, int HostPort)
{
    /// <summary>By the processor's pin, for those that the user has set.</summary>
    public IReadOnlyDictionary<int, int> InputMillivolts { get; private init; } = new Dictionary<int, int>();

    /// <summary>Where the build means something else here than on the board.</summary>
    public IReadOnlyList<string> Notes { get; private init; } = [];

    /// <exception cref="FirmwareInputException">A setting is wrong, there is no compiler, or the firmware does not build.</exception>
    public static BuiltFirmware Build(FirmwareSettings settings, Compiler? compiler = null, BuildCache? cache = null)
    {
        var sketch = Sketch.Open(settings.Path, settings.Platform);
        sketch = sketch with { Code = sketch.Platform.ChooseProgram(sketch, settings.Main) };
        BoardProfile profile = BoardProfile.All.FirstOrDefault(profile => profile.Name == settings.Profile)
            ?? sketch.Platform.GuessProfile(sketch, settings);
        if (!sketch.Platform.RunsOn(profile))
        {
            throw new FirmwareInputException(
                settings.Path.Place,
                $"{sketch.Name} is written on {sketch.Platform.Name}, which does not run on the profile {profile.Name}. Leave the profile out."
            );
        }

        var wiring = new Wiring(settings.Pins, profile, sketch.Platform);
        Dictionary<int, int> inputs = ReadInputs(settings, sketch.Platform, profile, wiring);
        string program = new SketchBuilder(
            sketch,
            profile,
            compiler ?? Compiler.OfHost,
            cache ?? BuildCache.OfUser
        ).Build(settings.Libraries, settings.Defines);
        return new(
            sketch,
            program,
            profile,
            wiring,
            FirmwareSettings
                .SerialNames.ToList()
                .IndexOf(settings.Serial ?? (UsesNetwork(program, profile) ? "WiFi" : ""))
        )
        {
            InputMillivolts = inputs,
            Notes = [.. NoteWideLong(sketch, profile)],
        };
    }

    // The linker keeps this text of the shim's only in a program that can reach a call which opens a connection.
    private static bool UsesNetwork(string program, BoardProfile profile) =>
        profile.Family == BoardFamily.Esp32
        && File.ReadAllBytes(program).AsSpan().IndexOf("emghil: the host is on the network"u8) >= 0;

    // A cast, as for printf, does no harm; a variable can.
    private static IEnumerable<string> NoteWideLong(Sketch sketch, BoardProfile profile)
    {
        const string Variable = @"^[^""/*]*(?<!long\s+)\blong\s+(?!long|double)(int\s+)?(?!int\b)\w+";
        IEnumerable<string> places =
            from file in profile.Family == BoardFamily.Esp32 && !sketch.Platform.RewritesSource ? sketch.Code.Files : []
            from line in SourceText.Read(file).Split('\n').Index()
            where Regex.IsMatch(line.Item, Variable)
            select $"{Path.GetRelativePath(sketch.Folder, file)}:{line.Index + 1}";
        return places
            .Take(1)
            .Select(place =>
                $"{place} uses long, which has 32 bits on an ESP32 and 64 here. If the code relies on that, as in extending a sign, write int32_t."
            );
    }

    public static Dictionary<int, int> ReadInputs(
        FirmwareSettings settings,
        Platform platform,
        BoardProfile profile,
        Wiring wiring
    )
    {
        Dictionary<int, int> inputs = [];
        foreach ((Setting pin, int millivolts) in settings.Inputs)
        {
            int number = platform.ParsePin(pin.Text.Trim(), profile)
                ?? throw new FirmwareInputException(pin.Place, $"'{pin}' is not a pin. Write {platform.PinHint}.");
            if (wiring.Lines.TryGetValue(number, out ChipLine? line))
            {
                throw new FirmwareInputException(
                    pin.Place,
                    $"pin {pin} is wired to the chip's {line.Name}, so it cannot be set. Remove it, or map {line.Name} to another pin."
                );
            }

            inputs[number] = millivolts;
        }

        return inputs;
    }
}

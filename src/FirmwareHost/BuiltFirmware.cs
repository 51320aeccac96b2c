using EmgHil.FirmwareHost.Building;

namespace EmgHil.FirmwareHost;

/// <summary>Firmware that is ready to run, any number of times, with the board that it runs on.</summary>
/// <param name="Sketch">Its sources.</param>
/// <param name="Program">The path of the program built from them.</param>
/// <param name="Profile">The board.</param>
/// <param name="Wiring">Its wires to the chip.</param>
/// <param name="HostPort">An index of <see cref="FirmwareSettings.SerialNames"/>, or -1 when the host is wired to every port.</param>
internal sealed record BuiltFirmware(Sketch Sketch, string Program, BoardProfile Profile, Wiring Wiring, int HostPort)
{
    /// <exception cref="FirmwareInputException">A setting is wrong, there is no compiler, or the firmware does not build.</exception>
    public static BuiltFirmware Build(FirmwareSettings settings, Compiler? compiler = null, BuildCache? cache = null)
    {
        var sketch = Sketch.Open(settings.Path, settings.Platform);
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
            FirmwareSettings.SerialNames.ToList().IndexOf(settings.Serial ?? "")
        );
    }
}

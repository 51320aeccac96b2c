using System.Text.RegularExpressions;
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
        var sketch = Sketch.Open(settings.Path);
        BoardProfile profile = BoardProfile.All.FirstOrDefault(profile => profile.Name == settings.Profile)
            ?? GuessProfile(sketch, settings);
        var wiring = new Wiring(settings.Pins, profile);
        string program = new SketchBuilder(compiler ?? Compiler.OfHost, cache ?? BuildCache.OfUser).Build(
            sketch,
            profile,
            settings.Libraries,
            settings.Defines
        );
        return new(
            sketch,
            program,
            profile,
            wiring,
            FirmwareSettings.SerialNames.ToList().IndexOf(settings.Serial ?? "")
        );
    }

    private static BoardProfile GuessProfile(Sketch sketch, FirmwareSettings settings)
    {
        string tabs = Regex.Replace(string.Concat(sketch.Tabs.Select(SourceText.Read)), @"//.*|/\*(?s:.*?)\*/", "");
        bool hasHighPin = settings.Pins.Any(wire =>
            int.TryParse(wire.Pin.Text, out int number) && number >= BoardProfile.Teensy32.PinCount
        );
        if (hasHighPin || Regex.IsMatch(tabs, @"\b(SerialUSB|SPI_CONTINUE)\b"))
        {
            return BoardProfile.Due;
        }

        return Regex.IsMatch(tabs, @"\battachInterrupt\s*\(\s*([01]|INT[01])\s*,|\bINT[01]_vect\b")
            ? BoardProfile.Uno
            : BoardProfile.Teensy32;
    }
}

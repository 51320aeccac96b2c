using System.Text.RegularExpressions;
using EmgHil.FirmwareHost.Building;

namespace EmgHil.FirmwareHost.Platforms;

/// <summary>A Linux program for a Raspberry Pi: C or C++ on bcm2835, wiringPi or spidev. Python shares its pins and its profile.</summary>
internal sealed partial class RaspberryPiPlatform : Platform
{
    /// <summary>It is no choice of <c>profile</c>: nothing else runs on it, and nothing here runs on another.</summary>
    public static readonly BoardProfile Profile = new(
        "raspberry-pi",
        "Raspberry Pi 4",
        BoardFamily.RaspberryPi,
        1_500_000_000,
        PinCount: PiHeader.GpioCount,
        FirstAnalogPin: 0
    )
    {
        Pins = new(Mode: 600, Write: 150, Read: 150, Fast: 150, AnalogRead: 150),
        Core = new(Micros: 150, MainLoop: 30, Interrupt: 0),
        Spi = new(Call: 600, Gap: 0, Transaction: 0),
        Serial = new(Call: 0, Byte: 0, UartBufferBytes: 4096, UsbBytesPerSecond: 100_000_000, UsbBufferBytes: 65_536),
    };

    public override string Name => "raspberry-pi";

    public override string PinHint =>
        "its GPIO number, such as 25; its place on the header, such as J8-22; or CE0 or CE1";

    public override IReadOnlyList<string> ShimParts(BoardProfile profile) => ["raspberry-pi"];

    public override (int Cs, int Drdy) DefaultPins(BoardProfile profile) => (PiHeader.Ce0, 25);

    public override bool Recognises(string folder)
    {
        CodeFolder code = FindCode(folder);
        return code.Defines("main") && code.Files.Any(file => PiInclude().IsMatch(SourceText.Read(file)));
    }

    /// <summary>The sources that are each the start of a program.</summary>
    public static IEnumerable<string> MainFiles(CodeFolder code) =>
        code.Sources.Where(file => (code with { Files = [file] }).Defines("main"));

    public override CodeFolder ChooseProgram(Sketch sketch, Setting? main)
    {
        if (!OperatingSystem.IsLinux())
        {
            throw new FirmwareInputException(
                "C for a Raspberry Pi runs only on Linux. Run emghil in a container or in CI."
            );
        }

        string[] mains = [.. MainFiles(sketch.Code)];
        string? chosen = main is null ? null : Path.GetFullPath(main.Text, sketch.Folder);
        if (chosen is null ? mains.Length <= 1 : mains.Contains(chosen))
        {
            return sketch.Code with
            {
                Files = [.. sketch.Code.Files.Except(mains.Where(file => file != (chosen ?? file)))],
            };
        }

        string problem = main is null ? "holds several programs" : $"has no program '{main}'";
        string choices = string.Join(", ", mains.Select(file => Path.GetRelativePath(sketch.Folder, file)));
        throw new FirmwareInputException(
            main?.Place ?? sketch.Folder,
            $"{sketch.Name} {problem}. Name one with --main, or `main:` in a scenario: {choices}."
        );
    }

    public override IEnumerable<string> Defines(Sketch sketch, BoardProfile profile) => ["EMGHIL_LINUX"];

    public override IEnumerable<string> LinkFlags => ["-pthread", "-ldl"];

    public override bool Owns(string name) => PiName().IsMatch(name);

    public override BoardProfile GuessProfile(Sketch sketch, FirmwareSettings settings) => Profile;

    public override bool RunsOn(BoardProfile profile) => profile == Profile;

    public override int? ParsePin(string text, BoardProfile profile) => PiHeader.Parse(text);

    [GeneratedRegex(@"^(bcm2835|BCM2835|RPI_|wiring|soft(Pwm|Tone)|pwm[A-Z]|pigpio|lgpio|gpiod)")]
    private static partial Regex PiName();

    [GeneratedRegex(@"#\s*include\s*[<""](bcm2835|wiringPi|wiringPiSPI|linux/spi/spidev|pigpio|lgpio|gpiod)\.h")]
    private static partial Regex PiInclude();
}

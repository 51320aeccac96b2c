using EmgHil.FirmwareHost.Building;
using EmgHil.FirmwareHost.Platforms;

namespace EmgHil.FirmwareHost.Images.Avr;

/// <summary>An AVR image that is ready to run, with its board.</summary>
internal sealed record AvrFirmware(FirmwareImage Image, AvrPart Part, long CpuHz, Wiring Wiring)
{
    private const long UsualCpuHz = 16_000_000;
    private const long FastestCpuHz = 20_000_000;

    // The share of RAM at which the Arduino IDE warns.
    private const double WorryingRamShare = 0.75;

    public AvrCode Code { get; } = new(Image);

    public FirmwareIdentity Identity { get; init; } = Image.Identity;

    /// <summary>An index of <see cref="AvrPart.Uarts"/>, or -1 when the host is wired to all of them.</summary>
    public int HostUart { get; init; }

    /// <summary>The voltages that the user has put on other pins, by Arduino number.</summary>
    public IReadOnlyDictionary<int, int> InputMillivolts { get; init; } = new Dictionary<int, int>();

    /// <summary>The rates that a sketch passes to begin(), where they are constants.</summary>
    public IReadOnlyList<int> AskedBauds { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Null for an image that was built elsewhere.</summary>
    public IReadOnlyList<string>? Overflows { get; init; }

    /// <summary>Loads an image, or builds a sketch.</summary>
    /// <exception cref="FirmwareInputException">A setting is wrong, or the firmware does not build or fit.</exception>
    public static AvrFirmware Prepare(FirmwareSettings settings, Mcu mcu)
    {
        var part = AvrPart.Of(mcu);
        long cpuHz = settings.CrystalHz ?? UsualCpuHz;
        if (cpuHz > FastestCpuHz)
        {
            throw new FirmwareInputException(
                settings.Path.Place,
                $"an AVR runs at {FastestCpuHz / 1e6}MHz at most. Check 'crystal'."
            );
        }

        int hostUart = Array.IndexOf(part.Uarts, settings.Serial);
        if (hostUart < 0 && settings.Serial is not null)
        {
            throw new FirmwareInputException(
                settings.Path.Place,
                $"the host cannot be wired to {settings.Serial} of an emulated {mcu.Title}. Set 'serial' to {string.Join(" or ", part.Uarts)}."
            );
        }

        Wiring wiring = part.Wire(settings.Pins);
        Dictionary<int, int> inputs = BuiltFirmware.ReadInputs(settings, Platform.Arduino, part.Profile, wiring);
        if (ImageFile.IsImage(settings.Path.Text))
        {
            FirmwareImage loaded = ImageFile.Load(settings.Path, mcu);
            RequireVectors(loaded);
            RequireRam(loaded, loaded.Path);
            return new(loaded, part, cpuHz, wiring)
            {
                HostUart = hostUart,
                InputMillivolts = inputs,
                Warnings = [.. WarnOfRam(loaded)],
            };
        }

        var sketch = Sketch.Open(settings.Path);
        AvrBuild build = new AvrSketchBuilder(sketch, mcu, cpuHz, AvrToolchain.Installed, BuildCache.OfUser).Build(
            settings.Libraries,
            settings.Defines
        );
        return new(build.Image, part, cpuHz, wiring)
        {
            Identity = build.Image.Identity with
            {
                Name = sketch.Name,
                Files = [.. sketch.Code.Files],
                HasSetup = sketch.IsArduino,
            },
            HostUart = hostUart,
            InputMillivolts = inputs,
            Overflows = build.Overflows,
            AskedBauds = build.AskedBauds,
            Warnings = [.. build.Warnings, .. WarnOfRam(build.Image)],
        };
    }

    /// <exception cref="FirmwareInputException">The variables alone need more RAM than there is.</exception>
    public static void RequireRam(FirmwareImage image, string place)
    {
        if (image.StaticRamBytes >= image.Mcu.RamBytes)
        {
            throw new FirmwareInputException(
                place,
                $"the variables need {image.StaticRamBytes} bytes of RAM, and the {image.Mcu.Title} has {image.Mcu.RamBytes}. "
                    + $"{LargestVariables(image)}Make them smaller, or move constants to flash with PROGMEM."
            );
        }
    }

    /// <summary>A sentence with a space after it; empty without symbols.</summary>
    public static string LargestVariables(FirmwareImage image)
    {
        string[] largest =
        [
            .. image
                .Symbols.All.Where(symbol =>
                    symbol is { IsInRam: true, Size: > 0 } && !symbol.Name.StartsWith("_ZTV", StringComparison.Ordinal)
                )
                .OrderByDescending(symbol => symbol.Size)
                .Take(3)
                .Select(symbol => $"{symbol.PlainName} ({symbol.Size} bytes)"),
        ];
        return largest.Length == 0 ? "" : $"The largest are {string.Join(", ", largest)}. ";
    }

    private static IEnumerable<string> WarnOfRam(FirmwareImage image)
    {
        if (image.StaticRamBytes > WorryingRamShare * image.Mcu.RamBytes)
        {
            yield return $"the variables take {image.StaticRamBytes} of the {image.Mcu.RamBytes} bytes of RAM, which leaves little for the stack. {LargestVariables(image)}".TrimEnd();
        }
    }

    // A HEX or raw file does not name its processor, but its table of interrupt vectors shows it.
    private static void RequireVectors(FirmwareImage image)
    {
        const int SmallVectorCount = 26;
        const int MegaVectorCount = 57;
        const int VectorBytes = 4;
        static bool IsJump(ushort opcode) => (opcode & 0xFE0E) == 0x940C || (opcode & 0xF000) == 0xC000;

        var code = new AvrCode(image);
        if (image.FirstAddress != 0 || !IsJump(code.OpcodeAt(0)))
        {
            throw new FirmwareInputException(
                image.Path,
                $"this is no program for the {image.Mcu.Title}: it has no reset vector at address 0. Name the application's image, and check 'mcu'."
            );
        }

        int vectors = Enumerable
            .Range(0, MegaVectorCount)
            .TakeWhile(vector => IsJump(code.OpcodeAt((uint)(vector * VectorBytes))))
            .Count();
        bool isMega = AvrPart.Of(image.Mcu).IsMega;
        if (image.StaticRamBytes is null && vectors >= SmallVectorCount && isMega != (vectors == MegaVectorCount))
        {
            throw new FirmwareInputException(
                image.Path,
                $"this image has {vectors} interrupt vectors, so it is not for the {image.Mcu.Title}. Check 'mcu' ({Mcu.NamesOf(McuFamily.Avr)})."
            );
        }
    }
}

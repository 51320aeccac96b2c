using EmgHil.FirmwareHost.Building;

namespace EmgHil.FirmwareHost.Images.Avr;

/// <summary>The AVR compiler and the Arduino core that are installed.</summary>
/// <param name="Tools">The folder of avr-gcc.</param>
/// <param name="Core">The folder that holds cores, variants and libraries.</param>
internal sealed record AvrToolchain(string Tools, string Core)
{
    private static readonly Lazy<AvrToolchain> Found = new(() => Find(DataFolders(), HostProgram.Find("avr-gcc")));

    private static readonly string[] SystemCores =
    [
        "/usr/share/arduino/hardware/arduino/avr",
        "/usr/share/arduino/hardware/archlinux-arduino/avr",
    ];

    /// <exception cref="FirmwareInputException">There is none.</exception>
    public static AvrToolchain Installed => Found.Value;

    /// <summary>The user's own Arduino install comes first, since that builds what they flash.</summary>
    /// <param name="dataFolders">Where the Arduino IDE and arduino-cli may keep their boards.</param>
    /// <param name="compiler">The system's avr-gcc, if it has one.</param>
    public static AvrToolchain Find(IEnumerable<string> dataFolders, string? compiler)
    {
        const string OldIde = "/Applications/Arduino.app/Contents/Java/hardware";
        IEnumerable<AvrToolchain> ofUser =
            from data in dataFolders
            from core in NewestFirst(Path.Combine(data, "packages", "arduino", "hardware", "avr"))
            from tools in NewestFirst(Path.Combine(data, "packages", "arduino", "tools", "avr-gcc"))
            select new AvrToolchain(Path.Combine(tools, "bin"), core);
        IEnumerable<AvrToolchain> ofSystem = compiler is null
            ? []
            : SystemCores.Select(core => new AvrToolchain(Path.GetDirectoryName(compiler)!, core));
        return ofUser
            .Append(new($"{OldIde}/tools/avr/bin", $"{OldIde}/arduino/avr"))
            .Concat(ofSystem)
            .FirstOrDefault(found =>
                File.Exists(found.Tool("gcc")) && File.Exists(Path.Combine(found.CoreSources, "Arduino.h"))
            )
            ?? throw new FirmwareInputException(
                "building a sketch for an AVR needs avr-gcc and the Arduino core, and they were not found. "
                    + "Debian, Ubuntu: apt install gcc-avr avr-libc arduino-core-avr. "
                    + "macOS: brew install arduino-cli, then arduino-cli core install arduino:avr. Or name an image that you have built."
            );
    }

    public string CoreSources => Path.Combine(Core, "cores", "arduino");

    public string Tool(string name) => Path.Combine(Tools, $"avr-{name}");

    /// <exception cref="CompilerException">It reported errors.</exception>
    public (string Output, string Warnings) Run(
        string tool,
        IEnumerable<string> arguments,
        string input = "",
        string folder = ""
    )
    {
        (bool succeeded, string output, string errors) = HostProgram.Run(Tool(tool), arguments, input, folder);
        return succeeded ? (output, errors) : throw new CompilerException(errors.Trim());
    }

    private static string[] DataFolders()
    {
        string home = Environment.GetFolderPath(Environment.SpecialFolder.UserProfile);
        return Environment.GetEnvironmentVariable("ARDUINO_DIRECTORIES_DATA") is { Length: > 0 } chosen
            ? [chosen]
            : [Path.Combine(home, ".arduino15"), Path.Combine(home, "Library", "Arduino15")];
    }

    private static IEnumerable<string> NewestFirst(string folder) =>
        Directory.Exists(folder)
            ? Directory
                .EnumerateDirectories(folder)
                .OrderByDescending(path =>
                    Version.TryParse(Path.GetFileName(path).Split('-')[0], out Version? version) ? version : null
                )
                .ThenByDescending(path => path, StringComparer.Ordinal)
            : [];
}

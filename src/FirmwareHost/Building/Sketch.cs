using EmgHil.FirmwareHost.Platforms;

namespace EmgHil.FirmwareHost.Building;

/// <summary>The user's firmware folder: an Arduino sketch, or plain C and C++ files.</summary>
/// <param name="Folder">Its full path.</param>
/// <param name="Tabs">The .ino files, in the order in which the Arduino IDE joins them.</param>
/// <param name="Code">Every source file and header, the tabs among them.</param>
/// <param name="Platform">What it is written on.</param>
internal sealed record Sketch(string Folder, IReadOnlyList<string> Tabs, CodeFolder Code, Platform Platform)
{
    public string Name => Path.GetFileName(Folder);

    public bool IsArduino => Platform.HasSetup;

    /// <param name="path">The folder, or one of its .ino files.</param>
    /// <param name="platformName">Null has it recognised from the files.</param>
    public static Sketch Open(Setting path, string? platformName = null)
    {
        string folder = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path.Text));
        folder = File.Exists(folder) && CodeFolder.IsTab(folder) ? Path.GetDirectoryName(folder)! : folder;
        if (!Directory.Exists(folder))
        {
            string problem = File.Exists(folder) ? "is a file" : "does not exist";
            throw new FirmwareInputException(
                path.Place,
                $"'{path}' {problem}. Name the folder that holds the sketch's .ino file, or its C or C++ sources."
            );
        }

        Platform platform = Platform.All.FirstOrDefault(platform => platform.Name == platformName)
            ?? Platform.All.FirstOrDefault(platform => platform.Recognises(folder))
            ?? throw NotFirmware(path);
        CodeFolder code = platform.FindCode(folder);
        string tabFolder =
            code.Files.Any(file => CodeFolder.IsTab(file) && Path.GetDirectoryName(file) == folder)
            || PlatformIoProject.In(folder) is null
                ? folder
                : Path.Combine(folder, "src");
        string[] tabs =
        [
            .. code
                .Files.Where(file => CodeFolder.IsTab(file) && Path.GetDirectoryName(file) == tabFolder)
                .OrderBy(file => Path.GetFileNameWithoutExtension(file) != Path.GetFileName(folder))
                .ThenBy(file => file, StringComparer.OrdinalIgnoreCase),
        ];
        return tabs.Length > 0 || code.Sources.Any()
            ? new Sketch(folder, tabs, code, platform)
            : throw NotFirmware(path);
    }

    private static FirmwareInputException NotFirmware(Setting path)
    {
        var nearby = new EnumerationOptions
        {
            RecurseSubdirectories = true,
            MaxRecursionDepth = 3,
            AttributesToSkip = FileAttributes.Hidden | FileAttributes.ReparsePoint,
        };
        string[] sketches =
        [
            .. Directory
                .EnumerateFiles(path.Text, "*.ino", nearby)
                .Concat(Directory.EnumerateDirectories(path.Text, "main", nearby))
                .Take(30)
                .Select(file => Path.GetDirectoryName(file)!)
                .Distinct()
                .Order(StringComparer.Ordinal),
        ];
        string hint = sketches.Length > 0 ? $" Name one of the sketches inside it: {string.Join(", ", sketches)}." : "";
        return new FirmwareInputException(
            path.Place,
            $"'{path}' holds no .ino file, and no C or C++ file with a setup(), main() or app_main().{hint}"
        );
    }
}

using System.Text.RegularExpressions;
using EmgHil.FirmwareHost;
using EmgHil.FirmwareHost.Building;
using EmgHil.FirmwareHost.Images;
using EmgHil.FirmwareHost.Platforms;
using EmgHil.FirmwareHost.Python;

namespace EmgHil.HilRunner.Starter;

/// <summary>Looks for the programs of a project that emghil can run: sketches, ESP-IDF projects, Pi programs and images.</summary>
/// <param name="project">Its files.</param>
/// <param name="namedMcu">The processor, if the user has named it.</param>
internal sealed partial class FirmwareFinder(ProjectFiles project, string? namedMcu)
{
    private const int MostFoldersAsked = 200;

    private static readonly string[] Compiler = ["g++"];
    private static readonly string[] AvrEmulator = ["g++", "libsimavr-dev"];
    private static readonly string[] AvrCompiler = ["gcc-avr", "avr-libc", "arduino-core-avr"];
    private static readonly string[] ArmEmulator = ["libunicorn-dev"];
    private static readonly string[] PythonModules = ["numpy", "scipy", "matplotlib", "pandas"];

    /// <summary>The likeliest first: those that speak of the chip, and then those nearest the top.</summary>
    public FoundFirmware[] FindAll()
    {
        List<FoundFirmware> found = [];
        IEnumerable<string> folders = project
            .Sources.Where(file => !PythonProgram.IsScript(file))
            .Concat(project.Named(@"platformio\.ini|sdkconfig.*|CMakeLists\.txt"))
            .Select(file => Path.GetDirectoryName(file)!)
            .Prepend(project.Folder)
            .Distinct()
            .OrderBy(Depth)
            .Take(MostFoldersAsked);
        foreach (string folder in folders.Where(Directory.Exists))
        {
            // A project's src/ or main/ is no second program, but a sketch inside a sketch's folder is.
            bool isPartOfAnother =
                found.Any(outer =>
                    folder.StartsWith(outer.Path + Path.DirectorySeparatorChar, StringComparison.Ordinal)
                ) && !Directory.EnumerateFiles(folder).Any(CodeFolder.IsTab);
            found.AddRange(isPartOfAnother ? [] : InFolder(folder));
        }

        found.AddRange(Scripts(project.Sources.Where(PythonProgram.IsScript)));
        found.AddRange(Images());
        return
        [
            .. found
                .OrderBy(firmware => !firmware.Sources.Any(ChipGuesser.NamesChip))
                .ThenBy(firmware => Depth(firmware.Path)),
        ];
    }

    /// <summary>The firmware at a path that the user gave; none if nothing there can be run.</summary>
    public FoundFirmware[] At(string path)
    {
        path = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        if (ImageFile.IsImage(path))
        {
            return Image(path) is { } image ? [image] : [];
        }

        if (!Directory.Exists(path))
        {
            string name = Path.GetFileName(path);
            return PythonProgram.IsScript(path)
                ? [Script(path)]
                : [.. InFolder(Path.GetDirectoryName(path)!).Where(firmware => (firmware.Main ?? name) == name)];
        }

        return InFolder(path).ToArray() is [_, ..] own
            ? own
            :
            [
                .. FindAll()
                    .Where(firmware =>
                        firmware.Path.StartsWith(path + Path.DirectorySeparatorChar, StringComparison.Ordinal)
                    ),
            ];
    }

    private static int Depth(string path) => path.Count(letter => letter == Path.DirectorySeparatorChar);

    private IEnumerable<FoundFirmware> InFolder(string folder)
    {
        Sketch sketch;
        try
        {
            if (!Platform.All.Any(platform => platform.Recognises(folder)))
            {
                return [];
            }

            sketch = Sketch.Open(new Setting(folder, folder));
        }
        catch (FirmwareInputException)
        {
            return [];
        }

        string[] own = [.. sketch.Code.Files.OrderBy(CodeFolder.IsTab).Select(project.TextOf)];
        if (
            sketch.Platform == Platform.Port
            && !own.Any(text => text.Contains("emghil_port.h", StringComparison.Ordinal))
        )
        {
            return [];
        }

        // A library's example takes its pins from the library, and the sketch's own, which come last, win.
        string[] sources = [.. HeadersIncludedBy(own).Except(sketch.Code.Files).Select(project.TextOf), .. own];
        if (sketch.Platform == Platform.RaspberryPi)
        {
            string[] mains = [.. RaspberryPiPlatform.MainFiles(sketch.Code)];
            return mains.Select(main => new FoundFirmware(
                folder,
                "C for a Raspberry Pi",
                TextsWithout(mains, main),
                Compiler
            )
            {
                Main = mains.Length > 1 ? Path.GetRelativePath(folder, main) : null,
            });
        }

        string kind = sketch.IsArduino ? "an Arduino sketch" : $"C on the platform {sketch.Platform.Name}";
        var onPc = new FoundFirmware(folder, kind, sources, Compiler);
        string? mcu = sketch.IsArduino ? namedMcu ?? ProcessorGuesser.OfSketch(project, folder, own) : null;
        return
        [
            mcu is null
                ? onPc
                : onPc with
                {
                    Mcu = mcu,
                    Packages = [.. AvrEmulator, .. AvrCompiler],
                    OnPc = namedMcu is null ? onPc : null,
                },
        ];

        string[] TextsWithout(string[] mains, string main) =>
            [.. sketch.Code.Files.Except(mains).Append(main).Select(project.TextOf)];
    }

    private IEnumerable<string> HeadersIncludedBy(IEnumerable<string> texts)
    {
        HashSet<string> names =
        [
            .. texts.SelectMany(text => Include().Matches(text)).Select(match => match.Groups[1].Value),
        ];
        return project.Sources.Where(file =>
            names.Contains(Path.GetFileNameWithoutExtension(file)) && !CodeFolder.IsTab(file)
        );
    }

    /// <summary>Those that use SPI, by themselves or through a module of the project's, and that start something.</summary>
    private IEnumerable<FoundFirmware> Scripts(IEnumerable<string> files) =>
        files
            .Where(file => RunsSomething().IsMatch(project.TextOf(file)))
            .Where(file => ModulesOf(file).Any(module => PythonProgram.UsesPi(project.TextOf(module))))
            .Select(Script);

    private FoundFirmware Script(string file)
    {
        string[] sources = [.. ModulesOf(file).Select(project.TextOf)];
        IEnumerable<string> packages = PythonModules
            .Where(module => sources.Any(text => Imports(text, module)))
            .Select(module => $"python3-{module}");
        return new(file, "Python for a Raspberry Pi", sources, ["python3", .. packages]);
    }

    private static bool Imports(string text, string module) =>
        Regex.IsMatch(text, $@"^\s*(from|import)\s[^#\n]*\b{Regex.Escape(module)}\b", RegexOptions.Multiline);

    private IEnumerable<string> ModulesOf(string script) =>
        project
            .Sources.Where(file => file != script && PythonProgram.IsScript(file))
            .Where(file =>
                Imports(project.TextOf(script), Path.GetFileNameWithoutExtension(file))
                || (
                    Path.GetDirectoryName(file) != Path.GetDirectoryName(script)
                    && Imports(project.TextOf(script), Path.GetFileName(Path.GetDirectoryName(file))!)
                )
            )
            .Append(script);

    // Of one build, the file with symbols is the best.
    private IEnumerable<FoundFirmware> Images() =>
        project
            .All.Where(ImageFile.IsImage)
            .Where(file => !Path.GetFileName(file).Contains("bootloader", StringComparison.OrdinalIgnoreCase))
            .OrderBy(file =>
                Array.IndexOf([".elf", ".axf", ".hex", ".bin"], Path.GetExtension(file).ToLowerInvariant())
            )
            .DistinctBy(file => Path.ChangeExtension(file, null))
            .Select(Image)
            .OfType<FoundFirmware>();

    private FoundFirmware? Image(string file)
    {
        if (
            (Mcu.All.FirstOrDefault(known => known.Name == namedMcu) ?? ProcessorGuesser.OfImage(project, file))
            is not { } mcu
        )
        {
            return null;
        }

        string[] sources = [.. project.Sources.Where(source => !PythonProgram.IsScript(source)).Select(project.TextOf)];
        return new(
            file,
            $"an image for the {mcu.Title}",
            sources,
            mcu.Family == McuFamily.Avr ? AvrEmulator : ArmEmulator
        )
        {
            Mcu = mcu.Name,
            CrystalHz = mcu.Family == McuFamily.Stm32 ? ProcessorGuesser.CrystalHz(project) : null,
            IsImage = true,
        };
    }

    [GeneratedRegex(@"#\s*include\s*[<""](?:[\w.]+/)*(\w+)\.h")]
    private static partial Regex Include();

    // A guard, a loop or a call at the left margin; but not the call that installs a package.
    [GeneratedRegex(
        @"^(if\s+__name__|while\b|try:|with\s|for\s|(?!setup\(name|setup\(\s*\n)[\w.]+\()",
        RegexOptions.Multiline
    )]
    private static partial Regex RunsSomething();
}

using System.Text.RegularExpressions;
using EmgHil.FirmwareHost.Building;

namespace EmgHil.FirmwareHost.Images.Avr;

/// <param name="Image">What the IDE would upload.</param>
/// <param name="Warnings">The compiler's, about the user's code.</param>
/// <param name="AskedBauds">The constants that it passes to begin() of a serial port.</param>
internal sealed record AvrBuild(FirmwareImage Image, IReadOnlyList<string> Warnings, IReadOnlyList<int> AskedBauds)
{
    /// <summary>Those of the warnings that show a value too large for its type, which on an AVR mostly means its 16-bit int.</summary>
    public required IReadOnlyList<string> Overflows { get; init; }
}

/// <summary>Builds a sketch as the Arduino IDE does, with the flags of the AVR core's platform.txt.</summary>
internal sealed partial class AvrSketchBuilder(
    Sketch sketch,
    Mcu mcu,
    long cpuHz,
    AvrToolchain toolchain,
    BuildCache cache
)
{
    private const int MostWarnings = 10;
    private const string ImageName = "sketch.elf";
    private const string WarningsName = "warnings.txt";

    // Debian's compiler would write stabs, which cannot name an inlined function.
    private static readonly string[] Optimisation = ["-g", "-gdwarf-2", "-Os", "-flto"];
    private static readonly string[] Sections = ["-ffunction-sections", "-fdata-sections"];
    private static readonly string[] CFlags = [.. Sections, "-std=gnu11", "-fno-fat-lto-objects"];
    private static readonly string[] CppFlags =
    [
        .. Sections,
        "-std=gnu++11",
        "-fpermissive",
        "-fno-exceptions",
        "-fno-threadsafe-statics",
        "-Wno-error=narrowing",
    ];

    private readonly AvrPart _part = AvrPart.Of(mcu);

    private string[] TargetFlags => [.. Optimisation, $"-mmcu={mcu.Name}"];

    private string[] BoardFlags =>
        [
            $"-DF_CPU={cpuHz}L",
            "-DARDUINO=10819",
            $"-D{_part.BoardMacro}",
            "-DARDUINO_ARCH_AVR",
            $"-I{toolchain.CoreSources}",
            $"-I{Path.Combine(toolchain.Core, "variants", _part.Variant)}",
        ];

    /// <exception cref="FirmwareInputException">The sketch does not build, or does not fit.</exception>
    public AvrBuild Build(IEnumerable<Setting> libraries, IEnumerable<string> defines)
    {
        string coreLibraries = Path.Combine(toolchain.Core, "libraries");
        var finder = new LibraryFinder(
            sketch,
            libraries.Append(new Setting(coreLibraries, coreLibraries)),
            Directory.EnumerateFiles(toolchain.CoreSources, "*.h").Select(file => Path.GetFileName(file))
        );
        string respellings = cache.GetOrMake("include", finder.Respellings.Select(pair => pair.ToString()), folder =>
            SourceText.WriteAll(folder, finder.Respellings)
        );
        string[] macros = [.. defines.Select(define => $"-D{define}")];
        string[] includeFlags =
        [
            .. BoardFlags,
            .. macros,
            // Fixed, so that runs repeat.
            "-Wno-builtin-macro-redefined",
            "-D__DATE__=\"Jan  1 2000\"",
            "-D__TIME__=\"00:00:00\"",
            .. finder.Used.SelectMany(code => code.IncludeFolders).Select(folder => $"-I{folder}"),
            $"-I{respellings}",
        ];
        List<string[]> sources = [.. finder.Used.SelectMany(SourcesOf).Select(file => (string[])[file])];
        if (sketch.Tabs.Count > 0)
        {
            sources.Insert(0, [.. sketch.Tabs]);
        }

        try
        {
            Unit[] units = [.. sources.Select(files => Preprocess(files, includeFlags))];
            string core = BuildCore(macros);
            string[] recipe =
            [
                core,
                typeof(AvrSketchBuilder).Module.ModuleVersionId.ToString(),
                .. units.Select(unit => unit.Text),
            ];
            string folder = cache.GetOrMake("avr", recipe, draft => CompileAndLink(units, core, draft));
            string warnings =
                string.Concat(units.Select(unit => unit.Warnings))
                + File.ReadAllText(Path.Combine(folder, WarningsName));
            string[] ofUser = OfUsersCode(warnings);
            return new(Load(folder), Shortened(ofUser), [.. units.SelectMany(unit => AskedBauds(unit.Text)).Distinct()])
            {
                Overflows = [.. ofUser.Where(warning => Overflow().IsMatch(warning))],
            };
        }
        catch (CompilerException error)
        {
            string advice = MissingHeader().Match(error.Message) is { Success: true } missing
                ? $" If {missing.Groups[1]} belongs to a library, name its folder with --library, or `libraries:` in a scenario."
                : "";
            throw new FirmwareInputException(
                $"{sketch.Name} does not build for the {mcu.Title}.{advice}\n{error.Message}"
            );
        }
    }

    private static bool IsAssembler(string file) => Path.GetExtension(file) == ".S";

    private static IEnumerable<string> SourcesOf(CodeFolder code) =>
        code.Sources.Concat(
            code.IncludeFolders.SelectMany(Directory.EnumerateFiles).Where(IsAssembler).Order(StringComparer.Ordinal)
        );

    private static string[] LanguageFlags(string file) =>
        Path.GetExtension(file) switch
        {
            ".S" => ["-x", "assembler-with-cpp"],
            _ when CodeFolder.IsC(file) => [.. CFlags, "-x", "c"],
            _ => [.. CppFlags, "-x", "c++"],
        };

    private static IEnumerable<int> AskedBauds(string text)
    {
        foreach (string argument in SerialBegin().Matches(text).Select(call => call.Groups[1].Value).Distinct())
        {
            string number = char.IsAsciiDigit(argument[0])
                ? argument
                : Regex.Match(text, $@"\b{argument}\s*[={{]\s*(\w+)").Groups[1].Value;
            if (int.TryParse(number.TrimEnd('u', 'U', 'l', 'L'), out int baud) && baud > 0)
            {
                yield return baud;
            }
        }
    }

    [GeneratedRegex(@"\bSerial[123]?\s*\.\s*begin\s*\([\s(]*(?:\w+::)*(\w+)\s*[,)]")]
    private static partial Regex SerialBegin();

    [GeneratedRegex(@"fatal error: ([^:\n]+): No such file")]
    private static partial Regex MissingHeader();

    [GeneratedRegex(@"^(?<file>.+?):(?<line>\d+):(?:\d+:)? warning: (?<text>.*)$", RegexOptions.Multiline)]
    private static partial Regex Warning();

    [GeneratedRegex("left shift count >= width|integer overflow in expression")]
    private static partial Regex Overflow();

    private static string[] OfUsersCode(string output) =>
        [
            .. Warning()
                .Matches(output)
                .Where(warning => !AvrCode.IsOfToolchain(warning.Groups["file"].Value))
                .Select(warning =>
                    $"{Path.GetFileName(warning.Groups["file"].Value)}:{warning.Groups["line"]}: the compiler warns: {warning.Groups["text"]}"
                )
                .Distinct(),
        ];

    private string[] Shortened(string[] warnings) =>
        warnings.Length <= MostWarnings
            ? warnings
            :
            [
                .. warnings[..MostWarnings],
                $"the compiler has {warnings.Length - MostWarnings} more warnings about {sketch.Name}.",
            ];

    private Unit Preprocess(string[] files, string[] includeFlags)
    {
        string text =
            (CodeFolder.IsTab(files[0]) ? "#include <Arduino.h>\n" : "")
            + string.Concat(files.Select(SourceText.ReadWithPlace));
        (string output, string warnings) = toolchain.Run(
            "gcc",
            [.. TargetFlags, .. includeFlags, .. LanguageFlags(files[0]), "-E", "-"],
            text,
            Path.GetDirectoryName(files[0])!
        );
        return new(files[0], output, warnings);
    }

    private string BuildCore(string[] macros)
    {
        string[] files = [.. Directory.EnumerateFiles(toolchain.CoreSources).Order(StringComparer.Ordinal)];

        string[] texts = [.. files.Select(SourceText.Read)];

        // The user's macros reach the core if it names them, as it does those that size its buffers.
        macros = [.. macros.Where(macro => texts.Any(text => Regex.IsMatch(text, $@"\b{macro[2..].Split('=')[0]}\b")))];

        // Debian's core needs this macro, which its compiler gives only to C.
        string[] flags = [.. TargetFlags, .. BoardFlags, .. macros, "-w", "-DDECIMAL_DIG=__DECIMAL_DIG__"];
        string[] recipe = [toolchain.Tools, toolchain.Run("gcc", ["--version"]).Output, .. flags, .. texts];
        return Path.Combine(cache.GetOrMake("core", recipe, Make), "core.a");

        void Make(string folder)
        {
            Directory.CreateDirectory(folder);
            string[] sources = [.. files.Where(file => Path.GetExtension(file) is ".c" or ".cpp" or ".S")];
            string[] objects = [.. sources.Select(file => $"{Path.GetFileName(file)}.o")];
            foreach ((string source, string output) in sources.Zip(objects))
            {
                toolchain.Run("gcc", [.. flags, .. LanguageFlags(source), "-c", source, "-o", output], folder: folder);
            }

            toolchain.Run("gcc-ar", ["rcs", "core.a", .. objects], folder: folder);
        }
    }

    private void CompileAndLink(Unit[] units, string core, string folder)
    {
        Directory.CreateDirectory(folder);
        string[] objects = [.. Enumerable.Range(0, units.Length).Select(index => $"{index}.o")];
        string warnings = string.Concat(units.Zip(objects, (unit, output) => Compile(unit, output, folder)));
        string[] link =
        [
            .. TargetFlags,
            "-fuse-linker-plugin",
            "-Wl,--gc-sections",
            "-o",
            ImageName,
            .. objects,
            core,
            "-lm",
        ];
        try
        {
            warnings += toolchain.Run("gcc", ["-Wall", .. link], folder: folder).Warnings;
        }
        catch (CompilerException error) when (error.Message.Contains("region `data'", StringComparison.Ordinal))
        {
            // Linked anyway, the image shows which variables are to blame.
            HostProgram.Run(toolchain.Tool("gcc"), [.. link, "-Wl,--noinhibit-exec"], folder: folder);
            if (File.Exists(Path.Combine(folder, ImageName)))
            {
                Load(folder);
            }

            throw;
        }

        File.WriteAllText(Path.Combine(folder, WarningsName), warnings);
        cache.RemoveUnused();
    }

    // Returns the compiler's warnings.
    private string Compile(Unit unit, string output, string folder)
    {
        string text = unit.Text;
        if (CodeFolder.IsTab(unit.File))
        {
            var source = new PreprocessedSource(text);
            Prototypes.Apply(source);
            text = source.ToString();
        }

        string[] flags = LanguageFlags(unit.File);
        flags[^1] = flags[^1] switch
        {
            "c" => "cpp-output",
            "c++" => "c++-cpp-output",
            _ => "assembler",
        };
        return toolchain
            .Run("gcc", [.. TargetFlags, "-Wall", "-fmax-errors=8", .. flags, "-c", "-", "-o", output], text, folder)
            .Warnings;
    }

    private FirmwareImage Load(string folder)
    {
        string path = Path.Combine(folder, ImageName);
        FirmwareImage image = ImageFile.Load(new Setting(path, sketch.Name), mcu);
        image.Symbols.Tool = File.Exists(toolchain.Tool("addr2line")) ? toolchain.Tool("addr2line") : null;
        AvrFirmware.RequireRam(image, sketch.Name);
        return image.Flash.Length <= _part.SketchBytes
            ? image
            : throw new FirmwareInputException(
                sketch.Name,
                $"the program takes {image.Flash.Length} bytes of flash, and the {_part.Profile.Title} has {_part.SketchBytes} beside its boot loader. Make it smaller."
            );
    }

    private sealed record Unit(string File, string Text, string Warnings);
}

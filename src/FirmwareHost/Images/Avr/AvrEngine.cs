using EmgHil.FirmwareHost.Building;

namespace EmgHil.FirmwareHost.Images.Avr;

/// <summary>Builds firmware/avr-engine against the user's simavr, once. simavr is GPL, so none of it ships with the tool or enters its process.</summary>
internal static class AvrEngine
{
    private const string Folder = "avr-engine";

    private static readonly string[] UsualPrefixes = ["/usr/local", "/opt/homebrew", "/opt/local", "/usr"];

    /// <summary>The path of the program.</summary>
    /// <exception cref="FirmwareInputException">simavr or a C++ compiler is missing.</exception>
    public static string Build(BuildCache cache) =>
        Build(
            cache,
            Environment.GetEnvironmentVariable("EMGHIL_SIMAVR") is { Length: > 0 } prefix
                ? [Path.GetFullPath(prefix)]
                : UsualPrefixes
        );

    /// <param name="cache">Keeps the program.</param>
    /// <param name="prefixes">Folders that may hold include/simavr and its library.</param>
    public static string Build(BuildCache cache, IEnumerable<string> prefixes)
    {
        const string HowToInstall =
            "Debian, Ubuntu: apt install libsimavr-dev. macOS: brew install osx-cross/avr/simavr. "
            + "If it is installed elsewhere, name the folder that holds its include and lib in the variable EMGHIL_SIMAVR.";
        string prefix = prefixes.FirstOrDefault(folder =>
            File.Exists(Path.Combine(folder, "include", "simavr", "sim_avr.h"))
        )
            ?? throw new FirmwareInputException(
                $"emulating an AVR needs simavr 1.6 or later, and it was not found. {HowToInstall}"
            );
        string headers = Path.Combine(prefix, "include", "simavr");
        string libraries = Path.Combine(prefix, "lib");
        string sources = new Shim(cache, [], []).Folder;
        Compiler compiler = Compiler.OfHost;
        string[] flags =
        [
            "-std=gnu++17",
            "-O2",
            "-I.",
            "-isystem",
            headers,
            "-x",
            "c++",
            "-",
            $"-L{libraries}",
            "-Xlinker",
            "-rpath",
            "-Xlinker",
            libraries,
            "-lsimavr",
        ];
        string together = string.Concat(
            Directory
                .EnumerateFiles(Path.Combine(sources, Folder), "*.cpp")
                .Order(StringComparer.Ordinal)
                .Select(file => $"#include \"{Folder}/{Path.GetFileName(file)}\"\n")
        );
        string[] recipe =
        [
            compiler.Identity,
            sources,
            .. flags,
            .. Directory.EnumerateFiles(headers, "sim_*.h").Order(StringComparer.Ordinal).Select(File.ReadAllText),
        ];
        try
        {
            return cache.GetOrMake("program", recipe, program =>
                compiler.Run([.. flags, "-o", program], together, sources)
            );
        }
        catch (CompilerException error)
        {
            throw new FirmwareInputException($"the simavr in {prefix} cannot be used. {HowToInstall}\n{error.Message}");
        }
    }
}

using EmgHil.FirmwareHost.Building;

namespace EmgHil.FirmwareHost.Images.Stm32;

/// <summary>Builds firmware/stm32, once. That program opens the user's Unicorn, which is GPL: none of it ships with the tool or enters its process.</summary>
internal static class Stm32Engine
{
    private const string Variable = "EMGHIL_UNICORN";

    private static readonly string[] UsualLibraries = OperatingSystem.IsMacOS()
        ?
        [
            "/opt/homebrew/lib/libunicorn.2.dylib",
            "/usr/local/lib/libunicorn.2.dylib",
            "/opt/local/lib/libunicorn.2.dylib",
        ]
        : ["/usr/local/lib/libunicorn.so.2", "libunicorn.so.2"];

    /// <summary>The files to try, in order.</summary>
    public static IReadOnlyList<string> Libraries =>
        Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } path
            ? [Path.GetFullPath(path)]
            : UsualLibraries;

    /// <summary>The path of the program.</summary>
    /// <exception cref="FirmwareInputException">There is no C++ compiler, or it cannot build the program.</exception>
    public static string Build(BuildCache cache)
    {
        string sources = new Shim(cache, [], []).Folder;
        Compiler compiler = Compiler.OfHost;
        string[] flags = ["-std=gnu++17", "-O2", "-fno-exceptions", "-I.", "stm32/engine/main.cpp", "-ldl"];
        try
        {
            return cache.GetOrMake("program", [compiler.Identity, sources, .. flags], program =>
                compiler.Run([.. flags, "-o", program], folder: sources)
            );
        }
        catch (CompilerException error)
        {
            throw new FirmwareInputException(
                $"emulating an STM32 needs a 64-bit C++17 compiler, and this one failed.\n{error.Message}"
            );
        }
    }

    /// <param name="reason">The loader's; empty if it loaded another version.</param>
    public static FirmwareInputException Missing(string reason) =>
        new(
            $"emulating an STM32 needs version 2 of the Unicorn library, and it was not found{(reason.Length > 0 ? $" ({reason})" : "")}. "
                + "Debian, Ubuntu: apt install libunicorn2. macOS: brew install unicorn. "
                + $"If it is installed elsewhere, name the library's file in the variable {Variable}."
        );
}

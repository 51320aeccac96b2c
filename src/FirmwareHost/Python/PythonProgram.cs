using System.Text.RegularExpressions;
using EmgHil.FirmwareHost.Building;

namespace EmgHil.FirmwareHost.Python;

/// <summary>A Python script for a Raspberry Pi, and the interpreter that is to run it.</summary>
/// <param name="Folder">The project's, from which the script may import.</param>
/// <param name="Script">The main file's full path.</param>
internal sealed partial record PythonProgram(string Folder, string Script)
{
    public const string InterpreterVariable = "EMGHIL_PYTHON";

    public static bool IsScript(string path) => path.EndsWith(".py", StringComparison.OrdinalIgnoreCase);

    /// <summary>Whether the settings name a script, or a folder that has Python and no C.</summary>
    public static bool IsNamedBy(FirmwareSettings settings)
    {
        if (settings.Main is { } main)
        {
            return IsScript(main.Text);
        }

        string path = settings.Path.Text;
        return Directory.Exists(path)
            ? ScriptsIn(path).Any() && !CodeFolder.OfSketch(path).Files.Any() && !IsBuilt(path) && !HoldsSketch(path)
            : IsScript(path);
    }

    /// <summary>Whether a source file imports a library for the Pi's SPI or pins.</summary>
    public static bool UsesPi(string source) => PiImport().IsMatch(source);

    public static PythonProgram Open(FirmwareSettings settings)
    {
        string path = Path.TrimEndingDirectorySeparator(Path.GetFullPath(settings.Path.Text));
        if (!Path.Exists(path))
        {
            throw new FirmwareInputException(settings.Path.Place, $"'{settings.Path}' does not exist.");
        }

        if (!Directory.Exists(path))
        {
            return settings.Main is null
                ? new(Path.GetDirectoryName(path)!, path)
                : throw new FirmwareInputException(
                    settings.Main.Place,
                    $"'main' chooses a file in a folder, and '{settings.Path}' is a file. Remove 'main'."
                );
        }

        string[] scripts = [.. ScriptsIn(path).Select(file => Path.GetRelativePath(path, file))];
        string? chosen = settings.Main?.Text ?? (scripts is [var only] ? only : null);
        if (chosen is not null && File.Exists(Path.Combine(path, chosen)))
        {
            return new(path, Path.GetFullPath(chosen, path));
        }

        string problem = chosen is null ? "holds several Python files" : $"has no file '{chosen}'";
        string choices = scripts.Length > 0 ? $": {string.Join(", ", scripts.Take(8))}" : "";
        throw new FirmwareInputException(
            (settings.Main ?? settings.Path).Place,
            $"'{settings.Path}' {problem}. Name the script with --main, or `main:` in a scenario{choices}."
        );
    }

    /// <summary>The .py files in a folder and near below it, without those of a virtual environment.</summary>
    public static IEnumerable<string> ScriptsIn(string folder)
    {
        var nearby = new EnumerationOptions
        {
            RecurseSubdirectories = true,
            MaxRecursionDepth = 3,
            AttributesToSkip = FileAttributes.Hidden | FileAttributes.ReparsePoint,
        };
        return Directory
            .EnumerateFiles(folder, "*.py", nearby)
            .Where(file => !Path.GetRelativePath(folder, file).Contains("venv", StringComparison.Ordinal))
            .Order(StringComparer.Ordinal);
    }

    /// <summary>The one that is named, else the project's virtual environment, else the system's.</summary>
    public string FindInterpreter()
    {
        if (OperatingSystem.IsWindows())
        {
            throw new FirmwareInputException("firmware runs on Linux and macOS. On Windows, run emghil in WSL.");
        }

        if (Environment.GetEnvironmentVariable(InterpreterVariable) is { Length: > 0 } named)
        {
            return HostProgram.Find(named)
                ?? throw new FirmwareInputException($"{InterpreterVariable} names '{named}', which was not found.");
        }

        return HostProgram.Find(Path.Combine(Folder, ".venv", "bin", "python"))
            ?? HostProgram.Find("python3")
            ?? throw new FirmwareInputException(
                "running a script needs Python 3.8 or later, and python3 was not found. "
                    + $"Install it (Debian, Ubuntu: apt install python3), or name one in the variable {InterpreterVariable}."
            );
    }

    private static bool IsBuilt(string folder) =>
        File.Exists(Path.Combine(folder, "CMakeLists.txt")) || File.Exists(Path.Combine(folder, "platformio.ini"));

    [GeneratedRegex(@"^\s*(from|import)\s[^#\n]*\b(spidev|RPi|gpiod)\b", RegexOptions.Multiline)]
    private static partial Regex PiImport();

    // Beside a sketch, a script is most likely the program on the PC that reads it.
    private static bool HoldsSketch(string folder) =>
        Directory
            .EnumerateFiles(
                folder,
                "*.ino",
                new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 3 }
            )
            .Any();
}

using System.Text.RegularExpressions;

namespace EmgHil.FirmwareHost.Building;

/// <summary>The code of a sketch or a library, laid out as Arduino or PlatformIO has it.</summary>
/// <param name="IncludeFolders">Where its headers are looked for.</param>
/// <param name="Files">Sources and headers, by full path.</param>
internal sealed record CodeFolder(IReadOnlyList<string> IncludeFolders, IReadOnlyList<string> Files)
{
    private const int MostFiles = 5000;

    public IEnumerable<string> Sources => Files.Where(file => Extension(file) is ".c" or ".cpp" or ".cc" or ".cxx");

    /// <summary>Whether a source file defines this function, with a result of void or int.</summary>
    public bool Defines(string function) =>
        Sources.Any(file =>
            Regex.IsMatch(SourceText.Read(file), $@"(?<!static )\b(void|int)\s+{function}\s*\([^)]*\)\s*[{{/]")
        );

    public static bool IsTab(string file) => Extension(file) is ".ino" or ".pde";

    public static bool IsC(string file) => Extension(file) is ".c";

    public static CodeFolder OfSketch(string folder) => Of([folder], Trees(folder));

    public static CodeFolder OfLibrary(string folder)
    {
        bool keepsAllInSrc =
            File.Exists(Path.Combine(folder, "library.properties")) && Directory.Exists(Path.Combine(folder, "src"));
        return Of(keepsAllInSrc ? [] : [folder, Path.Combine(folder, "utility")], Trees(folder));
    }

    private static string[] Trees(string folder) =>
        [
            .. Directory
                .EnumerateDirectories(folder)
                .Where(tree => Path.GetFileName(tree).ToLowerInvariant() is "src" or "include" or "inc")
                .Order(StringComparer.Ordinal),
        ];

    /// <param name="flatFolders">Those whose own files count.</param>
    /// <param name="trees">Those whose subfolders count too.</param>
    public static CodeFolder Of(string[] flatFolders, string[] trees)
    {
        string[] folders = [.. flatFolders.Concat(trees).Where(Directory.Exists)];
        string[] files =
        [
            .. folders
                .SelectMany(folder =>
                    Directory.EnumerateFiles(
                        folder,
                        "*",
                        new EnumerationOptions
                        {
                            RecurseSubdirectories = trees.Contains(folder),
                            MaxRecursionDepth = 16,
                        }
                    )
                )
                .Where(file =>
                    IsTab(file)
                    || Extension(file)
                        is ".c"
                            or ".cpp"
                            or ".cc"
                            or ".cxx"
                            or ".h"
                            or ".hpp"
                            or ".hh"
                            or ".tpp"
                            or ".ipp"
                            or ".inc"
                )
                .Take(MostFiles + 1)
                .Order(StringComparer.Ordinal),
        ];
        return files.Length <= MostFiles
            ? new(folders, files)
            : throw new FirmwareInputException(
                folders[0],
                $"a sketch or library may have at most {MostFiles} source files."
            );
    }

    private static string Extension(string file) => Path.GetExtension(file).ToLowerInvariant();
}

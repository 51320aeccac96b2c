using EmgHil.Harness.Input;

namespace EmgHil.Harness.Runs.Suites;

/// <summary>Turns the files and folders that a user names into scenario files, in an order that is the same on every system.</summary>
internal static class ScenarioFinder
{
    private const int MostFolderLevels = 16;

    public static string[] Find(IEnumerable<string> paths) => [.. paths.SelectMany(Find).DistinctBy(Path.GetFullPath)];

    private static IEnumerable<string> Find(string path)
    {
        if (!Directory.Exists(path))
        {
            return File.Exists(path)
                ? [path]
                : throw new InputException($"{path}: no such scenario file or folder. Check the path.");
        }

        // Hidden files and folders are passed over, so a .github folder's workflows are not taken for scenarios.
        var options = new EnumerationOptions
        {
            RecurseSubdirectories = true,
            MaxRecursionDepth = MostFolderLevels,
            IgnoreInaccessible = false,
        };
        string[] files =
        [
            .. Directory
                .EnumerateFiles(path, "*", options)
                .Where(file => Path.GetExtension(file).ToLowerInvariant() is ".yaml" or ".yml")
                .Select(file => file.Replace(Path.DirectorySeparatorChar, '/'))
                .Where(file =>
                    !Path.GetRelativePath(path, file)
                        .Split(Path.DirectorySeparatorChar)
                        .Any(part => part.StartsWith('.'))
                )
                .Order(StringComparer.Ordinal),
        ];
        return files.Length > 0
            ? files
            : throw new InputException($"{path}: this folder has no scenarios. Their names end in .yaml or .yml.");
    }
}

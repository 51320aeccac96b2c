namespace EmgHil.HilRunner.Starter;

/// <summary>Looks for the Arduino sketch of a project.</summary>
internal static class SketchFinder
{
    /// <summary>The folder of the sketch nearest the top; null if there is none.</summary>
    public static string? Find(string project, Action<string> warn)
    {
        if (!Directory.Exists(project))
        {
            return null;
        }

        if (File.Exists(Path.Combine(project, "platformio.ini")))
        {
            return project;
        }

        var nearby = new EnumerationOptions
        {
            RecurseSubdirectories = true,
            MaxRecursionDepth = 3,
            MatchCasing = MatchCasing.CaseInsensitive,
            AttributesToSkip = FileAttributes.Hidden | FileAttributes.ReparsePoint,
        };
        string[] sketches =
        [
            .. Directory
                .EnumerateFiles(project, "*.ino", nearby)
                .Select(file => Path.GetDirectoryName(file)!)
                .Distinct()
                .OrderBy(folder => folder.Count(letter => letter == Path.DirectorySeparatorChar))
                .ThenBy(folder => folder, StringComparer.Ordinal),
        ];
        if (sketches.Length > 1)
        {
            warn(
                $"there are {sketches.Length} sketches, and {sketches[0]} was taken. For another, such as {sketches[1]}, change 'firmware' in the scenario."
            );
        }

        return sketches.FirstOrDefault();
    }
}

using System.Text.RegularExpressions;
using EmgHil.FirmwareHost;
using EmgHil.FirmwareHost.Building;

namespace EmgHil.HilRunner.Starter;

/// <summary>The files of a user's project, nearest the top first, without what tools have put there.</summary>
internal sealed partial class ProjectFiles
{
    private const int MostDepth = 7;
    private const int MostFiles = 20_000;
    private const int LargestSourceBytes = 1 << 20;

    private readonly Dictionary<string, string> _texts = [];

    public ProjectFiles(string folder)
    {
        Folder = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));
        List<string> files = [];
        string[] level = Directory.Exists(Folder) ? [Folder] : [];
        var options = new EnumerationOptions { AttributesToSkip = FileAttributes.ReparsePoint };
        for (int depth = 0; depth <= MostDepth && files.Count < MostFiles; depth++)
        {
            files.AddRange(
                level.SelectMany(each => Directory.EnumerateFiles(each, "*", options).Order(StringComparer.Ordinal))
            );
            level =
            [
                .. level
                    .SelectMany(each =>
                        Directory.EnumerateDirectories(each, "*", options).Order(StringComparer.Ordinal)
                    )
                    .Where(each => !ToolsFolder().IsMatch(Path.GetFileName(each))),
            ];
        }

        All =
        [
            .. files.Take(MostFiles).Where(file => !Path.GetFileName(file).StartsWith("._", StringComparison.Ordinal)),
        ];
    }

    public string Folder { get; }

    public IReadOnlyList<string> All { get; }

    /// <summary>The project's own code, without the vendors' libraries that lie in it.</summary>
    public IEnumerable<string> Sources =>
        All.Where(file => SourceName().IsMatch(file) && !VendorsFolder().IsMatch(file[Folder.Length..]));

    public IEnumerable<string> SourcesIn(string folder) =>
        Sources.Where(file => file.StartsWith(folder + Path.DirectorySeparatorChar, StringComparison.Ordinal));

    public IEnumerable<string> Named(string pattern) =>
        All.Where(file => Regex.IsMatch(Path.GetFileName(file), $"^({pattern})$", RegexOptions.IgnoreCase));

    /// <summary>Empty for a file that is no text, or is too large to have been written by hand.</summary>
    public string TextOf(string file)
    {
        if (!_texts.TryGetValue(file, out string? text))
        {
            try
            {
                // A pipe has the length 0, and is never opened.
                text = new FileInfo(file).Length is > 0 and <= LargestSourceBytes ? SourceText.Read(file) : "";
            }
            catch (Exception error) when (error is FirmwareInputException or IOException or UnauthorizedAccessException)
            {
                text = "";
            }

            _texts[file] = text;
        }

        return text;
    }

    // PlatformIO keeps its images under .pio.
    [GeneratedRegex(
        @"^(\.(?!pio$).*|node_modules|venv|site-packages|__pycache__|libdeps|managed_components|CMakeFiles)$"
    )]
    private static partial Regex ToolsFolder();

    [GeneratedRegex(
        @"[/\\](CMSIS|Middlewares|\w+_(HAL|StdPeriph)_Driver|FWLib|build|\.pio)[/\\]",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex VendorsFolder();

    [GeneratedRegex(@"\.(ino|pde|c|cc|cpp|cxx|h|hh|hpp|py|rs)$", RegexOptions.IgnoreCase)]
    private static partial Regex SourceName();
}

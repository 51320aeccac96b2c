using System.Text.RegularExpressions;

namespace EmgHil.FirmwareHost.Building;

/// <summary>Picks the libraries that a sketch needs, by the headers that it and they include, as the Arduino IDE does.</summary>
internal sealed partial class LibraryFinder
{
    private readonly List<CodeFolder> _used = [];
    private readonly SortedDictionary<string, string> _respellings = new(StringComparer.Ordinal);
    private readonly List<Header> _headers;

    public LibraryFinder(Sketch sketch, IEnumerable<Setting> libraries, IEnumerable<string> builtInHeaders)
    {
        // The shim comes first: a library of the same name drives hardware that is not there.
        _headers =
        [
            .. builtInHeaders.Select(name => new Header(name, null)),
            .. libraries
                .Select(Existing)
                .Concat(FoldersNear(sketch.Folder))
                .SelectMany(LibrariesIn)
                .Concat(sketch.Platform.FindLibraries(sketch.Folder))
                .Prepend(sketch.Code)
                .SelectMany(HeadersOf),
        ];
        Use(sketch.Code);
    }

    /// <summary>The sketch's own code, then its libraries.</summary>
    public IReadOnlyList<CodeFolder> Used => _used;

    /// <summary>Headers to put on the include path, for names that match only where letter case is ignored, as on Windows and macOS.</summary>
    public IReadOnlyDictionary<string, string> Respellings => _respellings;

    private static string Existing(Setting library) =>
        Directory.Exists(library.Text)
            ? Path.GetFullPath(library.Text)
            : throw new FirmwareInputException(
                library.Place,
                $"there is no folder '{library}'. Name a library, or a folder of libraries."
            );

    // The library that the sketch is an example of, and those of its project or sketchbook.
    private static IEnumerable<string> FoldersNear(string sketch)
    {
        List<string> folders =
        [
            Path.Combine(sketch, "lib"),
            Path.Combine(sketch, "libraries"),
            Path.GetFullPath(Path.Combine(sketch, "..", "libraries")),
        ];
        if (Platforms.PlatformIoProject.In(sketch) is { } project)
        {
            folders.Add(Path.Combine(sketch, ".pio", "libdeps", project.Environment));
        }

        DirectoryInfo? examples = Directory.GetParent(sketch);
        examples = IsExamples(examples) ? examples : examples?.Parent;
        return (IsExamples(examples) ? folders.Prepend(examples!.Parent!.FullName) : folders).Where(Directory.Exists);

        static bool IsExamples(DirectoryInfo? folder) =>
            string.Equals(folder?.Name, "examples", StringComparison.OrdinalIgnoreCase);
    }

    private static IEnumerable<CodeFolder> LibrariesIn(string folder) =>
        CodeFolder.OfLibrary(folder) is { Files.Count: > 0 } library
            ? [library]
            : Directory
                .EnumerateDirectories(folder, "*", new EnumerationOptions())
                .Order(StringComparer.Ordinal)
                .Select(CodeFolder.OfLibrary);

    private static IEnumerable<Header> HeadersOf(CodeFolder code) =>
        from folder in code.IncludeFolders
        from file in code.Files
        let name = Path.GetRelativePath(folder, file)
        where !name.StartsWith("..", StringComparison.Ordinal)
        select new Header(name, code);

    [GeneratedRegex("""^[ \t]*#[ \t]*include[ \t]*["<]([^">\r\n]+)[">]""", RegexOptions.Multiline)]
    private static partial Regex Include();

    private void Use(CodeFolder code)
    {
        _used.Add(code);
        foreach (
            string name in code
                .Files.SelectMany(file => Include().Matches(SourceText.Read(file)))
                .Select(match => match.Groups[1].Value)
                .Distinct()
        )
        {
            Header? header = Find(name, StringComparison.Ordinal)
                ?? Find(name.Replace('\\', '/'), StringComparison.OrdinalIgnoreCase);
            if (header is not null && header.Name != name)
            {
                _respellings[name] = $"#include <{header.Name}>\n";
            }

            if (header?.Owner is { } owner && !_used.Contains(owner))
            {
                Use(owner);
            }
        }
    }

    private Header? Find(string name, StringComparison comparison) =>
        _headers
            .Where(header => header.Name.Equals(name, comparison))
            .MinBy(header => header.Owner is not null && !_used.Contains(header.Owner));

    private sealed record Header(string Name, CodeFolder? Owner);
}

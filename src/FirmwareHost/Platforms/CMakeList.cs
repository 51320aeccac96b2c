using System.IO.Enumeration;
using System.Text.RegularExpressions;
using EmgHil.FirmwareHost.Building;

namespace EmgHil.FirmwareHost.Platforms;

/// <summary>
/// What the CMakeLists.txt of an ESP-IDF project or component says of sources, headers and macros. It follows variables and
/// globs, and takes every branch of an if.
/// </summary>
internal sealed partial class CMakeList
{
    private const int MostWords = 10_000;
    private readonly string _folder;
    private readonly Dictionary<string, List<string>> _variables = [];
    private readonly Dictionary<string, List<string>> _registered = [];

    public CMakeList(string folder)
    {
        _folder = folder;
        foreach (
            string name in (string[])
                ["CMAKE_CURRENT_LIST_DIR", "CMAKE_CURRENT_SOURCE_DIR", "CMAKE_SOURCE_DIR", "COMPONENT_DIR"]
        )
        {
            _variables[name] = [folder];
        }

        string path = Path.Combine(folder, "CMakeLists.txt");
        string text = File.Exists(path) ? Comment().Replace(SourceText.Read(path), "$1") : "";
        foreach (Match command in Command().Matches(text))
        {
            string[] words = [.. Word().Matches(command.Groups["words"].Value).SelectMany(Expand).Take(MostWords)];
            Follow(command.Groups["name"].Value.ToLowerInvariant(), words);
        }
    }

    public List<string> Defines { get; } = [];

    /// <summary>A component that lists no sources, as under the old Make system, has those of its folder.</summary>
    public CodeFolder Code
    {
        get
        {
            string[] named = Paths("SRCS", "COMPONENT_SRCS");
            string[] sourceFolders = Paths("SRC_DIRS", "COMPONENT_SRCDIRS");
            sourceFolders = named.Length + sourceFolders.Length == 0 ? [_folder] : sourceFolders;
            string[] includes =
            [
                .. Paths("INCLUDE_DIRS", "COMPONENT_ADD_INCLUDEDIRS"),
                .. Paths("PRIV_INCLUDE_DIRS", "COMPONENT_PRIV_INCLUDEDIRS"),
            ];
            includes = includes.Length > 0 ? includes : [_folder, Path.Combine(_folder, "include")];
            var beside = CodeFolder.Of([_folder, .. includes], [.. includes.Where(folder => folder != _folder)]);
            IEnumerable<string> sources = named
                .Where(File.Exists)
                .Concat(CodeFolder.Of(sourceFolders, []).Sources)
                .Except(Paths("EXCLUDE_SRCS", "COMPONENT_SRCEXCLUDE"));
            return new([.. includes.Where(Directory.Exists)], [.. sources.Union(beside.Files.Except(beside.Sources))]);
        }
    }

    /// <summary>The folders of a project's components, but for main.</summary>
    public static IEnumerable<string> ComponentsOf(string project) =>
        new CMakeList(project)
            .Paths("", "EXTRA_COMPONENT_DIRS")
            .Concat(LocalDependencies(Path.Combine(project, "main")))
            .Append(Path.Combine(project, "components"))
            .Append(Path.Combine(project, "managed_components"))
            .Where(Directory.Exists)
            .SelectMany(folder =>
                File.Exists(Path.Combine(folder, "CMakeLists.txt"))
                    ? [folder]
                    : Directory
                        .EnumerateDirectories(folder, "*", new EnumerationOptions())
                        .Order(StringComparer.Ordinal)
                        .ToArray()
            )
            .Distinct();

    private static IEnumerable<string> LocalDependencies(string component) =>
        Path.Combine(component, "idf_component.yml") is var manifest && File.Exists(manifest)
            ? LocalPath().Matches(SourceText.Read(manifest)).Select(match => Resolve(component, match.Groups[1].Value))
            : [];

    private static string Resolve(string folder, string path) =>
        Path.TrimEndingDirectorySeparator(Path.GetFullPath(path.Replace('\\', '/'), folder));

    [GeneratedRegex("""("[^"\n]*")|#.*""")]
    private static partial Regex Comment();

    [GeneratedRegex("""(?<name>\w+)[ \t]*\((?<words>(?:"[^"]*"|[^()"])*)\)""", RegexOptions.NonBacktracking)]
    private static partial Regex Command();

    [GeneratedRegex("""(?:"[^"]*"|[^\s"]+)""")]
    private static partial Regex Word();

    [GeneratedRegex(@"\$\{(\w+)\}")]
    private static partial Regex Variable();

    [GeneratedRegex("""^\s*(?:override_)?path:\s*["']?([^"'#\r\n]*[^"'#\s])""", RegexOptions.Multiline)]
    private static partial Regex LocalPath();

    [GeneratedRegex(@"^(?:-D)?([A-Za-z_]\w*(?:=[^\r\n]*)?)$")]
    private static partial Regex Macro();

    private string[] Paths(string keyword, string variable) =>
        [
            .. (_registered.GetValueOrDefault(keyword) ?? _variables.GetValueOrDefault(variable) ?? [])
                .Select(path => Resolve(_folder, path))
                .Distinct(),
        ];

    private string[] Expand(Match word)
    {
        const int LongestText = 1 << 18;
        string text = Variable()
            .Replace(
                word.Value.Replace("\"", ""),
                name => string.Join(';', _variables.GetValueOrDefault(name.Groups[1].Value) ?? []),
                8
            );
        return text.Length <= LongestText
            ? text.Split(';', StringSplitOptions.RemoveEmptyEntries)
            : throw new FirmwareInputException(
                Path.Combine(_folder, "CMakeLists.txt"),
                $"a variable may have at most {LongestText} characters."
            );
    }

    private void Follow(string command, string[] words)
    {
        switch (command, words)
        {
            case ("set", [string name, .. var values]):
                _variables[name] = [.. values];
                break;
            case ("list", ["APPEND", string name, .. var values]):
                _variables[name] = [.. (_variables.GetValueOrDefault(name) ?? []).Concat(values).Take(MostWords)];
                break;
            case ("file", ["GLOB" or "GLOB_RECURSE", string name, .. var patterns]):
                _variables[name] = [.. patterns.SelectMany(pattern => Glob(pattern, words[0] != "GLOB"))];
                break;
            case ("idf_component_register", _):
                Register(words);
                break;
            case ("add_compile_definitions" or "add_definitions" or "target_compile_definitions", _):
                Defines.AddRange(
                    words
                        .Except(["PUBLIC", "PRIVATE", "INTERFACE"])
                        .Select(word => Macro().Match(word).Groups[1].Value)
                        .Where(macro => macro.Length > 0)
                );
                break;
        }
    }

    private IEnumerable<string> Glob(string pattern, bool recurses)
    {
        string[] folder = [Path.GetDirectoryName(Resolve(_folder, pattern)) ?? _folder];
        return CodeFolder
            .Of(recurses ? [] : folder, recurses ? folder : [])
            .Files.Where(file =>
                FileSystemName.MatchesSimpleExpression(Path.GetFileName(pattern), Path.GetFileName(file))
            );
    }

    private void Register(string[] words)
    {
        string[] keywords =
        [
            "SRCS",
            "SRC_DIRS",
            "EXCLUDE_SRCS",
            "INCLUDE_DIRS",
            "PRIV_INCLUDE_DIRS",
            "REQUIRES",
            "PRIV_REQUIRES",
            "LDFRAGMENTS",
            "REQUIRED_IDF_TARGETS",
            "EMBED_FILES",
            "EMBED_TXTFILES",
            "KCONFIG",
            "KCONFIG_PROJBUILD",
            "WHOLE_ARCHIVE",
        ];
        List<string> values = [];
        foreach (string word in words)
        {
            if (keywords.Contains(word))
            {
                _registered.TryAdd(word, []);
                values = _registered[word];
            }
            else
            {
                values.Add(word);
            }
        }
    }
}

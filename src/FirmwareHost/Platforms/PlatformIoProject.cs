using System.Text.RegularExpressions;
using EmgHil.FirmwareHost.Building;

namespace EmgHil.FirmwareHost.Platforms;

/// <summary>The environment of a platformio.ini that PlatformIO would build first.</summary>
internal sealed partial class PlatformIoProject
{
    private const int DeepestReference = 8;
    private readonly OrderedDictionary<string, Dictionary<string, string>> _sections = [];

    private PlatformIoProject(string path)
    {
        Dictionary<string, string> section = [];
        string? key = null;
        foreach (string line in SourceText.Read(path).Split('\n').Select(line => Comment().Replace(line, "").TrimEnd()))
        {
            if (line is ['[', .. string name, ']'])
            {
                section = [];
                _sections[name.Trim()] = section;
                key = null;
            }
            else if (key is not null && line is [' ' or '\t', ..])
            {
                section[key] += $" {line.Trim()}";
            }
            else if (line.Split('=', 2, StringSplitOptions.TrimEntries) is [string written, string value])
            {
                key = written;
                section[key] = value;
            }
        }

        Environment = Words(Value("platformio", "default_envs", 0)).FirstOrDefault()
            ?? _sections
                .Keys.FirstOrDefault(name => name.StartsWith("env:", StringComparison.Ordinal))
                ?["env:".Length..]
            ?? "";
    }

    public string Environment { get; }

    public string Board => this["board"].ToLowerInvariant();

    /// <summary>The macros of build_flags, each NAME or NAME=VALUE.</summary>
    public IEnumerable<string> Defines =>
        Define().Matches(this["build_flags"]).Select(match => Unquoted().Replace(match.Groups["macro"].Value, "$1"));

    /// <summary>Empty if the key is not there.</summary>
    public string this[string key] => Value($"env:{Environment}", key, 0) ?? Value("env", key, 0) ?? "";

    /// <summary>Null if the folder has no platformio.ini.</summary>
    public static PlatformIoProject? In(string folder) =>
        Path.Combine(folder, "platformio.ini") is var path && File.Exists(path) ? new(path) : null;

    private static string[] Words(string? text) =>
        (text ?? "").Split([',', ' '], StringSplitOptions.RemoveEmptyEntries);

    [GeneratedRegex(@"^\s*[;#].*|\s;.*")]
    private static partial Regex Comment();

    [GeneratedRegex(@"\$\{(?<section>[^.}]+)\.(?<key>[^}]+)\}")]
    private static partial Regex Reference();

    [GeneratedRegex("""(?<![^\s'])-D\s*(?<macro>[A-Za-z_]\w*(?:=(?:'[^']*'|\\?"[^"]*"|[^\s'])*)?)""")]
    private static partial Regex Define();

    // As a shell leaves it.
    [GeneratedRegex("""'|\\(")""")]
    private static partial Regex Unquoted();

    private string? Value(string section, string key, int depth)
    {
        if (depth > DeepestReference || !_sections.TryGetValue(section, out Dictionary<string, string>? keys))
        {
            return null;
        }

        if (!keys.TryGetValue(key, out string? value))
        {
            return Words(keys.GetValueOrDefault("extends"))
                .Take(2)
                .Select(parent => Value(parent, key, depth + 1))
                .LastOrDefault(inherited => inherited is not null);
        }

        const int MostReferences = 4;
        return Reference()
            .Replace(
                value,
                match => Value(match.Groups["section"].Value, match.Groups["key"].Value, depth + 2) ?? "",
                MostReferences
            );
    }
}

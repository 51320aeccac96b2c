using System.Text.RegularExpressions;

namespace EmgHil.FirmwareHost.Building;

/// <summary>Says whose the mistake behind a failed build is: the firmware's, a missing library's, or a lack of the shim's.</summary>
internal static partial class BuildAdvice
{
    private const string WayRound = "Code for hardware that is not simulated can go under #ifndef EMGHIL.";

    /// <summary>Sentences that each start with a space; empty when the compiler's words say it all.</summary>
    public static string For(string errors, Sketch sketch, string shimFolder)
    {
        if (MissingHeader().Match(errors) is { Success: true } missing)
        {
            string header = missing.Groups["name"].Value;
            return sketch.Platform.Owns(header) ? Lack(header, errors, missing, sketch) : ForHeader(header, sketch);
        }

        if (MissingEntry().IsMatch(errors))
        {
            return " A sketch must define both setup() and loop().";
        }

        if (
            Unknown().Matches(errors).FirstOrDefault(name => sketch.Platform.Owns(name.Groups["name"].Value)) is
            { } owned
        )
        {
            return Lack(owned.Groups["name"].Value, errors, owned, sketch) + OtherBoard(errors, sketch);
        }

        if (
            MissingMember().Match(errors) is { Success: true } member
            && IsOfShim(member.Groups["type"].Value, shimFolder)
        )
        {
            return Lack($"{member.Groups["type"]}.{member.Groups["name"]}", errors, member, sketch);
        }

        return OtherBoard(errors, sketch);
    }

    private static string Lack(string name, string errors, Match error, Sketch sketch)
    {
        string line = errors[(errors.LastIndexOf('\n', error.Index) + 1)..];
        string place = Place().Match(line) is { Success: true } found ? $" at {found.Value}" : "";
        return $" It uses {name}{place}, which emghil's stand-in for {sketch.Platform.Name} does not have. "
            + $"If it builds for the board, the lack is ours and not a mistake of yours. {WayRound}";
    }

    private static string ForHeader(string header, Sketch sketch)
    {
        string stem = Path.GetFileNameWithoutExtension(header);
        string? template = sketch.Code.Files.FirstOrDefault(file =>
            Path.GetFileName(file).StartsWith(stem, StringComparison.Ordinal)
            && Template().IsMatch(Path.GetFileName(file))
        );
        return template is not null
            ? $" {header} is not in the project, but {Path.GetFileName(template)} is: copy it to that name."
            : $" If {header} belongs to a library, name its folder with --library, or `libraries:` in a scenario. "
                + $"If it comes with the board's core, the lack is ours. {WayRound}";
    }

    private static string OtherBoard(string errors, Sketch sketch) =>
        sketch.Platform.HasSetup && Undeclared().IsMatch(errors)
            ? $" If it is for another board, choose that with --profile or `profile:` ({string.Join(", ", BoardProfile.All.Select(p => p.Name))})."
            : "";

    private static bool IsOfShim(string type, string shimFolder) =>
        Directory
            .EnumerateFiles(shimFolder, "*.h", SearchOption.AllDirectories)
            .Any(header => Regex.IsMatch(File.ReadAllText(header), $@"(class|struct) {type} [:{{]|}} {type}[;,]"));

    [GeneratedRegex(@"fatal error: (?:(?<name>[^:\n]+): No such file|'(?<name>[^'\n]+)' file not found)")]
    private static partial Regex MissingHeader();

    [GeneratedRegex(@"undefined reference to .(setup|loop)'|""_(setup|loop)"", referenced")]
    private static partial Regex MissingEntry();

    [GeneratedRegex(
        @"(?:undefined reference to `|undeclared identifier '|unknown type name '|declaration of function ')(?<name>\w+)"
            + @"|'(?<name>\w+)' (?:was not declared|undeclared|does not name a type)"
    )]
    private static partial Regex Unknown();

    [GeneratedRegex(
        @"'(?:const |class |struct )*(?<type>\w+)'(?: \{aka [^}]*\})? has no (?:non-static data )?member named '(?<name>\w+)'"
            + @"|no member named '(?<name>\w+)' in '(?<type>\w+)'"
    )]
    private static partial Regex MissingMember();

    [GeneratedRegex(@"'[A-Z][A-Z0-9_]{3,}' was not declared|undeclared identifier '[A-Z][A-Z0-9_]{3,}'|'Serial\d'")]
    private static partial Regex Undeclared();

    [GeneratedRegex(@"[^/\n]+\.\w+:\d+", RegexOptions.NonBacktracking)]
    private static partial Regex Place();

    [GeneratedRegex("template|example|sample", RegexOptions.IgnoreCase)]
    private static partial Regex Template();
}

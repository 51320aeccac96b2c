using System.Text.RegularExpressions;
using EmgHil.Harness.Scenarios;

namespace EmgHil.HilRunner.Starter;

/// <summary>Guesses from the words of a project which chip its board has, and how the host starts it.</summary>
internal static partial class ChipGuesser
{
    private const int MostCommands = 12;
    private const string Usual = "ADS1298";

    private static readonly string[] LikelyCommands = ["start", "go", "stream", "rdatac", "b", "s", "g", "r", "x", "1"];

    public static bool NamesChip(string source) => Chip().IsMatch(source);

    /// <summary>The parts to try, the one that is named most first. A name in a path counts for many in the text.</summary>
    public static string[] Parts(FoundFirmware firmware, string projectFolder)
    {
        string path = Path.GetRelativePath(Path.GetDirectoryName(projectFolder) ?? projectFolder, firmware.Path);
        IEnumerable<string> named = firmware
            .Sources.Concat(Enumerable.Repeat(path, 5))
            .SelectMany(text => Chip().Matches(text))
            .Select(match => $"ADS{match.Groups["part"].Value.ToUpperInvariant()}")
            .Where(ChipSection.PartNames.Contains)
            .CountBy(part => part)
            .OrderByDescending(part => part.Value)
            .ThenBy(part => part.Key != Usual)
            .Select(part => part.Key);
        return [.. named.Union([Usual, "ADS1299"]).Where(ChipSection.PartNames.Contains)];
    }

    /// <summary>Whether the sources say that the board brings its own reference voltage.</summary>
    public static bool SpeaksOfExternalReference(FoundFirmware firmware) =>
        firmware.Sources.Any(ExternalReference().IsMatch);

    /// <summary>What the sources compare input with, the likeliest to start a stream first.</summary>
    public static IEnumerable<string> StartCommands(FoundFirmware firmware)
    {
        IEnumerable<string> words = firmware.Sources.Any(ReadsInput().IsMatch)
            ? firmware
                .Sources.SelectMany(text => ComparedText().Matches(text))
                .Select(match => match.Groups["text"].Value)
            : [];
        return (
            firmware.Sources.Count == 0 ? LikelyCommands.Take(6) : words.Distinct().OrderBy(Rank).Take(MostCommands)
        )
            .Concat(firmware.Sources.Any(ReadsInput().IsMatch) ? [""] : [])
            .Select(word => $"{word}\n");

        static int Rank(string word) =>
            Array.FindIndex(LikelyCommands, likely =>
                likely.Length > 2
                    ? word.Contains(likely, StringComparison.OrdinalIgnoreCase)
                    : word.Equals(likely, StringComparison.OrdinalIgnoreCase)
            )
                is >= 0
                    and int rank
                ? rank
                : LikelyCommands.Length;
    }

    [GeneratedRegex(@"ADS[ _-]?(?<part>129[4689](R(?![a-z]))?)|ADS129x", RegexOptions.IgnoreCase)]
    private static partial Regex Chip();

    [GeneratedRegex(@"\bext(ernal)?[ _]?v?ref|\b2\.5 ?V?\W{0,3}(v?ref)|v?ref\w*\W{1,4}2\.5\b", RegexOptions.IgnoreCase)]
    private static partial Regex ExternalReference();

    [GeneratedRegex(
        @"\.(available|read|readline|recv\w*)\s*\(|\b(input|getchar|fgets|recv)\s*\(|stdin|uart_read|_Receive"
    )]
    private static partial Regex ReadsInput();

    [GeneratedRegex(
        @"(\bcase\s*|[=!]=\s*b?|\b(strn?cmp|strcasecmp|strstr)\s*\([^,()]*(\([^()]*\))?[^,()]*,\s*|\.(equals\w*|starts[wW]ith|indexOf)\s*\(\s*b?)(?<quote>['""])(?<text>[ -!#-&(-\[\]-~]{1,16})(\\[rn])*\k<quote>"
    )]
    private static partial Regex ComparedText();
}

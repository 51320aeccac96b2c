namespace EmgHil.Harness.Analysis.Export;

/// <summary>
/// The C that is the same for every model, from the files in the folder C. A line <c>//@ name</c> starts a part,
/// and a line that ends in <c>//? name</c> is written only if that other part was.
/// </summary>
internal static class CParts
{
    private const string ResourcePrefix = "export/";

    private static readonly Dictionary<string, string[]> Lines = Load();

    public static string Text(string name, IReadOnlySet<string> written) =>
        string.Concat(
            from line in Lines[name]
            let pieces = line.Split(" //? ")
            where pieces.Length == 1 || written.Contains(pieces[1])
            select pieces[0] + "\n"
        );

    private static Dictionary<string, string[]> Load() =>
        typeof(CParts)
            .Assembly.GetManifestResourceNames()
            .Where(resource => resource.StartsWith(ResourcePrefix, StringComparison.Ordinal))
            .SelectMany(resource => Read(resource).Split("//@ ", StringSplitOptions.RemoveEmptyEntries))
            .Select(part => part.TrimEnd().Split('\n'))
            .ToDictionary(lines => lines[0], lines => lines[1..]);

    private static string Read(string resource)
    {
        using var reader = new StreamReader(typeof(CParts).Assembly.GetManifestResourceStream(resource)!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }
}

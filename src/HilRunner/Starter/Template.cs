using System.Text.RegularExpressions;

namespace EmgHil.HilRunner.Starter;

/// <summary>Fills in the @NAME@ marks of a file that is embedded from the Templates folder.</summary>
internal static partial class Template
{
    public static string Fill(string name, Dictionary<string, string> values)
    {
        using var reader = new StreamReader(typeof(Template).Assembly.GetManifestResourceStream($"starter/{name}")!);
        return Mark().Replace(reader.ReadToEnd(), mark => values[mark.Groups[1].Value]);
    }

    [GeneratedRegex("@([A-Z]+)@")]
    private static partial Regex Mark();
}

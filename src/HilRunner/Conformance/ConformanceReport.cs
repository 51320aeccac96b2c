using System.Text.Json;
using System.Text.Json.Serialization;
using EmgHil.HilRunner.Commands;

namespace EmgHil.HilRunner.Conformance;

internal static class ConformanceReport
{
    private const int Version = 1;

    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase) },
    };

    /// <summary>Prints each case as it ends, or all of them as JSON, and says whether none failed.</summary>
    public static bool Write(IEnumerable<CaseResult> results, string protocol, bool asJson, Terminal terminal)
    {
        List<CaseResult> cases = [];
        foreach (CaseResult result in results)
        {
            cases.Add(result);
            if (!asJson)
            {
                terminal.Out.WriteLine($"{result.Finding.ToString().ToUpperInvariant()}  {result.Name,-25} {result.Detail}");
            }
        }

        bool passed = Count(Finding.Fail) == 0;
        terminal.Out.WriteLine(asJson
            ? JsonSerializer.Serialize(new { Version, protocol, passed, cases }, Json)
            : $"{protocol}: {Count(Finding.Pass)} passed, {Count(Finding.Fail)} failed, {Count(Finding.Skip)} skipped");
        return passed;

        int Count(Finding finding) => cases.Count(result => result.Finding == finding);
    }
}

using System.Text.Json.Nodes;

namespace EmgHil.Benchmarks.Works;

/// <summary>Whole commands, start-up included.</summary>
internal static class Processes
{
    public static Trial? Evaluate(Workspace space)
    {
        string manifest = Path.Combine(space.DataFolder, "gestures", "manifest.csv"), output = "";
        return !File.Exists(manifest) ? null : new Trial(
            Count: 1,
            () => output = Emghil("evaluate", manifest, "--band", "20-450", "--window", "250ms", "--step", "50ms", "--set", "TFAD", "--classifier", "lda", "--json"),
            () => [(double)JsonNode.Parse(output)!["accuracy"]!])
        {
            Tolerance = 0.01,
            IsProcess = true,
        };
    }

    private static string Emghil(params string[] arguments) => Workspace.RunProgram("dotnet", [Path.Combine(AppContext.BaseDirectory, "emghil.dll"), .. arguments]);
}

using System.Text.Json.Nodes;

namespace EmgHil.IntegrationTests.HilRunner.Diagnosis;

/// <summary>What <c>emghil diagnose</c> said and stored.</summary>
internal sealed record Diagnosed(int ExitCode, string Text, JsonNode? Run, string Report, string[] Capture)
{
    public string[] Rules => [.. Run?["rules"]?.AsArray().Select(rule => (string)rule!["name"]!) ?? []];

    public string[] Failed =>
        [
            .. Run?["checks"]!.AsArray()
                .Where(check => (string)check!["status"]! == "failed")
                .Select(check => (string)check!["name"]!)
                ?? [],
        ];

    public double Frames => (double)Run!["measurements"]!["frames"]!;

    public static Diagnosed OfText(string text, params string[] flags)
    {
        using var folder = new ScratchFolder();
        return OfFile(folder.Write("board.txt", text), flags);
    }

    public static Diagnosed OfFile(string path, params string[] flags)
    {
        using var folder = new ScratchFolder();
        Outcome outcome = Tool.Run(["diagnose", path, "--out", folder.Root, .. flags]);
        string Read(string pattern) =>
            Directory.GetFiles(folder.Root, pattern).Select(File.ReadAllText).FirstOrDefault("");
        JsonNode? run = Read("result.json") is { Length: > 0 } json ? JsonNode.Parse(json)!["scenarios"]![0] : null;
        return new(
            outcome.ExitCode,
            outcome.Output + outcome.Errors,
            run,
            Read("report.html"),
            Read("*.capture.csv").Split('\n', StringSplitOptions.RemoveEmptyEntries)
        );
    }
}

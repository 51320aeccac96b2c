using System.Text;
using System.Text.Json.Nodes;

namespace EmgHil.IntegrationTests.HilRunner.Learning;

/// <summary>A manifest of noise recordings, in which a class makes one channel loud. The channel "idle" never says anything.</summary>
internal static class ToyRecordings
{
    private static readonly string[] Labels = ["flex", "=extend"];

    public static string Write(ScratchFolder folder, int trials = 4, int rateHz = 1000)
    {
        var manifest = new StringBuilder("file,subject,label,trial,session\n");
        foreach (
            (int trial, int label) in from trial in Enumerable.Range(1, trials)
            from label in Enumerable.Range(0, 2)
            select (trial, label)
        )
        {
            folder.Write($"{label}_{trial}.csv", Recording(label, seed: 2 * trial + label, rateHz));
            manifest.Append($"{label}_{trial}.csv,s1,{Labels[label]},{trial},{(trial + 1) / 2}\n");
        }

        return folder.Write("manifest.csv", manifest.ToString());
    }

    public static string Recording(int label, int seed, int rateHz = 1000, string header = "time_s,front_uV,idle_uV")
    {
        var random = new Random(seed);
        return header
            + "\n"
            + string.Concat(
                Enumerable
                    .Range(0, 2 * rateHz)
                    .Select(i =>
                        $"{(double)i / rateHz},{(random.NextDouble() - 0.5) * (label == 0 ? 400 : 60):0.00},{(random.NextDouble() - 0.5) * 100:0.00}\n"
                    )
            );
    }

    /// <summary>What a command that has to succeed printed with --json.</summary>
    public static JsonNode Json(params string[] arguments)
    {
        Outcome outcome = Tool.Run([.. arguments, "--json"]);
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);
        return JsonNode.Parse(outcome.Output)!;
    }
}

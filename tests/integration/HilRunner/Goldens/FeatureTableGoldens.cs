using System.Runtime.CompilerServices;

namespace EmgHil.IntegrationTests.HilRunner.Goldens;

/// <summary>The features at the end of the whole path, against the approved tables in golden/. docs/architecture.md says how to approve a change.</summary>
internal sealed class FeatureTableGoldens
{
    // A failure names the two files, and does not print both tables.
    [ModuleInitializer]
    public static void KeepFailuresShort() => VerifierSettings.OmitContentFromException();

    [TestCase("synthetic")]
    [TestCase("treadmill")]
    public async Task A_run_gives_the_approved_features(string name)
    {
        using var scratch = new ScratchFolder();
        string table = scratch.PathOf("features.csv");
        Outcome outcome = Tool.Run(
            "run",
            Repository.PathOf($"golden/features-{name}.yaml"),
            "--approve",
            "--with",
            $"golden='{table}'",
            "--out",
            scratch.PathOf("out")
        );
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Output + outcome.Errors);

        await Golden.Verify($"features-{name}", string.Join('\n', File.ReadLines(table).Select(Rounded)));
    }

    // Five digits are far above what processors and maths libraries differ by, and far below any real change.
    private static string Rounded(string line) =>
        string.Join(
            ',',
            line.Split(',').Select(cell => double.TryParse(cell, out double value) ? value.ToString("G5") : cell)
        );
}

using System.Runtime.CompilerServices;
using VerifyTests;

namespace EmgHil.IntegrationTests.HilRunner.Goldens;

/// <summary>The features at the end of the whole path, against the approved tables in golden/runs. docs/goldens.md says how to approve a change.</summary>
internal sealed class FeatureTableGoldens
{
    private static readonly string Folder = Repository.PathOf("golden/runs");

    // A failure names the two files, opens no program, and does not print both tables.
    [ModuleInitializer]
    public static void KeepFailuresShort()
    {
        DiffEngine.DiffRunner.Disabled = true;
        VerifierSettings.OmitContentFromException();
    }

    [TestCase("synthetic")]
    [TestCase("treadmill")]
    public async Task A_run_gives_the_approved_features(string name)
    {
        using var scratch = new ScratchFolder();
        string table = scratch.PathOf("features.csv");
        Outcome outcome = Tool.Run("run", Path.Combine(Folder, name + ".yaml"), "--approve", "--with", $"golden='{table}'", "--out", scratch.PathOf("out"));
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Output + outcome.Errors);

        using var verifier = new InnerVerifier(Folder, name);
        await verifier.Verify(new Target("csv", string.Join('\n', File.ReadLines(table).Select(Rounded))));
    }

    // Five digits are far above what processors and maths libraries differ by, and far below any real change.
    private static string Rounded(string line) =>
        string.Join(',', line.Split(',').Select(cell => double.TryParse(cell, out double value) ? value.ToString("G5") : cell));
}

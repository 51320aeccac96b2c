using System.Text.RegularExpressions;
using EmgHil.Harness.Runs.Suites;
using EmgHil.HilRunner.Commands;
using EmgHil.IntegrationTests.HilRunner;
using EmgHil.IntegrationTests.HilRunner.Learning;
using EmgHil.SignalSynth;

namespace EmgHil.PropertyTests.Fuzzing;

public sealed class ScenarioFuzzTests
{
    private const double LongestRunSeconds = 5;

    private static IEnumerable<string> SeedNames => Seeds.Files("*.yaml").Select(file => Path.GetFileName(file));

    [TestCaseSource(nameof(SeedNames))]
    public void A_seed_is_valid(string name)
    {
        using var folder = new ScratchFolder();
        string path = Furnish(folder, File.ReadAllBytes(Seeds.Files(name).Single()));

        Assert.That(new SuitePlanner([], [], []).Plan([path]), Is.Not.Empty);
        Assert.That(
            IsQuickAndSimulated(path)
            && Tool.Run("run", path, "--out", folder.Root) is { ExitCode: > ExitCode.CheckFailed } refused
                ? refused
                : null,
            Is.Null
        );
    }

    [Test]
    public void Scenario_text() =>
        Fuzzer.Run(quickCases: 100, (mutator, folder) =>
            Plan(Furnish(folder, mutator.Damage(File.ReadAllBytes(mutator.Pick(Seeds.Files("*.yaml"))))))
        );

    /// <summary>A value that is accepted must also be one that can be run.</summary>
    [Test]
    public void Scenario_values() => Fuzzer.Run(quickCases: 8, (mutator, folder) =>
        {
            string text = File.ReadAllText(mutator.Pick(Seeds.Files("*.yaml")));
            Match number = mutator.Pick(Regex.Matches(text, @"(?<=[ \[:(-])[0-9]+(\.[0-9]+)?"));
            byte[] bytes = System.Text.Encoding.UTF8.GetBytes(
                text.Remove(number.Index, number.Length).Insert(number.Index, mutator.Pick(Mutator.EdgeNumbers))
            );
            if (
                Furnish(folder, mutator.OneIn(4) ? mutator.Damage(bytes) : bytes) is var path
                && IsQuickAndSimulated(path)
            )
            {
                FileFuzzTests.Expect(folder, "run", path, "--out", folder.PathOf("out"));
            }
        });

    private static string Furnish(ScratchFolder folder, byte[] scenario)
    {
        folder.Write("trial.csv", ToyRecordings.Recording(label: 0, seed: 1, rateHz: 500));
        File.WriteAllBytes(folder.PathOf("scenario.yaml"), scenario);
        return folder.PathOf("scenario.yaml");
    }

    /// <summary>Null if the scenario is refused by its name.</summary>
    private static T? UnlessRefused<T>(string path, Func<T> read)
        where T : class
    {
        try
        {
            return read();
        }
        catch (Exception error)
            when (ExitCode.Of(error) == ExitCode.BadInput
                && error.Message.Contains(Path.GetDirectoryName(path)!, StringComparison.Ordinal)
            )
        {
            return null;
        }
    }

    private static List<PlannedRun>? Plan(string path) =>
        UnlessRefused(path, () => new SuitePlanner([], [], []).Plan([path]));

    /// <summary>One that names a port, an instrument or a sketch is never run.</summary>
    private static bool IsQuickAndSimulated(string path)
    {
        using SignalSource? signal = Plan(path)
            is [{ Scenario: { Board: { Port: null, Firmware: null }, Generator: null, Classify: null } scenario }]
            ? UnlessRefused(path, () => scenario.OpenSignal(sampleRateHz: 1000))
            : null;
        return signal?.DurationSeconds <= LongestRunSeconds;
    }
}

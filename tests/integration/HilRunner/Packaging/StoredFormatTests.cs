using System.Text.Json.Nodes;

namespace EmgHil.IntegrationTests.HilRunner.Packaging;

/// <summary>Opens what released versions wrote. If one of these fails, mend the reader: the samples never change.</summary>
public sealed class StoredFormatTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    // 200 uV at 37 Hz for half a second and then 20 uV, beside 50 uV at 61 Hz.
    [TestCase("csv")]
    [TestCase("txt")]
    [TestCase("edf")]
    [TestCase("bdf")]
    [TestCase("xlsx")]
    public void A_recording_gives_its_tones(string extension)
    {
        Succeed("convert", Stored($"tones.{extension}"), "--out", _scratch.PathOf("again.csv"));

        string[] lines = File.ReadAllLines(_scratch.PathOf("again.csv"));
        IEnumerable<double> expected = Enumerable
            .Range(0, 500)
            .Select(i => i / 500.0)
            .SelectMany(time =>
                new[]
                {
                    time,
                    (time < 0.5 ? 200 : 20) * Math.Sin(Math.Tau * 37 * time),
                    50 * Math.Cos(Math.Tau * 61 * time),
                }
            );
        Assert.That(lines[0], Is.EqualTo("time_s,TA_uV,PL_uV"));
        Assert.That(
            lines.Skip(1).SelectMany(line => line.Split(',')).Select(double.Parse),
            Is.EqualTo(expected).Within(0.01)
        );
    }

    [Test]
    public void A_model_tells_the_strong_half_from_the_weak(
        [Values("lda", "qda", "svm", "knn", "tree", "random-tree", "forest", "mlp")] string classifier
    ) =>
        Assert.That(
            Succeed("classify", Stored("tones.csv"), "--model", Stored($"{classifier}.model.json"))
                .Output.ReplaceLineEndings(" "),
            Is.EqualTo("start_s,label 0,strong 0.25,strong 0.5,weak 0.75,weak ")
        );

    [Test]
    public void A_scenario_passes_against_its_golden() =>
        Assert.That(
            Succeed("run", Stored("scenario.yaml"), "--out", _scratch.Root).Output,
            Does.Contain("golden_mismatches")
        );

    [Test]
    public void A_shards_result_and_figures_merge_whole()
    {
        Outcome merge = Succeed("merge", Stored("result.json"), "--out", _scratch.Root);

        static JsonNode Scenarios(string file) => JsonNode.Parse(File.ReadAllText(file))!["scenarios"]!;
        Assert.That(
            JsonNode.DeepEquals(Scenarios(_scratch.PathOf("result.json")), Scenarios(Stored("result.json"))),
            Is.True
        );
        Assert.That(merge.Errors, Is.Empty);
        Assert.That(File.ReadAllText(_scratch.PathOf("report.html")), Does.Contain("<svg"));
    }

    [Test]
    public void A_wire_log_replays_into_what_was_recorded()
    {
        Succeed("record", "--replay", Stored("recorded.wire"), "--out", _scratch.PathOf("replayed.csv"));

        Assert.That(
            File.ReadAllText(_scratch.PathOf("replayed.csv")),
            Is.EqualTo(File.ReadAllText(Stored("recorded.csv")))
        );
    }

    private static string Stored(string name) => Repository.PathOf($"golden/stored/v1/{name}");

    private static Outcome Succeed(params string[] arguments)
    {
        Outcome outcome = Tool.Run(arguments);
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Output + outcome.Errors);
        return outcome;
    }
}

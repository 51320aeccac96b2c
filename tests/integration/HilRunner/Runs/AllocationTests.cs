using EmgHil.Harness.Analysis.Processing;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Scenarios;
using EmgHil.Pipeline;
using EmgHil.Pipeline.Classifiers;
using EmgHil.Pipeline.Training;

namespace EmgHil.IntegrationTests.HilRunner.Runs;

public class AllocationTests
{
    // Garbage would sooner or later stop the host for a collection, in the middle of a decision.
    [TestCase("lda", "{ rate: 2000 }", "virtual")]
    [TestCase("svm", "{ rate: 2000, count: 2, wiring: daisy-chain, lead_off: dc }", "virtual")]
    [TestCase("knn", "{ rate: 250, gain: 12 }", "{ protocol: cyton }")]
    public void Nothing_is_allocated_from_electrode_to_decision_once_running(string kind, string chip, string board)
    {
        using var folder = new ScratchFolder();
        ScenarioSection scenario = ScenarioFile.Load(
            folder.Write(
                "walk.yaml",
                $$"""
                signal:
                  synth: { muscles: [tibialis-anterior, soleus], activity: [walk 4s] }
                chip: {{chip}}
                board: {{board}}
                pipeline: { set: TFAD, notch: 50, window: 200ms, step: 40ms }
                """
            )
        );
        List<ReadOnlyMemory<double>> rows = [];
        Stream(scenario, window => rows.Add(window.Row.ToArray()));
        var classifier = TrainedClassifier.Train(
            new LabelledRows(rows, rows.Select((_, index) => index / 8 % 2)),
            new ClassifierSettings(kind)
        );
        var vote = new MajorityVote(3);
        var allocated = new List<long>(rows.Count);

        Stream(scenario, window =>
        {
            vote.Add(classifier.Predict(window.Row));
            allocated.Add(GC.GetAllocatedBytesForCurrentThread());
        });

        Assert.That(allocated, Has.Count.EqualTo(96));
        Assert.That(allocated[^2] - allocated[24], Is.Zero);
    }

    private static void Stream(ScenarioSection scenario, Action<FeatureWindow> onWindow)
    {
        using var acquisition = new Acquisition(scenario, new RunOptions());
        acquisition.Connect();
        IReadOnlyList<string> channels = acquisition.Signal.ChannelNames;
        acquisition.Record(
            new PipelineFeed(scenario.Pipeline.Start(acquisition.RateHz, channels, onWindow), channels.Count).Push
        );
    }
}

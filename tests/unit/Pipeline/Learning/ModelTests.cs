using System.Text.Json.Nodes;
using EmgHil.Pipeline;
using EmgHil.Pipeline.Models;
using EmgHil.Pipeline.Selection;
using EmgHil.Pipeline.Training;

namespace EmgHil.UnitTests.Pipeline.Learning;

internal sealed class ModelTests
{
    private static readonly SignalLayout Signal = new(1000, ["TA", "PL"]);

    private static IReadOnlyList<string> Names => ClassifierSettings.Names;

    [TestCaseSource(nameof(Names))]
    public void A_loaded_model_is_the_same_model(string name)
    {
        PipelineModel model = Model(name),
            loaded = PipelineModel.FromJson(model.ToJson());
        Assert.That(
            loaded.Classifier.Decisions(Examples.Oracle()),
            Is.EqualTo(model.Classifier.Decisions(Examples.Oracle()))
        );
        Assert.That(loaded.ToJson(), Is.EqualTo(model.ToJson()));
        Assert.That(
            (loaded.Pipeline.NotchHz, loaded.Pipeline.Band, loaded.Vote),
            Is.EqualTo((60.0, (FrequencyBand?)null, 3))
        );
    }

    [Test]
    public void Another_layout_of_the_json_is_no_damage_but_another_digit_is()
    {
        JsonObject json = JsonNode.Parse(Model("lda").ToJson())!.AsObject();
        var reversed = new JsonObject(
            json.Reverse().Select(member => KeyValuePair.Create(member.Key, member.Value!.DeepClone()))!
        );
        Assert.That(PipelineModel.FromJson(reversed.ToString()).Labels, Is.EqualTo(new[] { "a", "b", "c" }));
        json["classifier"]!["weights"]![3] = 1.5;
        Assert.That(
            () => PipelineModel.FromJson(json.ToString()),
            Throws.TypeOf<InvalidDataException>().With.Message.Contains("checksum")
        );
    }

    /// <summary>Each value in turn is removed or replaced, with no checksum to notice.</summary>
    [TestCaseSource(nameof(Names))]
    public void An_edited_model_is_refused_or_still_decides(string name)
    {
        JsonObject root = JsonNode.Parse(Model(name, rowStep: 20).ToJson())!.AsObject();
        root.Remove("checksum");
        int refusals = 0;
        for (int index = 0; index < NodesOf(root).Count(); index++)
        {
            foreach (
                string? replacement in (string?[])[null, "null", "-1", "0", "2000000000", "1e300", "\"x\"", "[]", "{}"]
            )
            {
                JsonNode copy = root.DeepClone(),
                    node = NodesOf(copy).ElementAt(index);
                if (name != "lda" && !node.GetPath().StartsWith("$.classifier", StringComparison.Ordinal))
                {
                    break;
                }

                Replace(node, replacement);
                try
                {
                    PipelineModel model = PipelineModel.FromJson(copy.ToJsonString());
                    Assert.That(
                        model.Classifier.Decisions(Examples.Oracle()),
                        Is.All.InRange(0, model.Labels.Count - 1)
                    );
                }
                catch (InvalidDataException)
                {
                    refusals++;
                }
            }
        }

        Assert.That(refusals, Is.GreaterThan(30));
    }

    [TestCase("", "not a whole model")]
    [TestCase("{\"format\": \"emghil-model\",\n\"version\": 1, \"sig", "line 2")]
    [TestCase("[[[[[[[[[[[[[[[[[[[[[[[]]]]]]]]]]]]]]]]]]]]]]]", "not a whole model")]
    [TestCase("{\"version\": 1}", "not a model")]
    [TestCase("{\"format\": \"emghil-model\", \"version\": 2}", "version 2")]
    public void Says_what_is_wrong(string json, string expected) =>
        Assert.That(
            () => PipelineModel.FromJson(json),
            Throws.TypeOf<InvalidDataException>().With.Message.Contains(expected)
        );

    [Test]
    public void Says_how_a_recording_differs()
    {
        Assert.That(new SignalLayout(1000.2, ["ta", "pl"]).DifferenceFrom(Signal, "the model"), Is.Null);
        Assert.That(
            new SignalLayout(2000, ["PL", "TA"]).DifferenceFrom(Signal, "the model"),
            Does.Contain("2000 Hz").And.Contain("TA,PL, in that order")
        );
        Assert.That(
            new SignalLayout(1000, ["TA"], "counts").DifferenceFrom(Signal, "the model"),
            Does.Contain("lacks PL").And.Contain("in counts")
        );
    }

    [Test]
    public void A_window_that_touches_a_gap_gets_no_decision()
    {
        PipelineModel model = Model("lda");
        Decider decider = model.NewDecider();
        List<bool> decided = [];
        var pipeline = new FeaturePipeline(
            model.Pipeline with
            {
                NotchHz = null,
                StepSeconds = 0.25,
            },
            1000,
            Signal.Channels,
            w => decided.Add(decider.Decide(w).HasValue)
        );
        pipeline.Push(new double[2 * 300]);
        pipeline.MarkGap(1);
        pipeline.Push(new double[2 * 449]);
        Assert.That(decided, Is.EqualTo(new[] { true, false, true }));
    }

    [Test]
    public void Cross_correlation_finds_a_delayed_and_inverted_copy()
    {
        var random = new SeededRandom(1);
        double[] noise = [.. Enumerable.Range(0, 20_003).Select(_ => random.Signed())];
        var correlation = new ChannelCorrelation(3, mostLag: 5);
        foreach (
            double[] block in Enumerable
                .Range(0, 20_000)
                .SelectMany(t => new[] { noise[t + 3], random.Signed() - noise[t], random.Signed() })
                .Chunk(3 * 7)
        )
        {
            correlation.Add(block);
        }

        Assert.That(
            new[] { correlation.Peak(0, 1), correlation.Peak(1, 0), correlation.Peak(0, 2) },
            Is.EqualTo(new[] { Math.Sqrt(0.5), Math.Sqrt(0.5), 0 }).Within(0.03)
        );
    }

    [Test]
    public void Lists_every_subset_of_channels_up_to_a_limit()
    {
        Assert.That(
            ChannelSubsets.Of(4, 2).Select(subset => string.Concat(subset)),
            Is.EqualTo(new[] { "01", "02", "03", "12", "13", "23" })
        );
        Assert.That(() => ChannelSubsets.Of(64, 32), Throws.ArgumentException);
    }

    private static PipelineModel Model(string name, int rowStep = 1)
    {
        LabelledRows rows = Examples.Oracle().Where(origin => origin.Recording % rowStep == 0);
        var classifier = TrainedClassifier.Train(
            rows,
            new(name)
            {
                Trees = 2,
                HiddenUnits = 3,
                Seed = long.MaxValue,
            }
        );
        return new(
            Signal,
            new()
            {
                Features = ["MAV", "WL"],
                Band = null,
                NotchHz = 60,
            },
            classifier,
            ["a", "b", "c"],
            Vote: 3
        );
    }

    private static IEnumerable<JsonNode> NodesOf(JsonNode parent) =>
        (
            parent switch
            {
                JsonObject map => map.Select(member => member.Value),
                JsonArray list => list.Take(2),
                _ => [],
            }
        )
            .OfType<JsonNode>()
            .SelectMany(child => NodesOf(child).Prepend(child));

    private static void Replace(JsonNode node, string? json)
    {
        if (json is not null)
        {
            node.ReplaceWith(JsonNode.Parse(json));
        }
        else
        {
            _ = node.Parent is JsonArray list
                ? list.Remove(node)
                : node.Parent!.AsObject().Remove(node.GetPropertyName());
        }
    }
}

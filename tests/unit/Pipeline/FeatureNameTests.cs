using System.Text.Json;
using EmgHil.Pipeline;
using static EmgHil.UnitTests.Pipeline.SignalOracle;

namespace EmgHil.UnitTests.Pipeline;

internal sealed class FeatureNameTests
{
    [TestCase("TD", 23)]
    [TestCase("FD", 11)]
    [TestCase("AR", 4)]
    [TestCase("TFD", 34)]
    [TestCase("TAD", 27)]
    [TestCase("FAD", 15)]
    [TestCase("tfad", 38)]
    [TestCase("HuF", 4)]
    [TestCase("DuF", 6)]
    [TestCase("EnF", 8)]
    [TestCase("CoF", 6)]
    [TestCase("FITD", 4)]
    [TestCase("CSF", 17)]
    [TestCase("signal", 10)]
    [TestCase("twins", 10)]
    [TestCase("4-TD", 4)]
    [TestCase("Hudgins", 5)]
    [TestCase("Oskoei-Hu", 3)]
    [TestCase("Quraishi", 4)]
    public void A_set_has_its_published_size(string set, int size) =>
        Assert.That(FeatureNames.Expand(set), Has.Count.EqualTo(size));

    [TestCase("FMN", "MNF")]
    [TestCase("MPF", "MNF")]
    [TestCase("FMD", "MDF")]
    [TestCase("MF", "MDF")]
    [TestCase("MFP", "MNP")]
    [TestCase("WA", "WAMP")]
    [TestCase("MMAV1", "MAV1")]
    [TestCase("MMAV2", "MAV2")]
    public void Another_name_has_its_own_column_and_the_same_value(string alias, string name) =>
        Assert.That(
            FeaturesOf(Unfiltered with { Features = [alias.ToLowerInvariant()] }, Channel("burst")[..512])[
                $"c1_{alias}"
            ],
            Is.EqualTo(Column("features.csv", name)[0]).Within(1e-6).Percent
        );

    [Test]
    public void A_repeat_keeps_its_first_place() =>
        Assert.That(FeatureNames.Expand("zc", "HuF", "MAV"), Is.EqualTo(new[] { "ZC", "MAV", "WL", "SSC" }));

    [TestCase("MAVV", "unknown feature or set 'MAVV'")]
    [TestCase("MAV(2)", "unknown feature")]
    [TestCase("AR(0)", "1 to 32")]
    [TestCase("AR(2) TFAD", "orders 2 and 4")]
    [TestCase("AR(33)", "1 to 32")]
    [TestCase("AR(2) AR1", "orders 2 and 4")]
    [TestCase("AMR(0)", "1 to 256")]
    [TestCase("AMR(256)", "at least 512 channels")]
    [TestCase("AMR(1) AMR(2)", "twice")]
    [TestCase("AMPI(3)", "at least 6 channels")]
    public void A_list_that_cannot_be_computed_is_refused(string names, string reason) =>
        Assert.That(
            () => new FeaturePipeline(new() { Features = names.Split(' ') }, RateHz, Channels, _ => { }),
            Throws.TypeOf<PipelineSettingsException>().With.Message.Contains(reason)
        );

    [Test]
    public void An_empty_list_is_refused() =>
        Assert.That(
            () => new FeaturePipeline(new() { Features = [] }, RateHz, Channels, _ => { }),
            Throws.TypeOf<PipelineSettingsException>().With.Message.Contains("at least one feature")
        );

    [TestCase("AMR", 4, "AMR may rank at most half of the 4 channels, so it ranks 2, not 3.")]
    [TestCase("AMR(2)", 4, "")]
    [TestCase("AMR", 6, "")]
    public void A_ranking_says_when_too_few_channels_shorten_it(string name, int channels, string note) =>
        Assert.That(
            string.Concat(
                new FeaturePipeline(
                    Unfiltered with
                    {
                        Features = [name],
                    },
                    RateHz,
                    [.. Enumerable.Range(1, channels).Select(n => $"c{n}")],
                    _ => { }
                ).Notes
            ),
            Is.EqualTo(note)
        );

    [Test]
    public void A_model_of_any_order_solves_the_yule_walker_equations([Values(1, 2, 6, 9, 32)] int order)
    {
        double[] x = Channel("burst")[640..900];
        double[] a = [.. FeaturesOf(Unfiltered with { Features = [$"AR({order})"] }, x).Values];
        double Correlation(int lag) => x.Zip(x[lag..], (early, late) => early * late).Sum();
        Assert.That(a, Has.Length.EqualTo(order));
        for (int lag = 1; lag <= order; lag++)
        {
            Assert.That(
                a.Select((weight, k) => weight * Correlation(Math.Abs(lag - 1 - k))).Sum(),
                Is.EqualTo(Correlation(lag)).Within(1e-9 * Correlation(0))
            );
        }
    }

    [Test]
    public void The_most_active_channels_come_first_and_a_tie_goes_to_the_lower()
    {
        double[][] channels =
        [
            .. new double[] { 2, 9, 5, 1, 3, 5, 0 }.Select(size => new[] { size, -size, size, -size }),
        ];
        Dictionary<string, double> row = FeaturesOf(Unfiltered with { Features = ["AMR", "AMPI(2)"] }, channels);
        Assert.That(
            row.Keys,
            Is.EqualTo(new[] { "AMR1", "AMR2", "AMR3", "AMPI1_MAV", "AMPI1_CHANNEL", "AMPI2_MAV", "AMPI2_CHANNEL" })
        );
        Assert.That(row.Values, Is.EqualTo(new double[] { 2, 3, 6, 9, 2, 5, 3 }));
    }

    [Test]
    public void The_bands_of_the_frequency_ratio_can_be_set()
    {
        double[] x =
        [
            .. Enumerable
                .Range(0, 512)
                .Select(i => 3 * Math.Sin(2 * Math.PI * 125 * i / RateHz) + Math.Sin(2 * Math.PI * 62.5 * i / RateHz)),
        ];
        PipelineSettings settings = Unfiltered with
        {
            Features = ["FR"],
            RatioLowBand = new(62.5, 125),
            RatioHighBand = new(100, 125),
        };
        Assert.That(FeaturesOf(settings, x)["c1_FR"], Is.EqualTo(1 / 9.0).Within(1e-12));
    }

    // Bins are 3.9 Hz apart, so the tone five below the peak is within 20 Hz of it, and the tone six above is not.
    [Test]
    public void The_spectrum_ratio_takes_the_power_around_each_channels_own_peak()
    {
        static double Tone(int bin, int sample) => Math.Sin(2 * Math.PI * bin * sample / 512);
        double[][] channels =
        [
            .. Enumerable
                .Range(64, 8)
                .Select(peak =>
                    Enumerable
                        .Range(0, 512)
                        .Select(i => 3 * Tone(peak, i) + Tone(peak - 5, i) + 2 * Tone(peak + 6, i))
                        .ToArray()
                ),
        ];
        Assert.That(
            FeaturesOf(Unfiltered with { Features = ["PSR"] }, channels).Values,
            Has.Count.EqualTo(8).And.All.EqualTo((9 + 1) / (9.0 + 1 + 4)).Within(1e-12)
        );
    }

    [TestCase("locomotion", 512, 64, 38 * 6)]
    [TestCase("arm-movements", 150, 100, 20 * 6)]
    [TestCase("foot-movements", 250, 250, 5 * 6)]
    [TestCase("hand-prosthesis", 1000, 100, 16 * 6)]
    [TestCase("leg-activity", 1000, 200, 6)]
    public void A_preset_has_its_studys_windows_and_survives_json(string name, int window, int step, int columns)
    {
        PipelinePreset preset = PipelinePreset.Find(name)!;
        PipelineSettings loaded = JsonSerializer.Deserialize<PipelineSettings>(
            JsonSerializer.Serialize(preset.Settings)
        )!;
        var pipeline = new FeaturePipeline(loaded, preset.RateHz, ["a", "b", "c", "d", "e", "f"], _ => { });
        Assert.That(
            (pipeline.WindowSamples, pipeline.StepSamples, pipeline.Columns.Count),
            Is.EqualTo((window, step, columns))
        );
        Assert.That(loaded, Is.EqualTo(preset.Settings).UsingPropertiesComparer());
    }

    [Test]
    public void The_manual_defines_every_feature_and_set()
    {
        string manual = File.ReadAllText(Repository.PathOf("docs/pipeline.md"));
        Assert.That(
            FeatureNames.Features.Concat(FeatureNames.Sets).Where(name => !manual.Contains($"`{name}`")),
            Is.Empty
        );
    }
}

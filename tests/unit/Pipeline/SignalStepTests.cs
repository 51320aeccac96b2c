using EmgHil.Pipeline;
using EmgHil.Pipeline.Steps;
using static EmgHil.UnitTests.Pipeline.SignalOracle;

namespace EmgHil.UnitTests.Pipeline;

internal sealed class SignalStepTests
{
    private static readonly PipelineSettings Sizes = Unfiltered with { Features = ["IEMG", "WL", "MYOP"] };

    [Test]
    public void Rectifying_comes_before_the_features() =>
        Assert.That(FeaturesOf(Sizes with { Rectify = true }, [3, -4, 5, -5])["c1_WL"], Is.EqualTo(2));

    // The means of two: 3, 7, 4, 0. The RMS of two: sqrt(18), sqrt(50), sqrt(32), 0, which is 12 sqrt(2) in all.
    [TestCase(EnvelopeKind.Mean, 14)]
    [TestCase(EnvelopeKind.Rms, 16.970562748477143)]
    public void A_moving_envelope_starts_from_zeros(EnvelopeKind kind, double sum) =>
        Assert.That(
            FeaturesOf(Sizes with { Envelope = new(kind, Seconds: 2 / RateHz) }, [6, -8, 0, 0])["c1_IEMG"],
            Is.EqualTo(sum).Within(1e-12)
        );

    [TestCase(EnvelopeKind.Mean, 63.66)]
    [TestCase(EnvelopeKind.Rms, 70.71)]
    [TestCase(EnvelopeKind.LowPass, 63.66)]
    public void The_envelope_of_a_sine_is_its_mean_or_rms_even_after_a_huge_artefact(EnvelopeKind kind, double expected)
    {
        double[] x =
        [
            .. Enumerable.Range(0, 6000).Select(i => i == 10 ? 1e12 : 100 * Math.Sin(2 * Math.PI * 70 * i / RateHz)),
        ];
        double last = 0;
        PipelineSettings settings = Unfiltered with
        {
            Envelope = new(kind, Seconds: 0.1, CutoffHz: 6),
            Features = ["MAV"],
        };
        FeaturePipeline.RunWhole(settings, RateHz, ["a"], x, window => last = window.Row[0]);
        Assert.That(last, Is.EqualTo(expected).Within(0.02));
    }

    [Test]
    public void Denoising_in_the_pipeline_agrees_with_pywavelets() =>
        Assert.That(
            FeaturesOf(Sizes with { Denoise = true }, Channel("tones"), Channel("burst"))["c2_IEMG"],
            Is.EqualTo(Column("filters.csv", "denoised").Sum(Math.Abs)).Within(1e-5)
        );

    [Test]
    public void Zero_phase_in_the_pipeline_agrees_with_scipy() =>
        Assert.That(
            FeaturesOf(Sizes with { Band = new(60, 500), ZeroPhase = true }, Channel("tones"), Channel("burst"))[
                "c2_IEMG"
            ],
            Is.EqualTo(Column("filters.csv", "order4_60_500_zero_phase").Sum(Math.Abs)).Within(1e-5)
        );

    [TestCase(Normalisation.Reference, 0.75, 15)]
    [TestCase(Normalisation.Window, 0.375, 1.875)]
    [TestCase(Normalisation.Recording, 1.875, 1.875)]
    public void Normalising_divides_the_signal_and_keeps_the_threshold_at_the_electrodes(
        Normalisation how,
        double first,
        double second
    )
    {
        PipelineSettings settings = Sizes with { Normalisation = how, ReferenceAmplitudes = [40, 10] };
        Dictionary<string, double> row = FeaturesOf(settings, [2, -4, 8, -16], [10, -20, 40, -80]);
        Assert.That(
            new[] { row["c1_IEMG"], row["c2_IEMG"], row["c1_MYOP"], row["c2_MYOP"] },
            Is.EqualTo(new[] { first, second, 0.25, 1 }).Within(1e-12)
        );
    }

    [Test]
    public void A_step_that_needs_the_whole_recording_is_refused_live() =>
        Assert.That(
            () => new FeaturePipeline(new() { ZeroPhase = true }, RateHz, Channels, _ => { }),
            Throws.TypeOf<PipelineSettingsException>().With.Message.Contains("live stream")
        );

    [Test]
    public void A_burst_is_found_and_a_click_and_a_short_pause_are_not()
    {
        // Active from 1 s to 2 s but for 60 ms, with a click at 0.5 s.
        double[] burst =
        [
            .. Enumerable
                .Range(0, 6000)
                .Select(i => (i is (>= 2000 and < 3000) or (>= 3120 and < 4000) or 1000 ? 100.0 : 3) * (i % 2 * 2 - 1)),
        ];
        List<ActivityChange> changes = [];
        List<double> kept = [];
        PipelineSettings settings = Sizes with { OnsetLevel = 15, WindowSeconds = 0.25, StepSeconds = 0.25 };
        var pipeline = new FeaturePipeline(settings, RateHz, ["quiet", "muscle"], window =>
            kept.AddRange(window.IsIdle ? [] : [window.StartSample / RateHz])
        );
        pipeline.ActivityChanged += changes.Add;
        pipeline.Push(Interleave(new double[6000], burst));

        Assert.That(
            changes.Select(change => (change.Channel, change.IsActive)),
            Is.EqualTo(new[] { (1, true), (1, false) })
        );

        // The mean square takes 10 ms x ln((100² - 3²) / (15² - 3²)) = 38 ms to fall to the level.
        Assert.That(changes.Select(change => change.Sample / RateHz), Is.EqualTo(new[] { 1, 2.038 }).Within(0.001));
        Assert.That(kept, Is.EqualTo(new[] { 1, 1.25, 1.5, 1.75, 2 }));
    }

    [Test]
    public void The_start_up_on_an_offset_is_not_an_onset()
    {
        List<ActivityChange> changes = [];
        var pipeline = new FeaturePipeline(new() { OnsetLevel = 15 }, RateHz, ["a"], _ => { });
        pipeline.ActivityChanged += changes.Add;
        pipeline.Push([.. Enumerable.Repeat(50_000.0, 4000)]);
        Assert.That(changes, Is.Empty);
    }
}

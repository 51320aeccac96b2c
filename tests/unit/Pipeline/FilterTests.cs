using EmgHil.Pipeline;
using EmgHil.Pipeline.Filters;
using EmgHil.Pipeline.Steps;
using static EmgHil.UnitTests.Pipeline.SignalOracle;

namespace EmgHil.UnitTests.Pipeline;

internal sealed class FilterTests
{
    [TestCase("order4_60_500", 60, 500, 4)]
    [TestCase("order6_20_500", 20, 500, 6)]
    [TestCase("order3_high_10", 10, 1000, 3)]
    public void Butterworth_agrees_with_scipy(string column, double lowHz, double highHz, int order) =>
        AssertOracle(column, x =>
            new SignalFilter(new() { Band = new(lowHz, highHz), Order = order }, RateHz, 1).Process(x)
        );

    [Test]
    public void The_notch_agrees_with_scipy() =>
        AssertOracle("notch_50", x => new SignalFilter(Unfiltered with { NotchHz = 50 }, RateHz, 1).Process(x));

    [Test]
    public void Zero_phase_agrees_with_scipy() =>
        AssertOracle("order4_60_500_zero_phase", x =>
            new SignalFilter(new() { Band = new(60, 500) }, RateHz, 1).ProcessZeroPhase(x)
        );

    [Test]
    public void Denoising_agrees_with_pywavelets() =>
        AssertOracle("denoised", x => new WaveletDenoiser(x.Length).Process(x));

    [Test]
    public void Every_order_has_the_textbook_response([Range(1, 12)] int order, [Values(0, 20, 300)] double lowHz)
    {
        FilterDesign design = FilterDesign.Butterworth(new(lowHz, 450), order, RateHz);
        static double Warp(double hz) => Math.Tan(Math.PI * hz / RateHz);
        foreach (double hz in (double[])[5, 20, 100, 300, 450, 700])
        {
            double distance = (Warp(hz) * Warp(hz) - Warp(lowHz) * Warp(450)) / (Warp(hz) * (Warp(450) - Warp(lowHz)));
            Assert.That(
                design.Response(2 * Math.PI * hz / RateHz).Magnitude,
                Is.EqualTo(1 / Math.Sqrt(1 + Math.Pow(distance, 2 * order))).Within(1e-6).Percent
            );
        }

        Assert.That(design.Sections.Max(section => section.PoleRadius), Is.LessThan(1));
    }

    [Test]
    public void Harmonics_are_notched_up_to_the_one_named_and_below_half_the_rate()
    {
        static double Gain(int harmonics, double hz) =>
            FilterDesign
                .Of(Unfiltered with { NotchHz = 60, NotchHarmonics = harmonics }, 500)
                .Response(2 * Math.PI * hz / 500)
                .Magnitude;
        Assert.That(new[] { Gain(3, 60), Gain(3, 120), Gain(3, 180), Gain(50, 240) }, Is.All.LessThan(1e-9));
        Assert.That(new[] { Gain(3, 240), Gain(50, 200), Gain(1, 120) }, Is.All.GreaterThan(0.95));
    }

    [TestCase(null)]
    [TestCase(50)]
    public void An_offset_of_the_whole_range_has_gone_after_the_settling_time_and_not_before(double? notchHz)
    {
        PipelineSettings settings = new() { NotchHz = notchHz };
        int settling = new FeaturePipeline(settings, RateHz, ["a"], _ => { }).SettlingSamples;
        double[] x = [.. Enumerable.Repeat(400_000.0, 20_000)];
        new SignalFilter(settings, RateHz, 1).Process(x);
        Assert.That(Array.FindLastIndex(x, value => Math.Abs(value) > 0.4), Is.EqualTo(settling - 1));
    }

    // scipy.signal.group_delay of butter(4, [20, 450], "band", fs=2000) at 135 Hz.
    [Test]
    public void The_delay_agrees_with_scipy() =>
        Assert.That(
            new FeaturePipeline(new(), RateHz, ["a"], _ => { }).FilterDelaySeconds * RateHz,
            Is.EqualTo(2.63752).Within(1e-4)
        );

    private static void AssertOracle(string column, Action<double[]> process)
    {
        double[] x = Channel("burst");
        process(x);
        Assert.That(x, Is.EqualTo(Column("filters.csv", column)).Within(1e-7));
    }
}

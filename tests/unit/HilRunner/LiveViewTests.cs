using EmgHil.HilRunner.Live;

namespace EmgHil.UnitTests.HilRunner;

internal sealed class LiveViewTests
{
    [TestCase(250)]
    [TestCase(32000)]
    public void Thinning_keeps_a_spike_of_one_sample_at_its_time(int rateHz)
    {
        var history = new TraceHistory(channelCount: 1, rateHz);
        double[] samples = new double[40 * rateHz];
        (samples[5 * rateHz], samples[(15 * rateHz) + 1], samples[(38 * rateHz) + 7]) = (999, 700, -300);

        history.Add(0, samples);
        Trace trace = history.Thin(channel: 0, seconds: 30, mostColumns: 30);

        Assert.That(trace.ColumnSeconds, Is.EqualTo(1).Within(1e-9));
        Assert.That(trace.High, Is.EqualTo(Enumerable.Range(10, 30).Select(second => second == 15 ? 700 : 0)));
        Assert.That(trace.Low, Is.EqualTo(Enumerable.Range(10, 30).Select(second => second == 38 ? -300 : 0)));
    }

    [Test]
    public void One_lost_frame_is_marked_and_a_long_gap_is_left_empty()
    {
        var history = new TraceHistory(channelCount: 1, rateHz: 2000);
        history.Add(0, new double[2501]);
        history.Add(2502, new double[3498]);
        history.Add(8000, new double[2000]);
        Trace trace = history.Thin(channel: 0, seconds: 5, mostColumns: 5);

        Assert.That(trace.HasGap, Is.EqualTo(new[] { false, true, false, true, false }));
        Assert.That(trace.High, Is.EqualTo(new float?[] { 0, 0, 0, null, 0 }));

        history.Add(2_000_000_000_000, [5]);
        Assert.That(
            history.Thin(channel: 0, seconds: 3, mostColumns: 3).High,
            Is.EqualTo(new float?[] { null, null, 5 })
        );
    }

    [TestCase(500)]
    [TestCase(32000)]
    public void The_spectrum_of_a_tone_peaks_at_it_and_sums_to_its_power(int rateHz)
    {
        var spectrum = new RecentSpectrum(channelCount: 2, rateHz);
        spectrum.Add([
            .. Enumerable
                .Range(0, 2 * rateHz)
                .SelectMany(i => new[] { 0, 5000 + (100 * Math.Sin(2 * Math.PI * 125 * i / rateHz)) }),
        ]);

        float[] densities = spectrum.Of(channel: 1)!;

        Assert.That(Array.IndexOf(densities, densities.Max()) * spectrum.BinHz, Is.EqualTo(125));
        Assert.That(
            densities.Sum(density => density * density * spectrum.BinHz),
            Is.EqualTo(100 * 100 / 2).Within(0.1).Percent
        );
    }
}

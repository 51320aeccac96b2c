using EmgHil.Harness.Results.Parts;
using EmgHil.Harness.Runs.Plots;

namespace EmgHil.UnitTests.HilRunner.Reports;

internal sealed class ThinningTests
{
    [Test]
    public void One_sample_in_an_hour_survives_thinning_and_nothing_is_allocated()
    {
        const long Samples = 3600 * 250;
        var buckets = new Buckets(0, Samples, rateHz: 250);
        var envelope = new Envelope(buckets);
        long allocated = GC.GetAllocatedBytesForCurrentThread();
        for (long sample = 0; sample < Samples; sample++)
        {
            envelope.Add(
                buckets.Of(sample),
                sample == 450_001 ? 900
                    : sample == Samples - 1 ? -700
                    : 5
            );
        }

        allocated = GC.GetAllocatedBytesForCurrentThread() - allocated;
        Lane lane = envelope.ToLane("", "");

        Assert.That(allocated, Is.LessThan(1000));
        Assert.That(lane.Most.Index().Where(bucket => bucket.Item != 5), Is.EqualTo(new[] { (500, 900.0) }));
        Assert.That(lane.Least.Index().Where(bucket => bucket.Item != 5), Is.EqualTo(new[] { (999, -700.0) }));
    }

    [Test]
    public void Marks_join_up_and_stop_at_the_edges()
    {
        var buckets = new Buckets(1000, 11_000, rateHz: 1000);
        bool[] flags = new bool[buckets.Count];
        foreach (
            (long from, long to) in new[] { (0, 1000), (2005, 2006), (2010, 2030), (5000, 5000), (10_990, 99_000) }
        )
        {
            buckets.Mark(flags, from, to);
        }

        Assert.That(buckets.Periods(flags), Is.EqualTo(new[] { new Period(2, 2.03), new Period(10.99, 11) }));
    }

    [TestCase(0, 1, "0 0.2 0.4 0.6 0.8 1")]
    [TestCase(-130, 260, "-100 0 100 200")]
    [TestCase(-0.3, 0.3, "-0.2 0 0.2")]
    [TestCase(199_998.5, 200_003, "199999 200000 200001 200002 200003")]
    public void Ticks_are_round(double low, double high, string expected) =>
        Assert.That(
            string.Join(' ', new Scale(low, high, 0, 100).RoundTicks(19).Select(tick => tick.Label)),
            Is.EqualTo(expected)
        );
}

using EmgHil.HilRunner.SelfTest;

namespace EmgHil.UnitTests.HilRunner;

public class ArrivalLineTests
{
    private const double TrueRateHz = 497.3;

    [Test]
    public void Jitter_and_long_stalls_do_not_move_the_rate([Range(1, 10)] int seed)
    {
        // The first and last 0.4 s are held back, which puts a rate taken from the two ends, or by least squares, off by whole percents.
        var random = new Random(seed);
        Arrival[] arrivals = Deliver(seconds => seconds < 0.4 ? 0.4 : seconds > 2.6 ? 3.6 : seconds - (0.01 * Math.Log(random.NextDouble())));

        Assert.That(ArrivalLine.RateHz(arrivals), Is.EqualTo(TrueRateHz).Within(0.05).Percent);
    }

    [Test]
    public void A_usb_adapter_that_delivers_every_16_ms_does_not_move_it() =>
        Assert.That(ArrivalLine.RateHz(Deliver(seconds => Math.Ceiling(seconds / 0.016) * 0.016)), Is.EqualTo(TrueRateHz).Within(0.05).Percent);

    [Test]
    public void A_host_that_falls_ever_further_behind_gives_no_rate() => Assert.That(ArrivalLine.RateHz(Deliver(seconds => seconds + (0.05 * seconds * seconds))), Is.Null);

    [Test]
    public void Frames_that_all_come_at_once_give_no_rate() => Assert.That(ArrivalLine.RateHz(Deliver(_ => 5)), Is.Null);

    // A link keeps its frames in order.
    private static Arrival[] Deliver(Func<double, double> arrivalOf)
    {
        double latest = 0;
        return [.. Enumerable.Range(1, 1500).Select(sample => new Arrival(sample, latest = Math.Max(latest, arrivalOf(sample / TrueRateHz))))];
    }
}

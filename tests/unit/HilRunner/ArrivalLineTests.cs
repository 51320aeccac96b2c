using EmgHil.Harness.Boards.Physical;
using EmgHil.Harness.Procedures.SelfTest;

namespace EmgHil.UnitTests.HilRunner;

public class ArrivalLineTests
{
    private const double TrueRateHz = 497.3;

    [Test]
    public void Jitter_and_long_stalls_do_not_move_the_rate([Range(1, 10)] int seed)
    {
        // Each frame is 10 ms late on average, and two stalls put a rate taken from the ends of the first 3 s off by whole percents.
        var random = new Random(seed);
        Arrival[] arrivals = Deliver(
            seconds =>
                seconds < 0.4 ? 0.4
                : seconds is > 2.6 and < 3.6 ? 3.6
                : seconds - (0.01 * Math.Log(random.NextDouble())),
            samples: 10_000
        );

        // As the self-test does, listen a second longer while there is doubt.
        double? rateHz = Enumerable
            .Range(3, 18)
            .Select(seconds => ArrivalLine.RateHz(arrivals[..(500 * seconds)]))
            .FirstOrDefault(rate => rate is not null);

        Assert.That(rateHz, Is.EqualTo(TrueRateHz).Within(0.1).Percent);
    }

    [Test]
    public void A_usb_adapter_that_delivers_every_16_ms_does_not_move_it() =>
        Assert.That(
            ArrivalLine.RateHz(Deliver(seconds => Math.Ceiling(seconds / 0.016) * 0.016)),
            Is.EqualTo(TrueRateHz).Within(0.05).Percent
        );

    [Test]
    public void A_host_that_falls_ever_further_behind_gives_no_rate() =>
        Assert.That(ArrivalLine.RateHz(Deliver(seconds => seconds + (0.05 * seconds * seconds))), Is.Null);

    [Test]
    public void Frames_that_all_come_at_once_give_no_rate() =>
        Assert.That(ArrivalLine.RateHz(Deliver(_ => 5)), Is.Null);

    // A link keeps its frames in order.
    private static Arrival[] Deliver(Func<double, double> arrivalOf, int samples = 1500)
    {
        double latest = 0;
        return
        [
            .. Enumerable
                .Range(1, samples)
                .Select(sample => new Arrival(sample, latest = Math.Max(latest, arrivalOf(sample / TrueRateHz)))),
        ];
    }
}

using EmgHil.Harness.Procedures.Latency;

namespace EmgHil.UnitTests.HilRunner;

public class StageTimerTests
{
    [Test]
    public void A_stall_makes_every_frame_in_it_late([Values] bool isClockKnown)
    {
        // 10 s at 1005 samples/s, where 1000 is nominal. Each frame takes 2 ms, but none arrives from 5 s to 5.5 s.
        const double RateHz = 1005;
        var timer = new StageTimer(warmUpSamples: 50);
        Arrival[] arrivals =
        [
            .. Enumerable.Range(0, 10_050).Select(sample => new Arrival(sample, (sample / RateHz) + 0.002)),
        ];
        foreach (Arrival arrival in arrivals.Where(arrival => arrival.Seconds is < 5 or >= 5.5))
        {
            timer.Decoded(0, arrival.LastSample, arrival.Seconds, arrival.Seconds);
        }

        Timetable used = timer.Finish(isClockKnown ? new Timetable(0, RateHz) : null, 1000, arrivals[^1]);

        // The slowest 1 % are the first 100 frames of the stall. An estimate cannot see the 2 ms that all frames share.
        double least = isClockKnown ? 0.002 : 0;
        Assert.That((timer.Link.WarmUp.TotalCount, timer.Link.Steady.TotalCount), Is.EqualTo((50, 10_000)));
        Assert.That(used.RateHz, Is.EqualTo(RateHz).Within(0.001));
        Assert.That(Stage.SecondsAt(timer.Link.Steady, 50), Is.EqualTo(least).Within(1e-5));
        Assert.That(Stage.SecondsAt(timer.Link.Steady, 99), Is.EqualTo(0.4 + least).Within(0.002));
        Assert.That(Stage.SecondsAt(timer.Link.Steady, 100), Is.EqualTo(0.5 + least).Within(0.002));
    }

    [Test]
    public void A_link_that_falls_ever_further_behind_is_not_taken_for_a_slow_clock()
    {
        Arrival[] arrivals = [.. Enumerable.Range(0, 8000).Select(sample => new Arrival(sample, sample / 800.0))];

        Timetable timetable = Timetable.Under(arrivals, nominalRateHz: 1000);

        Assert.That(arrivals[^1].Seconds - timetable.DueSeconds(7999), Is.EqualTo(10 - (8000 / 980.0)).Within(0.01));
    }

    [Test]
    public void Each_stage_is_given_its_own_time()
    {
        var timer = new StageTimer(warmUpSamples: 0);

        timer.Decoded(0, lastSample: 0, arrivedSeconds: 1, nowSeconds: 3);
        timer.WindowFiltered(6);
        timer.WindowDone(0, featuresSeconds: 11, wasClassified: true, nowSeconds: 18);
        timer.BlockFiltered(19);
        timer.Finish(new Timetable(0, 1), 1, new Arrival(0, 1));

        Assert.That(
            timer.Stages.Select(stage => Stage.SecondsAt(stage.Steady, 100)),
            Is.EqualTo((double[])[1, 2, 3 + 1, 5, 7, 18]).Within(0.1).Percent
        );
    }
}

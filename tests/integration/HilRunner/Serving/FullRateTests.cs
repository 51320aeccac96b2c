using System.Diagnostics;
using EmgHil.BoardLink.Host;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Procedures.Latency;

namespace EmgHil.IntegrationTests.HilRunner.Serving;

public class FullRateTests
{
    [Test]
    [Explicit("It takes a minute, and needs a machine that is not busy.")]
    public void A_minute_at_the_highest_rate_loses_nothing_and_keeps_time()
    {
        const int RateHz = 32000;
        using var served = new Served();
        using var stream = BoardSession.Open(served.Board);
        var clock = new Stopwatch();
        BoardClient client = Served.StartStream(stream.Port, RateHz, onStarting: clock.Start);
        var block = new FrameBlock();
        List<Arrival> arrivals = [];

        while (client.Statistics.ReceivedFrames < 60 * RateHz && client.Read(block, TimeSpan.FromSeconds(5)))
        {
            arrivals.Add(new Arrival(block.FirstSample + block.Count - 1, clock.Elapsed.TotalSeconds));
        }

        double seconds = clock.Elapsed.TotalSeconds,
            rateHz = Timetable.Under(arrivals, RateHz).RateHz;
        client.Stop();
        TestContext.Out.WriteLine(
            $"{client.Statistics.ReceivedFrames} frames in {seconds:0.000} s, {client.Statistics.LostFrames} lost, at {rateHz:0.000} samples/s; "
                + $"serve took {served.Process.TotalProcessorTime.TotalSeconds:0.0} s of CPU and {served.Process.PeakWorkingSet64 >> 20} MiB"
        );
        Assert.That(client.Statistics.LostFrames, Is.Zero);
        Assert.That(
            (double[])[rateHz, (arrivals[^1].LastSample + 1) / seconds],
            Is.All.EqualTo(RateHz).Within(0.1).Percent
        );
    }
}

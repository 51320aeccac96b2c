using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Host;
using static EmgHil.Harness.Procedures.Conformance.CaseException;

namespace EmgHil.Harness.Procedures.Conformance;

/// <summary>A short stream from start to stop, and what was seen of it.</summary>
internal sealed class ShortStream
{
    /// <summary>The slowest rate, which any link should carry.</summary>
    public const int GentleRateHz = 250;

    /// <summary>Rates differ by factors of two; the rest is for the chip's oscillator and a busy host.</summary>
    private const double RateTolerance = 0.15;

    /// <summary>A board that streams by itself may still be booting.</summary>
    private static readonly TimeSpan FirstFrameTimeout = TimeSpan.FromSeconds(5);

    private readonly AcquisitionFormat _format;

    public ShortStream(Candidate candidate, BoardClient client, double seconds, Action<FrameBlock>? onBlock = null)
    {
        var block = new FrameBlock();
        client.Start();
        _format = client.Format;
        Statistics = client.Statistics;
        Expect(
            client.Read(block, FirstFrameTimeout),
            client.BytesReceived == 0
                ? "no byte came"
                : $"no frame came. {Statistics.LastProblem ?? "Check the protocol, and that the chip converts."}"
        );
        long begun = candidate.Time.GetTimestamp();
        long firstEnd = block.FirstSample + block.Count;
        long firstBytes = client.BytesReceived;
        long firstFrames = Statistics.ReceivedFrames;
        TimeSpan elapsed = TimeSpan.Zero;
        long end = firstEnd;
        do
        {
            onBlock?.Invoke(block);
            end = block.FirstSample + block.Count;
            elapsed = candidate.Time.GetElapsedTime(begun);
        } while (elapsed.TotalSeconds < seconds && client.Read(block, TimeSpan.FromSeconds(1)));

        CountedRateHz = (end - firstEnd) / elapsed.TotalSeconds;
        ReceivedRateHz = (Statistics.ReceivedFrames - firstFrames) / elapsed.TotalSeconds;
        BytesPerSecond = (client.BytesReceived - firstBytes) / elapsed.TotalSeconds;
        client.Stop();
        Expect(
            elapsed.TotalSeconds >= seconds,
            $"the stream fell silent after {end} frames. {Statistics.LastProblem}".TrimEnd()
        );
        Expect(Statistics.Restarts == 0, $"the stream broke off: {Statistics.LastProblem}");
    }

    public LinkStatistics Statistics { get; }

    /// <summary>By the board's counter, where it has one.</summary>
    public double CountedRateHz { get; }

    public double ReceivedRateHz { get; }

    public double BytesPerSecond { get; }

    public bool HasRightRate => Math.Abs((CountedRateHz / _format.SampleRateHz) - 1) <= RateTolerance;

    /// <summary>Connects, and sets the gentle rate if the protocol can set any.</summary>
    public static BoardClient Prepare(Candidate candidate)
    {
        BoardClient client = candidate.NewClient();
        client.Connect();
        client.Configure(
            client.Abilities.SetsUpBoard ? candidate.Wanted with { SampleRateHz = GentleRateHz } : candidate.Wanted
        );
        return client;
    }

    public ShortStream ExpectUndamaged()
    {
        Expect(
            Statistics.BadStatusFrames == 0,
            $"{Statistics.BadStatusFrames} frames had a status word that does not start with 1100. Check how frames are read from the chip"
        );
        Expect(
            Statistics.DamagedPackets == 0 && Statistics.SkippedBytes == 0,
            $"{Statistics.DamagedPackets} packets were damaged, and {Statistics.SkippedBytes} bytes belonged to none"
        );
        Expect(
            Statistics.RepeatedFrames + Statistics.LateFrames == 0,
            $"{Statistics.RepeatedFrames + Statistics.LateFrames} frames came twice or out of order. Check the counter"
        );
        return this;
    }

    public ShortStream ExpectWhole()
    {
        ExpectUndamaged();
        Expect(
            Statistics.LostFrames == 0,
            $"{Statistics.LostFrames} of {Statistics.LostFrames + Statistics.ReceivedFrames} frames were lost at {_format.SampleRateHz:0} SPS"
        );
        return this;
    }
}

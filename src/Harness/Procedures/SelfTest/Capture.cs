using EmgHil.BoardLink;
using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Host;
using EmgHil.Harness.Boards.Physical;

namespace EmgHil.Harness.Procedures.SelfTest;

/// <summary>One short stream, held in memory. Its length is counted in samples, so a busy PC does not shorten it.</summary>
internal sealed class Capture
{
    /// <summary>A change of gain or input takes three samples to pass the filter (9.4.1.1.1).</summary>
    private const int UnsettledSamples = 4;

    private static readonly TimeSpan SilenceTimeout = TimeSpan.FromSeconds(5),
        OverdueTimeout = TimeSpan.FromSeconds(30),
        Turn = TimeSpan.FromMilliseconds(100);

    private readonly List<double>[] _microvolts;
    private readonly List<double> _samples = [];

    /// <param name="test">Its board is set up.</param>
    /// <param name="seconds">The least length.</param>
    /// <param name="isEnough">Is asked then, and each second after.</param>
    public Capture(SelfTestContext test, double seconds, Func<Capture, bool>? isEnough)
    {
        BoardClient client = test.Client;
        TimeProvider time = test.Time;
        client.Start();
        Format = client.Format;
        Statistics = client.Statistics;
        _microvolts = [.. Format.Channels.Select(_ => new List<double>())];
        var block = new FrameBlock();
        long begun = time.GetTimestamp(),
            heard = begun;
        for (double wanted = UnsettledSamples + (seconds * Format.SampleRateHz); Length < wanted; )
        {
            test.Options.Interruption.ThrowIfCancellationRequested();
            if (client.Read(block, Turn))
            {
                heard = time.GetTimestamp();
                Add(block, time.GetElapsedTime(begun, heard).TotalSeconds, test.Bits);
                wanted = Length >= wanted && isEnough?.Invoke(this) == false ? Length + Format.SampleRateHz : wanted;
            }

            if (
                Statistics.Restarts > 0
                || time.GetElapsedTime(heard) > SilenceTimeout
                || time.GetElapsedTime(begun) > OverdueTimeout
            )
            {
                throw new BoardException($"the stream at {Format.SampleRateHz:0} SPS {Trouble}.");
            }
        }

        client.Stop();
        if (_samples.Count < 2)
        {
            throw new BoardException(
                $"the stream at {Format.SampleRateHz:0} SPS lost nearly all its frames. Test the board with emghil conform."
            );
        }
    }

    public AcquisitionFormat Format { get; }

    public LinkStatistics Statistics { get; }

    /// <summary>The number of each settled sample that arrived.</summary>
    public IReadOnlyList<double> Samples => _samples;

    public List<Arrival> Arrivals { get; } = [];

    /// <summary>Each chip's, in the last frame.</summary>
    public StatusWord[] LastStatus { get; private set; } = [];

    /// <summary>In samples, lost ones included.</summary>
    public double Length => Arrivals.Count == 0 ? 0 : Arrivals[^1].Sample;

    /// <summary>A channel's microvolts, at each of <see cref="Samples"/>.</summary>
    public IReadOnlyList<double> this[int channel] => _microvolts[channel];

    private string Trouble =>
        Statistics switch
        {
            { LastProblem: { } problem } => $"broke off: {problem.TrimEnd('.')}",
            { ReceivedFrames: 0 } => "brought no frame. Check the chip's clock, START and DRDY",
            _ => $"stalled after {Statistics.ReceivedFrames} frames. Check the cable and the board's power",
        };

    private void Add(FrameBlock block, double arrivalSeconds, BitTally bits)
    {
        Arrivals.Add(new Arrival(block.FirstSample + block.Count, arrivalSeconds));
        LastStatus = [.. Format.Parts.Select((_, chip) => block.StatusOf(block.Count - 1, chip))];
        for (int frame = (int)Math.Max(0, UnsettledSamples - block.FirstSample); frame < block.Count; frame++)
        {
            _samples.Add(block.FirstSample + frame);
            ReadOnlySpan<int> codes = block.CodesOf(frame);
            for (int channel = 0; channel < codes.Length; channel++)
            {
                _microvolts[channel].Add(codes[channel] * Format.Channels[channel].MicrovoltsPerCode);
                if (Format.Channels[channel].IsActive)
                {
                    bits.Add(channel, codes[channel]);
                }
            }
        }
    }
}

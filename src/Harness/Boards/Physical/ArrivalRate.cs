using EmgHil.BoardLink.Host;
using EmgHil.Harness.Scenarios;

namespace EmgHil.Harness.Boards.Physical;

/// <summary>
/// Holds the rate at which a physical board's frames arrive against the rate that was set. Nothing else shows a board
/// that says one rate and runs at another.
/// </summary>
internal sealed class ArrivalRate(double setRateHz, string protocol)
{
    /// <summary>The internal oscillator's tolerance over temperature (datasheet 7.5).</summary>
    public const double Tolerance = 0.025;

    /// <summary>A wrong rate code is off by a factor of two at least. No delay on the way comes near this.</summary>
    private const double GrossRatio = 1.4;

    /// <summary>How much a USB adapter's latency timer may shift the first and last arrivals.</summary>
    private const double JitterSeconds = 0.03;

    private const double ShortestSpanSeconds = 0.5;
    private const int MostArrivals = 2048;

    private readonly List<Arrival> _arrivals = [];
    private int _segment;

    public double SpanSeconds => _arrivals.Count < 2 ? 0 : _arrivals[^1].Seconds - _arrivals[0].Seconds;

    /// <summary>Null if the stream was too short, or too uneven, to tell.</summary>
    public double? RateHz
    {
        get
        {
            if (SpanSeconds < ShortestSpanSeconds)
            {
                return null;
            }

            return ArrivalLine.RateHz(_arrivals) ?? GrosslyWrongRateHz();
        }
    }

    /// <summary>The share by which the rate is off, less what the arrivals' jitter can explain.</summary>
    public double? Error =>
        RateHz is { } rateHz ? Math.Max(0, Math.Abs((rateHz / setRateHz) - 1) - (JitterSeconds / SpanSeconds)) : null;

    /// <summary>Whether the stream must not be used as it is labelled.</summary>
    public bool IsWrong => Error > Tolerance;

    public string Cause =>
        $"wrong rate: the board was set to {setRateHz:0.#} SPS, and its frames arrive at {RateHz:0.#} a second. "
        + (
            protocol == ProtocolSection.Cyton
                ? "A stock Cyton goes back to 250 SPS and gain 24 when it starts to stream over its radio. Use those settings"
                : "Check the rate that the firmware sets, the chip's clock, and that the link can carry every frame"
        );

    /// <summary>By this time, the stream's samples up to the end of <paramref name="frames"/> had come or were counted lost.</summary>
    public void Add(FrameBlock frames, double seconds)
    {
        // The length of a break is only estimated, so the samples on its two sides are not on one line.
        if (frames.Segment != _segment)
        {
            _segment = frames.Segment;
            _arrivals.Clear();
        }

        if (_arrivals.Count == MostArrivals)
        {
            Thin();
        }

        _arrivals.Add(new Arrival(frames.FirstSample + frames.Count, seconds));
    }

    // The median over stretches of the stream, so that one stall and its catching up do not count.
    private double? GrosslyWrongRateHz()
    {
        const int Stretches = 5;
        int length = (_arrivals.Count - 1) / Stretches;
        if (length == 0)
        {
            return null;
        }

        double RateOver(int first, int last) =>
            (_arrivals[last].Sample - _arrivals[first].Sample) / (_arrivals[last].Seconds - _arrivals[first].Seconds);

        double whole = RateOver(0, _arrivals.Count - 1);
        double median = Enumerable
            .Range(0, Stretches)
            .Select(stretch => RateOver(stretch * length, (stretch + 1) * length))
            .Order()
            .ElementAt(Stretches / 2);
        bool isSlow = Math.Max(whole, median) < setRateHz / GrossRatio;
        bool isFast = Math.Min(whole, median) > setRateHz * GrossRatio;
        return isSlow || isFast ? whole : null;
    }

    // Of each pair, the one that was delayed less says more.
    private void Thin()
    {
        double Delay(Arrival arrival) => arrival.Seconds - (arrival.Sample / setRateHz);

        Arrival[] kept = [.. _arrivals.Chunk(2).Select(pair => pair.MinBy(Delay))];
        _arrivals.Clear();
        _arrivals.AddRange(kept);
    }
}

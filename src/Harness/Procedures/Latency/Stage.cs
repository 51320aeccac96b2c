using HdrHistogram;

namespace EmgHil.Harness.Procedures.Latency;

/// <summary>The times that one stage took, to three digits, with those of the warm-up apart.</summary>
internal sealed class Stage(string name)
{
    private const double NanosecondsPerSecond = 1e9;
    private const long LongestNs = 10_000_000_000_000;

    public string Name => name;

    public LongHistogram WarmUp { get; } = new(LongestNs, 3);

    public LongHistogram Steady { get; } = new(LongestNs, 3);

    public static double SecondsAt(LongHistogram times, double percentile) =>
        times.TotalCount == 0
            ? double.NaN
            : (percentile < 100 ? times.GetValueAtPercentile(percentile) : times.GetMaxValue()) / NanosecondsPerSecond;

    public void Record(double seconds, bool isWarmUp) =>
        (isWarmUp ? WarmUp : Steady).RecordValue((long)Math.Clamp(seconds * NanosecondsPerSecond, 0, LongestNs));
}

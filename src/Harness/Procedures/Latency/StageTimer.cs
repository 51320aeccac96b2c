namespace EmgHil.Harness.Procedures.Latency;

/// <summary>Is told when each stage ends, and keeps the times. Those counted from when a sample was due wait until <see cref="Finish"/>, when the board's clock is known.</summary>
/// <param name="warmUpSamples">Whatever concerns an earlier sample is warm-up.</param>
internal sealed class StageTimer(long warmUpSamples)
{
    // The arrivals of each unbroken stretch of the stream, and the outcomes of its windows.
    private readonly List<(List<Arrival> Frames, List<Arrival> Windows)> _segments = [];
    private double _stageBegan,
        _filterSeconds;
    private long _lastSample;
    private int _segment = -1;

    public Stage Link { get; } = new("link");

    public Stage Decoding { get; } = new("decoding");

    public Stage Filter { get; } = new("filter");

    public Stage Features { get; } = new("features");

    public Stage Classifier { get; } = new("classifier");

    public Stage Total { get; } = new("last sample to decision");

    public IEnumerable<Stage> Stages => [Link, Decoding, Filter, Features, Classifier, Total];

    public void Decoded(int segment, long lastSample, double arrivedSeconds, double nowSeconds)
    {
        if (segment != _segment)
        {
            _segments.Add(([], []));
        }

        // Of two blocks from one read, the second has waited for the first, and not for the decoder.
        Decoding.Record(nowSeconds - Math.Max(arrivedSeconds, _stageBegan), lastSample < warmUpSamples);
        _segments[^1].Frames.Add(new Arrival(lastSample, arrivedSeconds));
        _segment = segment;
        _lastSample = lastSample;
        _stageBegan = nowSeconds;
        _filterSeconds = 0;
    }

    /// <summary>The filters have reached the end of a window.</summary>
    public void WindowFiltered(double nowSeconds) => _filterSeconds += Lap(nowSeconds);

    public void BlockFiltered(double nowSeconds) =>
        Filter.Record(_filterSeconds + Lap(nowSeconds), _lastSample < warmUpSamples);

    /// <summary>A window is done with, whether or not it could be decided on.</summary>
    /// <param name="lastSample">The window's.</param>
    /// <param name="featuresSeconds">When its features were ready; null if it was invalid.</param>
    /// <param name="wasClassified">Whether a classifier then ran.</param>
    /// <param name="nowSeconds">The time.</param>
    public void WindowDone(long lastSample, double? featuresSeconds, bool wasClassified, double nowSeconds)
    {
        if (featuresSeconds is { } ready)
        {
            Features.Record(Lap(ready), lastSample < warmUpSamples);
        }

        double seconds = Lap(nowSeconds);
        if (wasClassified)
        {
            Classifier.Record(seconds, lastSample < warmUpSamples);
        }

        _segments[^1].Windows.Add(new Arrival(lastSample, nowSeconds));
    }

    /// <summary>Counts every sample and window from when it was due. One that was lost counts until the host knew of it.</summary>
    /// <param name="known">The timetable up to the first restart, if the board has told it.</param>
    /// <param name="nominalRateHz">For when it must be estimated.</param>
    /// <param name="end">The run's last sample, and when the host gave up any that had not come.</param>
    /// <returns>The last timetable that was used.</returns>
    public Timetable Finish(Timetable? known, double nominalRateHz, Arrival end)
    {
        Timetable timetable = default;
        long sample = 0;
        foreach ((int index, (List<Arrival> frames, List<Arrival> windows)) in _segments.Index())
        {
            timetable = index == 0 && known is { } told ? told : Timetable.Under(frames, nominalRateHz);
            foreach (Arrival arrival in index == _segments.Count - 1 ? frames.Append(end) : frames)
            {
                for (; sample <= arrival.LastSample; sample++)
                {
                    Link.Record(arrival.Seconds - timetable.DueSeconds(sample), sample < warmUpSamples);
                }
            }

            foreach (Arrival window in windows)
            {
                Total.Record(
                    window.Seconds - timetable.DueSeconds(window.LastSample),
                    window.LastSample < warmUpSamples
                );
            }
        }

        return timetable;
    }

    private double Lap(double nowSeconds)
    {
        double seconds = nowSeconds - _stageBegan;
        _stageBegan = nowSeconds;
        return seconds;
    }
}

using System.Runtime.CompilerServices;
using EmgHil.Harness.Results.Parts;

namespace EmgHil.Harness.Runs.Plots;

/// <summary>Divides a stretch of samples evenly among a timeline's pixels, so that a plot needs the same memory however long the run is.</summary>
internal sealed class Buckets(long firstSample, long endSample, double rateHz)
{
    private readonly long _samples = Math.Max(1, endSample - firstSample);
    private int _latest;
    private long _latestStart;
    private long _latestEnd;

    public int Count { get; } = (int)Math.Clamp(endSample - firstSample, 1, Timeline.Pixels);

    public long FirstSample => firstSample;

    public long EndSample => firstSample + _samples;

    public double FromSeconds => firstSample / rateHz;

    public double ToSeconds => EndSample / rateHz;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Of(long sample)
    {
        // Samples come in order, so the last answer usually holds, which spares a division.
        if (sample < _latestStart || sample >= _latestEnd)
        {
            _latest = (int)((Math.Clamp(sample - firstSample, 0, _samples - 1) * Count) / _samples);
            _latestStart = StartOf(_latest);
            _latestEnd = StartOf(_latest + 1);
        }

        return _latest;
    }

    public long StartOf(int bucket) => firstSample + (((bucket * _samples) + Count - 1) / Count);

    /// <summary>Sets the flag of each bucket that holds any of these samples.</summary>
    public void Mark(bool[] flags, long fromSample, long toSample)
    {
        if (fromSample < toSample && toSample > firstSample && fromSample < EndSample)
        {
            flags.AsSpan(Of(fromSample)..(Of(toSample - 1) + 1)).Fill(true);
        }
    }

    public List<Period> Periods(bool[] flags)
    {
        List<Period> periods = [];
        for (int bucket = 0, first = 0; bucket < Count; bucket++)
        {
            if (!flags[bucket])
            {
                first = bucket + 1;
            }
            else if (bucket + 1 == Count || !flags[bucket + 1])
            {
                periods.Add(new Period(StartOf(first) / rateHz, StartOf(bucket + 1) / rateHz));
            }
        }

        return periods;
    }
}

/// <summary>The least and the greatest value in each bucket, which keeps a spike of a single sample.</summary>
internal sealed class Envelope
{
    private readonly double[] _least,
        _most;

    public Envelope(Buckets buckets)
    {
        _least = new double[buckets.Count];
        _most = new double[buckets.Count];
        Array.Fill(_least, double.NaN);
        Array.Fill(_most, double.NaN);
    }

    /// <summary>A NaN adds nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int bucket, double value)
    {
        if (value < _least[bucket] || double.IsNaN(_least[bucket]))
        {
            _least[bucket] = value;
        }

        if (value > _most[bucket] || double.IsNaN(_most[bucket]))
        {
            _most[bucket] = value;
        }
    }

    public bool IsEmpty => Array.TrueForAll(_least, double.IsNaN);

    public Lane ToLane(string name, string unit) => new(name, unit, _least, _most);
}

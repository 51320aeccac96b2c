namespace EmgHil.HilRunner.Live;

/// <summary>A channel's recent past, oldest column first. A column with no sample has null for its lowest and highest.</summary>
internal sealed record Trace(double ColumnSeconds, float?[] Low, float?[] High, bool[] HasGap);

/// <summary>The last half minute of a stream, as the lowest and highest sample of each millisecond, so that thinning loses no spike.</summary>
internal sealed class TraceHistory
{
    public const int LongestSeconds = 30;
    private const int BinsASecond = 1000;

    private readonly int _channelCount,
        _samplesABin,
        _capacity;
    private readonly double _binSeconds;
    private readonly float[] _low,
        _high;
    private readonly bool[] _hasGap;
    private long _binsBegun,
        _endSample;

    public TraceHistory(int channelCount, double rateHz)
    {
        _channelCount = channelCount;
        _samplesABin = Math.Max(1, (int)(rateHz / BinsASecond));
        _binSeconds = _samplesABin / rateHz;
        _capacity = (int)Math.Ceiling(LongestSeconds / _binSeconds);
        _low = new float[_capacity * channelCount];
        _high = new float[_capacity * channelCount];
        _hasGap = new bool[_capacity];
    }

    /// <summary>Takes frames. Any samples between the last ones and <paramref name="firstSample"/> were lost.</summary>
    public void Add(long firstSample, ReadOnlySpan<double> frames)
    {
        if (firstSample > _endSample)
        {
            long lastLost = (firstSample - 1) / _samplesABin;
            for (long bin = Math.Max(_endSample / _samplesABin, lastLost - _capacity + 1); bin <= lastLost; bin++)
            {
                _hasGap[SlotOf(bin)] = true;
            }
        }

        for (_endSample = firstSample; !frames.IsEmpty; frames = frames[_channelCount..])
        {
            int start = SlotOf(_endSample++ / _samplesABin) * _channelCount;
            for (int channel = 0; channel < _channelCount; channel++)
            {
                _low[start + channel] = Math.Min(_low[start + channel], (float)frames[channel]);
                _high[start + channel] = Math.Max(_high[start + channel], (float)frames[channel]);
            }
        }
    }

    /// <summary>The last seconds of a channel. Columns begin at fixed samples, so that a trace keeps its shape as it scrolls.</summary>
    public Trace Thin(int channel, double seconds, int mostColumns)
    {
        int binsAColumn = (int)Math.Ceiling(seconds / _binSeconds / mostColumns);
        long endColumn = (_binsBegun + binsAColumn - 1) / binsAColumn;
        int count = (int)Math.Min(endColumn, Math.Ceiling(seconds / _binSeconds / binsAColumn));
        var trace = new Trace(binsAColumn * _binSeconds, new float?[count], new float?[count], new bool[count]);
        for (int column = 0; column < count; column++)
        {
            long firstBin = (endColumn - count + column) * binsAColumn;
            float low = float.PositiveInfinity;
            float high = float.NegativeInfinity;
            for (
                long bin = Math.Max(firstBin, _binsBegun - _capacity);
                bin < Math.Min(firstBin + binsAColumn, _binsBegun);
                bin++
            )
            {
                int slot = (int)(bin % _capacity);
                low = Math.Min(low, _low[(slot * _channelCount) + channel]);
                high = Math.Max(high, _high[(slot * _channelCount) + channel]);
                trace.HasGap[column] |= _hasGap[slot];
            }

            if (low <= high)
            {
                trace.Low[column] = MathF.Round(low, 2);
                trace.High[column] = MathF.Round(high, 2);
            }
        }

        return trace;
    }

    /// <summary>Where a bin is kept. A new one takes the place of the oldest.</summary>
    private int SlotOf(long bin)
    {
        int slot = (int)(bin % _capacity);
        if (bin >= _binsBegun)
        {
            _low.AsSpan(slot * _channelCount, _channelCount).Fill(float.PositiveInfinity);
            _high.AsSpan(slot * _channelCount, _channelCount).Fill(float.NegativeInfinity);
            _hasGap[slot] = false;
            _binsBegun = bin + 1;
        }

        return slot;
    }
}

using System.Runtime.InteropServices;
using EmgHil.BoardLink.Chip;

namespace EmgHil.BoardLink.Host;

internal record struct FrameRun(int Segment, long FirstConversion, long FirstSample, int Count);

/// <summary>Puts decoded frames on one timeline, keeps the account of loss, and holds them until they are read.</summary>
internal sealed class FrameQueue(AcquisitionFormat format, LinkStatistics statistics, Func<TimeSpan> lastByteAt)
{
    private const int GapsRemembered = 64;

    private readonly List<int> _status = [],
        _codes = [];
    private readonly List<int> _decisions = [];
    private readonly List<FrameRun> _runs = [];
    private readonly Queue<(long First, long End)> _gaps = new();
    private int _firstRun,
        _framesTaken,
        _segment;
    private long _nextSampleAdded,
        _nextSampleTaken;
    private long? _sampleOfConversion0 = 0;
    private TimeSpan? _lastFrameAt;

    public AcquisitionFormat Format => format;

    public LinkStatistics Statistics => statistics;

    public bool IsEmpty => _runs.Count == 0;

    /// <summary>The conversion that should come next.</summary>
    public long Expected { get; private set; }

    /// <summary>How many of the latest frames in a row had a bad status word.</summary>
    public int BadStatusRun { get; private set; }

    public void Add(
        long conversion,
        ReadOnlySpan<int> status,
        ReadOnlySpan<int> codes,
        int decision = FrameBlock.NoDecision
    )
    {
        if (conversion < Expected)
        {
            CountStale(conversion);
            return;
        }

        SkipTo(conversion);
        Expected++;
        foreach (int word in status)
        {
            if (!new StatusWord(word).IsValid)
            {
                statistics.BadStatusFrames++;
                statistics.LastBadStatus = word;
                statistics.LostFrames++;
                BadStatusRun++;
                return;
            }
        }

        long sample = conversion + (_sampleOfConversion0 ??= SampleAfterBreak() - conversion);
        if (!IsEmpty && sample == _nextSampleAdded)
        {
            CollectionsMarshal.AsSpan(_runs)[^1].Count++;
        }
        else
        {
            _runs.Add(new FrameRun(_segment, conversion, sample, 1));
        }

        _status.AddRange(status);
        _codes.AddRange(codes);
        _decisions.Add(decision);
        (_nextSampleAdded, _lastFrameAt, BadStatusRun) = (sample + 1, TimeOf(sample), 0);
        statistics.ReceivedFrames++;
    }

    /// <summary>Counts what has not come before <paramref name="conversion"/> as lost.</summary>
    public void SkipTo(long conversion)
    {
        if (conversion > Expected)
        {
            if (_gaps.Count == GapsRemembered)
            {
                _gaps.Dequeue();
            }

            _gaps.Enqueue((Expected, conversion));
            statistics.LostFrames += conversion - Expected;
            Expected = conversion;
        }
    }

    /// <summary>Conversions count from 0 again.</summary>
    public void BeginSegment()
    {
        _lastFrameAt ??= lastByteAt();
        _segment = ++statistics.Restarts;
        Expected = 0;
        BadStatusRun = 0;
        _sampleOfConversion0 = null;
        _gaps.Clear();
    }

    public bool TryTake(FrameBlock block)
    {
        if (IsEmpty)
        {
            return false;
        }

        FrameRun run = _runs[_firstRun];
        int count = Math.Min(run.Count, block.Capacity),
            chips = format.Parts.Count,
            channels = format.Channels.Count;
        block.Fill(
            format,
            run with
            {
                Count = count,
            },
            run.FirstSample - _nextSampleTaken,
            CollectionsMarshal.AsSpan(_status).Slice(_framesTaken * chips, count * chips),
            CollectionsMarshal.AsSpan(_codes).Slice(_framesTaken * channels, count * channels),
            CollectionsMarshal.AsSpan(_decisions).Slice(_framesTaken, count)
        );
        _nextSampleTaken = run.FirstSample + count;
        _framesTaken = _framesTaken + count;
        _runs[_firstRun] = new FrameRun(
            run.Segment,
            run.FirstConversion + count,
            run.FirstSample + count,
            run.Count - count
        );
        if (count == run.Count && ++_firstRun == _runs.Count)
        {
            _firstRun = 0;
            _framesTaken = 0;
            _runs.Clear();
            _status.Clear();
            _codes.Clear();
            _decisions.Clear();
        }

        return true;
    }

    // A frame may arrive late, as do those that a board holds while it waits for a chip that has halted. The frames before it tell when it was due.
    private TimeSpan TimeOf(long sample)
    {
        const double SlowestClock = 0.98;
        TimeSpan arrival = lastByteAt();
        TimeSpan due =
            _lastFrameAt + TimeSpan.FromSeconds((sample + 1 - _nextSampleAdded) / (SlowestClock * format.SampleRateHz))
            ?? arrival;
        return due < arrival ? due : arrival;
    }

    // At least one sample is missing, so that nobody takes the two sides of a break for one signal.
    private long SampleAfterBreak() =>
        _nextSampleAdded
        + Math.Max(1, (long)((lastByteAt() - _lastFrameAt!.Value).TotalSeconds * format.SampleRateHz) - 1);

    private void CountStale(long conversion)
    {
        if (_gaps.Any(gap => conversion >= gap.First && conversion < gap.End))
        {
            statistics.LateFrames++;
        }
        else
        {
            statistics.RepeatedFrames++;
        }
    }
}

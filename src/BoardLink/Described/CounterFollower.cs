using EmgHil.BoardLink.Host;

namespace EmgHil.BoardLink.Described;

/// <summary>
/// Numbers records by their counter. Without a strong checksum the counter itself may be damaged,
/// so a record that jumps is held until the next one agrees with it.
/// </summary>
internal sealed class CounterFollower(
    RecordLayout layout,
    FrameQueue frames,
    Func<Record> newRecord,
    uint? firstCounter
)
{
    /// <summary>A counter at most so many records behind is a repeat, not a loss of nearly a whole lap.</summary>
    private const int LongestStepBack = 8;

    private readonly long _lap = 1L << (layout.Counter?.Bits ?? 0);
    private readonly int _step = layout.Counter is { CountsFrames: true } ? layout.Frames : 1;
    private Record _held = newRecord();
    private bool _isHolding;
    private uint? _expected = firstCounter;

    /// <summary>The record to fill next.</summary>
    public Record Next { get; private set; } = newRecord();

    /// <summary>How many good records a break can cost: one that is held, and those that a short counter shows as repeats.</summary>
    public int MostDoubted =>
        layout.Counter?.Bits switch
        {
            null => 0,
            < 32 => 1 + LongestStepBack,
            _ => 1,
        };

    /// <summary>Takes <see cref="Next"/>, once it is filled.</summary>
    public void Take()
    {
        if (layout.Counter is null)
        {
            Deliver(Next, frames.Expected);
            return;
        }

        _expected ??= Next.Counter;
        long behind = _lap - Ahead(Next);
        if (behind <= Math.Min(LongestStepBack * _step, _lap / 4))
        {
            Deliver(Next, frames.Expected - FramesIn(behind));
            return;
        }

        if (_isHolding && Ahead(Next) > Ahead(_held))
        {
            Accept(_held);
        }
        else if (_isHolding)
        {
            frames.Statistics.DamagedPackets++;
        }

        _isHolding = Ahead(Next) > 0;
        if (_isHolding)
        {
            (_held, Next) = (Next, _held);
        }
        else
        {
            Accept(Next);
        }
    }

    private long Ahead(Record record) => (record.Counter - _expected!.Value) & (_lap - 1);

    private long FramesIn(long counts) => counts * layout.Frames / _step;

    private void Accept(Record record)
    {
        long ahead = Ahead(record);
        if (_lap > ushort.MaxValue && ahead >= _lap / 2)
        {
            frames.BeginSegment();
            frames.Statistics.LastProblem = "the counter went back, so the board restarted";
            ahead = 0;
        }

        Deliver(record, frames.Expected + FramesIn(ahead));
        _expected = record.Counter + (uint)_step;
    }

    private void Deliver(Record record, long firstConversion)
    {
        for (int frame = 0; frame < layout.Frames; frame++)
        {
            int decision = frame == layout.Frames - 1 ? record.Decision : FrameBlock.NoDecision;
            frames.Add(firstConversion + frame, record.StatusOf(frame), record.CodesOf(frame), decision);
        }
    }
}

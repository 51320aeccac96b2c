using EmgHil.Ads1298Emulator;

namespace EmgHil.Harness.Boards.Audit;

/// <summary>The frames that the chips really produced, numbered from power-up, and kept until the host can no longer receive them.</summary>
internal sealed class ConversionLog
{
    private const int MostFramesKept = 1 << 20;

    private int _capacity = 2048;
    private int[] _words;
    private bool _isAudited;

    public ConversionLog(Ads1298Bus bus, InputOrder? order = null)
    {
        Order = order ?? InputOrder.Natural;
        Chips = bus.Chips.Count;
        Channels = bus.Chips.Sum(chip => chip.ChannelCount);
        _words = new int[_capacity * Stride];
        foreach ((int index, Ads1298Chip chip) in bus.Chips.Index())
        {
            int firstChannel = bus.Chips.Take(index).Sum(earlier => earlier.ChannelCount);
            chip.Converted += conversion =>
            {
                // Chips in step convert at the same instant, the first one first.
                long number = index == 0 ? Add() : Count - 1;
                if (number >= 0)
                {
                    Status(number)[index] = conversion.Status;
                    Order.Place(conversion.Codes, firstChannel, Codes(number));
                }
            };
        }
    }

    /// <summary>The order of a frame's codes here, which is the host's.</summary>
    public InputOrder Order { get; }

    public int Chips { get; }

    public int Channels { get; }

    /// <summary>How many conversions there have been.</summary>
    public long Count { get; private set; }

    public long Oldest { get; private set; }

    /// <summary>Frames before this one may be forgotten.</summary>
    public long NeededFrom { get; set; } = long.MaxValue;

    /// <summary>The number of the scenario's first conversion.</summary>
    public long Origin { get; private set; }

    private int Stride => Chips + Channels + 1;

    /// <summary>Says that the scenario begins with the next conversion.</summary>
    public void MarkOrigin()
    {
        Origin = Count;
        NeededFrom = _isAudited ? Count - 1024 : long.MaxValue;
    }

    /// <summary>Says that an audit will move <see cref="NeededFrom"/> on. Without one, the log keeps only the newest frames, and does not grow.</summary>
    public ConversionLog KeptForAudit()
    {
        _isAudited = true;
        return this;
    }

    public bool Holds(long number) => number >= Oldest && number < Count;

    public Span<int> Status(long number) => Slot(number)[..Chips];

    public Span<int> Codes(long number) => Slot(number).Slice(Chips, Channels);

    public bool WasReceived(long number) => Slot(number)[^1] != 0;

    public void MarkReceived(long number) => Slot(number)[^1] = 1;

    private long Add()
    {
        if (Count - Oldest == _capacity)
        {
            if (Oldest < NeededFrom || _capacity == MostFramesKept)
            {
                Oldest++;
            }
            else
            {
                Grow();
            }
        }

        Slot(Count).Clear();
        return Count++;
    }

    private Span<int> Slot(long number) => _words.AsSpan((int)(number & (_capacity - 1)) * Stride, Stride);

    private void Grow()
    {
        // With the old ring in both halves, each frame is in place whichever half its number falls in.
        _words = [.. _words, .. _words];
        _capacity *= 2;
    }
}

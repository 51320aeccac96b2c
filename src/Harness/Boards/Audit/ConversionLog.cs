using System.Runtime.CompilerServices;
using EmgHil.Ads1298Emulator;

namespace EmgHil.Harness.Boards.Audit;

/// <param name="TimePs">When DRDY fell.</param>
/// <param name="PeriodPs">The true time between conversions then.</param>
/// <param name="Due">Counts conversions, and also those that were due while the chip stood still.</param>
/// <param name="Settings">The same object for as long as they do not change.</param>
internal readonly record struct ConversionStamp(long TimePs, long PeriodPs, long Due, ConverterSettings Settings);

/// <summary>The frames that the chips really produced, numbered from power-up, and kept until the host can no longer receive them.</summary>
internal sealed class ConversionLog
{
    private const int MostFramesKept = 1 << 20;

    private readonly Ads1298Bus _bus;
    private int _capacity = 2048;
    private int[] _words;
    private ConversionStamp[] _stamps;
    private bool _isAudited;
    private bool _mayHaveChanged = true;

    public ConversionLog(Ads1298Bus bus, InputOrder? order = null)
    {
        Order = order ?? InputOrder.Natural;
        Chips = bus.Chips.Count;
        Channels = bus.Chips.Sum(chip => chip.ChannelCount);
        _bus = bus;
        _words = new int[_capacity * Stride];
        _stamps = new ConversionStamp[_capacity];
        bus.CommandDecoded += command => _mayHaveChanged |= command.Text != "RDATA";
        foreach ((int index, Ads1298Chip chip) in bus.Chips.Index())
        {
            int firstChannel = bus.Chips.Take(index).Sum(earlier => earlier.ChannelCount);
            chip.Converted += conversion =>
            {
                // Chips in step convert at the same instant, the first one first.
                long number = index == 0 ? Add(conversion.TimePs) : Count - 1;

                // A later chip that goes on while the first has halted must not change the first's last frame.
                if (number >= 0 && conversion.TimePs - Newest.TimePs < Newest.PeriodPs)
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

    /// <summary>The <see cref="ConversionStamp.Due"/> of the scenario's first conversion.</summary>
    public long OriginDue { get; private set; }

    /// <summary>That of the latest conversion, if there has been one.</summary>
    public ConversionStamp Newest { get; private set; }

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

    /// <summary>Says that a chip's registers may have changed with no command on the bus.</summary>
    public void ReadSettingsAgain() => _mayHaveChanged = true;

    public ref readonly ConversionStamp Stamp(long number) => ref _stamps[number & (_capacity - 1)];

    public bool Holds(long number) => number >= Oldest && number < Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<int> Status(long number) => Slot(number)[..Chips];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<int> Codes(long number) => Slot(number).Slice(Chips, Channels);

    public bool WasReceived(long number) => Slot(number)[^1] != 0;

    public void MarkReceived(long number) => Slot(number)[^1] = 1;

    private long Add(long timePs)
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
        Newest = StampAt(timePs);
        _stamps[Count & (_capacity - 1)] = Newest;
        OriginDue = Count == Origin ? Newest.Due : OriginDue;
        return Count++;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ConversionStamp StampAt(long timePs)
    {
        ConverterSettings settings = Newest.Settings;
        if (_mayHaveChanged)
        {
            _mayHaveChanged = false;
            var now = ConverterSettings.Of(_bus, Order);
            settings = Count > 0 && now.IsSameAs(settings) ? settings : now;
        }

        long periodPs = _bus.State.Chips[0].Timer.PeriodPs;
        long waitPs = timePs - Newest.TimePs;
        bool stoodStill = Count > 0 && waitPs > periodPs + (periodPs / 2);
        return new(timePs, periodPs, Newest.Due + (stoodStill ? (waitPs + (periodPs / 2)) / periodPs : 1), settings);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<int> Slot(long number) => _words.AsSpan((int)(number & (_capacity - 1)) * Stride, Stride);

    private void Grow()
    {
        // With the old ring in both halves, each frame is in place whichever half its number falls in.
        _words = [.. _words, .. _words];
        _stamps = [.. _stamps, .. _stamps];
        _capacity *= 2;
    }
}

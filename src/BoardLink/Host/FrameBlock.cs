using System.Runtime.CompilerServices;
using EmgHil.BoardLink.Chip;

namespace EmgHil.BoardLink.Host;

/// <summary>Consecutive frames, with no gap among them. <see cref="BoardClient.Read"/> fills it again and again.</summary>
/// <param name="capacity">The most frames that one read returns.</param>
public sealed class FrameBlock(int capacity = 1024)
{
    internal const int NoDecision = -1;

    private readonly List<int> _decisions = [];
    private int[] _status = [],
        _codes = [];
    private int _chipCount;

    /// <summary>The most frames that one read returns.</summary>
    public int Capacity { get; } = capacity > 0 ? capacity : throw new ArgumentOutOfRangeException(nameof(capacity));

    /// <summary>The frames that it holds.</summary>
    public int Count { get; private set; }

    /// <summary>The channels in each frame, powered or not.</summary>
    public int ChannelCount { get; private set; }

    /// <summary>The rate and scale.</summary>
    public AcquisitionFormat Format { get; private set; } = new(0, [], []);

    /// <summary>How many times the stream had begun again before these frames; 0 unless the board or a chip has reset.</summary>
    public int Segment { get; private set; }

    /// <summary>The number of the first frame's conversion, from 0 at the start of its segment.</summary>
    public long FirstConversion { get; private set; }

    /// <summary>The first frame's place in time, in samples since the start. Across a restart it is estimated from the host's clock.</summary>
    public long FirstSample { get; private set; }

    /// <summary>The samples missing between the block before and this one.</summary>
    public long MissingBefore { get; private set; }

    /// <summary>All codes, frame after frame.</summary>
    public ReadOnlySpan<int> Codes
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _codes.AsSpan(0, Count * ChannelCount);
    }

    /// <summary>One frame's codes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> CodesOf(int frame) => Codes.Slice(frame * ChannelCount, ChannelCount);

    /// <summary>A chip's status word in one frame. It is C00000h where the protocol has none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public StatusWord StatusOf(int frame, int chip = 0) =>
        new(_status.AsSpan(0, Count * _chipCount).Slice(frame * _chipCount, _chipCount)[chip]);

    /// <summary>Which of a channel's electrodes are off in one frame, of those that DC lead-off senses.</summary>
    public Electrodes LeadOff(int frame, int channel)
    {
        ChannelFormat format = Format.Channels[channel];
        return StatusOf(frame, format.Chip).LeadOff(format.IndexInChip) & format.DcSensed;
    }

    /// <summary>Writes one channel's <see cref="Count"/> samples, in microvolts at the electrodes.</summary>
    public void CopyMicrovolts(int channel, Span<double> microvolts)
    {
        double scale = Format.Channels[channel].MicrovoltsPerCode;
        for (int frame = 0; frame < Count; frame++)
        {
            microvolts[frame] = _codes[(frame * ChannelCount) + channel] * scale;
        }
    }

    /// <summary>False only if <see cref="LeadOff"/> is none for every channel of the frame.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal bool FlagsAnyLeadOff(int frame)
    {
        int bits = 0;
        foreach (int word in _status.AsSpan(frame * _chipCount, _chipCount))
        {
            bits |= word;
        }

        return new StatusWord(bits).FlagsAnyLeadOff;
    }

    /// <summary>The index of the label that the board sent with a frame, or <see cref="NoDecision"/>.</summary>
    internal int DecisionOf(int frame) => frame < _decisions.Count ? _decisions[frame] : NoDecision;

    internal void Clear()
    {
        Count = 0;
        MissingBefore = 0;
    }

    internal void Fill(
        AcquisitionFormat format,
        FrameRun run,
        long missingBefore,
        ReadOnlySpan<int> status,
        ReadOnlySpan<int> codes,
        ReadOnlySpan<int> decisions = default
    )
    {
        Format = format;
        ChannelCount = format.Channels.Count;
        _chipCount = format.Parts.Count;
        MissingBefore = missingBefore;
        (Segment, FirstConversion, FirstSample, Count) = run;
        if (_codes.Length < codes.Length || _status.Length < status.Length)
        {
            _status = new int[Capacity * _chipCount];
            _codes = new int[Capacity * ChannelCount];
        }

        status.CopyTo(_status);
        codes.CopyTo(_codes);
        _decisions.Clear();
        _decisions.AddRange(decisions);
    }
}

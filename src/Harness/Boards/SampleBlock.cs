using System.Runtime.CompilerServices;
using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Host;

namespace EmgHil.Harness.Boards;

/// <summary>Consecutive samples of a scenario's channels, as the host received them. It is filled again for each delivery.</summary>
/// <param name="channels">Their places on the board.</param>
/// <param name="gainStage">The gain between the electrodes and the chip.</param>
/// <param name="frames">Where they are taken from.</param>
internal sealed class SampleBlock(int[] channels, double gainStage, FrameBlock frames)
{
    private const int Capacity = 1024;
    private const int HalfScaleCode = 1 << 22;

    private readonly double[] _microvolts = new double[frames.Capacity * channels.Length];
    private readonly bool[] _detached = new bool[frames.Capacity * channels.Length];
    private AcquisitionFormat? _format;
    private double[] _scales = [];

    /// <summary>For the board's first channels.</summary>
    public SampleBlock(int channelCount, double gainStage)
        : this([.. Enumerable.Range(0, channelCount)], gainStage, new FrameBlock(Capacity)) { }

    /// <summary>The same frames as they were decoded. It can hold more than <see cref="Count"/> at the scenario's end.</summary>
    public FrameBlock Frames { get; } = frames;

    public int ChannelCount => channels.Length;

    public int Count { get; private set; }

    /// <summary>Counted from the scenario's start, lost samples included.</summary>
    public long FirstSample { get; private set; }

    public long EndSample => FirstSample + Count;

    /// <summary>Samples lost between the block before and this one.</summary>
    public long MissingBefore { get; private set; }

    /// <summary>When the host had them, from the scenario's start.</summary>
    public double ArrivalSeconds { get; private set; }

    /// <summary>At the electrodes, frame after frame.</summary>
    public ReadOnlySpan<double> Microvolts
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _microvolts.AsSpan(0, Count * ChannelCount);
    }

    /// <summary>Whether <see cref="IsDetached"/> holds for any sample. It seldom does, so this spares asking of each.</summary>
    public bool HasDetached { get; private set; }

    public bool IsClipped(int frame, int channel) => Datasheet.IsAtRail(Frames.CodesOf(frame)[channels[channel]]);

    /// <summary>Whether the status word says that an electrode is off, or the code is at a rail, which is all that shows without lead-off detection.</summary>
    public bool IsDetached(int frame, int channel) => HasDetached && _detached[(frame * ChannelCount) + channel];

    /// <summary>Takes the first <paramref name="count"/> of <see cref="Frames"/>.</summary>
    public void Fill(long firstSample, int count, double arrivalSeconds)
    {
        MissingBefore = firstSample - EndSample;
        FirstSample = firstSample;
        Count = count;
        ArrivalSeconds = arrivalSeconds;
        if (!ReferenceEquals(_format, Frames.Format))
        {
            _format = Frames.Format;
            _scales = Array.ConvertAll(channels, channel =>
                Frames.Format.Channels[channel].MicrovoltsPerCode / gainStage
            );
        }

        HasDetached = false;
        if (!Scale())
        {
            FindDetached();
        }
    }

    // Returns whether every sample is surely attached.
    private bool Scale()
    {
        int[] places = channels;
        ReadOnlySpan<double> scales = _scales.AsSpan(0, places.Length);
        bool mayBeOff = false;
        int sizeBits = 0;
        for (int frame = 0; frame < Count; frame++)
        {
            ReadOnlySpan<int> codes = Frames.CodesOf(frame);
            Span<double> microvolts = _microvolts.AsSpan(frame * places.Length, places.Length);
            mayBeOff |= Frames.FlagsAnyLeadOff(frame);
            for (int channel = 0; channel < places.Length; channel++)
            {
                int code = codes[places[channel]];
                microvolts[channel] = code * scales[channel];
                sizeBits |= code ^ (code >> 31);
            }
        }

        return !mayBeOff && sizeBits < HalfScaleCode;
    }

    private void FindDetached()
    {
        for (int frame = 0, at = 0; frame < Count; frame++)
        {
            bool mayBeOff = Frames.FlagsAnyLeadOff(frame);
            for (int channel = 0; channel < channels.Length; channel++, at++)
            {
                HasDetached |= _detached[at] =
                    IsClipped(frame, channel)
                    || (mayBeOff && Frames.LeadOff(frame, channels[channel]) != Electrodes.None);
            }
        }
    }
}

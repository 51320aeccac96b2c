using EmgHil.Recordings.Dumps;

namespace EmgHil.Harness.Procedures.Diagnosis.Frames;

/// <summary>Running figures of one channel.</summary>
internal sealed class ChannelTally
{
    private double _squares;

    public long Count { get; private set; }

    public long Railed { get; private set; }

    public double Mean { get; private set; }

    public double Deviation => Count > 1 ? Math.Sqrt(_squares / (Count - 1)) : 0;

    /// <summary>Among frames that differ from the one before, those in which this channel did not.</summary>
    public long Unchanged { get; set; }

    /// <summary>The usual size of a step from one frame to the next.</summary>
    public double UsualStep { get; set; }

    public void Add(int code)
    {
        Count++;
        Railed += code is 0x7FFFFF or -0x800000 ? 1 : 0;
        double fromMean = code - Mean;
        Mean += fromMean / Count;
        _squares += fromMean * (code - Mean);
    }
}

/// <summary>Counts what is odd in a stream of the real chip's frames, in constant memory.</summary>
internal sealed class FrameTally
{
    private const int FramesKept = 200;

    /// <summary>A frame that is torn puts the status word, or part of it, into a channel, which then jumps by this much at least.</summary>
    private const int LeastTearStep = 1 << 15;

    private byte[] _previous = [];
    private byte[] _beforeThat = [];
    private long _freshChanges;

    public List<ChannelTally> Channels { get; } = [];

    /// <summary>The first frames, as they were read.</summary>
    public List<byte[]> First { get; } = [];

    public long Count { get; private set; }

    public Occurrences BadStatus { get; } = new();

    public Occurrences Torn { get; } = new();

    public Occurrences Repeated { get; } = new();

    /// <summary>For each of the 16 lead-off bits, P1 to P8 and then N1 to N8, the frames in which it was set.</summary>
    public long[] LeadOff { get; } = new long[16];

    /// <summary>Whether there are more repeats than the channels' own quietness explains.</summary>
    public bool HasUnlikelyRepeats
    {
        get
        {
            const int LeastChanges = 8;
            double chance = Channels.Aggregate(1.0, (product, channel) =>
                product * (channel.Unchanged + 1) / (_freshChanges + 1)
            );
            return _freshChanges >= LeastChanges
                && Repeated.Count > (5 * chance * Count) + (chance * Count > 0.01 ? 3 : 0);
        }
    }

    /// <param name="frame">Whole words, beginning with the status word.</param>
    /// <param name="place">A line or a time, to name the first of each kind by.</param>
    public void Add(byte[] frame, long place)
    {
        Count++;
        if (First.Count < FramesKept)
        {
            First.Add(frame);
        }

        int status = FrameAlignment.WordAt(frame, 0);
        if (!FrameAlignment.IsStatus(status))
        {
            BadStatus.Add(place);
            return;
        }

        while (Channels.Count < (frame.Length / 3) - 1)
        {
            Channels.Add(new ChannelTally());
        }

        if (_previous.Length == frame.Length && IsTorn(frame, status))
        {
            Torn.Add(place);
            return;
        }

        Compare(frame, place);
        for (int channel = 0; channel < (frame.Length / 3) - 1; channel++)
        {
            Channels[channel].Add(FrameDump.CodeOf(frame, channel));
            LeadOff[channel] += status >> (12 + channel) & 1;
            LeadOff[8 + channel] += status >> (4 + channel) & 1;
        }
    }

    /// <summary>The chip's settings have changed, so the channels' figures so far say nothing of what follows.</summary>
    public void RestartChannels() => Channels.Clear();

    private void Compare(byte[] frame, long place)
    {
        if (frame.AsSpan().SequenceEqual(_previous))
        {
            Repeated.Add(place);
            return;
        }

        // A noiseless square wave repeats its frames too, but it only goes back and forth.
        if (_previous.Length == frame.Length && !frame.AsSpan().SequenceEqual(_beforeThat))
        {
            _freshChanges++;
            for (int channel = 0; channel < (frame.Length / 3) - 1; channel++)
            {
                int step = StepOf(frame, channel);
                Channels[channel].Unchanged += step == 0 ? 1 : 0;
                Channels[channel].UsualStep += (step - Channels[channel].UsualStep) / Math.Min(_freshChanges, 16);
            }
        }

        _beforeThat = _previous;
        _previous = frame;
    }

    private int StepOf(byte[] frame, int channel) =>
        Math.Abs(FrameDump.CodeOf(frame, channel) - FrameDump.CodeOf(_previous, channel));

    // When a conversion ends during a read, the rest of the read is the start of the new frame (datasheet 9.5.2.6).
    private bool IsTorn(byte[] frame, int status)
    {
        int jumped = Enumerable
            .Range(0, (frame.Length / 3) - 1)
            .FirstOrDefault(
                channel => StepOf(frame, channel) > Math.Max(LeastTearStep, 20 * Channels[channel].UsualStep),
                -1
            );
        int lastBit = Math.Min(8 * (frame.Length - 3), FrameAlignment.WordBits * (jumped + 2));
        for (
            int bit = FrameAlignment.WordBits * Math.Max(1, jumped - 1);
            jumped >= 0 && _freshChanges > 0 && bit <= lastBit;
            bit++
        )
        {
            // Small codes hold the status word's bits by chance, so the next word must be channel 1's too.
            bool endsFrame = bit + (2 * FrameAlignment.WordBits) > 8 * frame.Length;
            int next = FrameAlignment.WordAt(frame, bit + FrameAlignment.WordBits) << 8 >> 8;
            if (
                FrameAlignment.WordAt(frame, bit) == status
                && (endsFrame || Math.Abs(next - FrameDump.CodeOf(frame, 0)) <= 64 + (10 * Channels[0].UsualStep))
            )
            {
                return true;
            }
        }

        return false;
    }
}

/// <summary>How often something happened, and where it first did.</summary>
internal sealed class Occurrences
{
    public long Count { get; private set; }

    public long FirstPlace { get; private set; }

    public void Add(long place) => FirstPlace = Count++ == 0 ? place : FirstPlace;
}

using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Host;
using EmgHil.Recordings;

namespace EmgHil.Harness.Analysis.Files;

/// <summary>Turns one channel's status bits and clipped codes into events. Each start is marked at once, so that a recording which is cut short has it.</summary>
internal sealed class LeadOffMarks(int channel, string name, double rateHz, Action<RecordingEvent> mark)
{
    /// <summary>An electrode at the threshold flickers with the mains, so a state has ended only when it has stayed away for longer than that.</summary>
    private const double SteadySeconds = 0.1;

    private readonly (string Start, string End)[] _texts =
    [
        ($"lead-off {name} P", $"lead-on {name} P"),
        ($"lead-off {name} N", $"lead-on {name} N"),
        ($"clipped {name}", $"in-range {name}"),
    ];

    // For each state that holds, the sample after the last that showed it.
    private readonly long?[] _heldUntil = new long?[3];

    public string Name => name;

    /// <summary>The samples with an electrode off, or at a rail.</summary>
    public long SamplesOff { get; private set; }

    public void Inspect(FrameBlock block, int count, long firstSample)
    {
        for (int frame = 0; frame < count; frame++)
        {
            Electrodes off = block.LeadOff(frame, channel);
            Follow(0, off.HasFlag(Electrodes.Positive), firstSample + frame);
            Follow(1, off.HasFlag(Electrodes.Negative), firstSample + frame);
            bool isClipped = Datasheet.IsAtRail(block.CodesOf(frame)[channel]);
            Follow(2, isClipped, firstSample + frame);
            SamplesOff += off != Electrodes.None || isClipped ? 1 : 0;
        }
    }

    private void Follow(int state, bool shows, long sample)
    {
        if (shows)
        {
            if (_heldUntil[state] is null)
            {
                mark(new RecordingEvent(sample / rateHz, 0, _texts[state].Start));
            }

            _heldUntil[state] = sample + 1;
        }
        else if (_heldUntil[state] is { } end && sample - end >= SteadySeconds * rateHz)
        {
            mark(new RecordingEvent(end / rateHz, 0, _texts[state].End));
            _heldUntil[state] = null;
        }
    }
}

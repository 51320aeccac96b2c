using EmgHil.BoardLink.Chip;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Input;
using EmgHil.Harness.Results;
using EmgHil.Harness.Scenarios;

namespace EmgHil.Harness.Runs.Probes;

/// <summary>Compares the lead-off bits that the host received with the electrodes that were really off.</summary>
internal sealed class LeadOffProbe(RunContext run) : Probe
{
    /// <summary>The comparators of the lead-off detector take a little time.</summary>
    private const double MarginSeconds = 0.025;

    private readonly List<Detachment> _unseen = [.. run.Inside?.Detachments ?? []];
    private readonly long[] _samplesOff = new long[run.ChannelNames.Count];
    private double _longestDelaySeconds = double.NaN;
    private double? _slowestFaultSeconds;
    private string _cause = "the scenario has no lead_off fault";
    private long? _firstSampleOff;

    public override void OnSamples(SampleBlock block)
    {
        for (int frame = 0; block.HasDetached && frame < block.Count; frame++)
        {
            for (int channel = 0; channel < _samplesOff.Length; channel++)
            {
                if (block.Frames.LeadOff(frame, channel) is not Electrodes.None and var off)
                {
                    _samplesOff[channel]++;
                    _firstSampleOff ??= block.FirstSample + frame;
                    Notice(channel, off, block.ArrivalSeconds, block.FirstSample + frame);
                }
            }
        }
    }

    public override void Finish(Readings readings)
    {
        string? blind =
            !run.Acquisition.Client.Abilities.HasStatus
                ? $"the {run.Acquisition.Client.Abilities.Name} protocol does not carry the status word"
            : run.Acquisition.Client.Format.Channels.All(channel => channel.DcSensed == Electrodes.None)
                ? "DC lead-off detection is off. Set chip: { lead_off: dc }"
            : null;
        if (blind is not null)
        {
            Array.ForEach([Measured.LeadOffDelay, Measured.LeadOffTime, Measured.FirstLeadOff], measurement =>
                readings.Missing(measurement, blind)
            );
            if (_unseen.Count > 0)
            {
                readings.Notes.Add(
                    $"an electrode comes off, and the host can only tell if the channel clips: {blind}."
                );
            }

            return;
        }

        foreach ((int channel, string name) in run.ChannelNames.Index())
        {
            readings.Set(Measured.LeadOffTime, _samplesOff[channel] / run.Clock.RateHz, channel: name);
        }

        readings.Set(
            Measured.FirstLeadOff,
            run.Clock.SecondsOf(_firstSampleOff) ?? double.NaN,
            _firstSampleOff is null ? "no electrode was ever shown as off" : null,
            at: run.Clock.SecondsOf(_firstSampleOff)
        );
        if (run.Inside is null)
        {
            readings.Skip(Measured.LeadOffDelay, "the rig cannot take an electrode off a physical board");
        }
        else if (_unseen is [var missed, ..])
        {
            readings.Missing(
                Measured.LeadOffDelay,
                $"the host never saw that {missed.Channel + 1}{missed.Side.ToString()[0]} came off at {Unit.Seconds.Format(missed.FromSeconds)}",
                at: missed.FromSeconds
            );
        }
        else
        {
            readings.Set(Measured.LeadOffDelay, _longestDelaySeconds, _cause, at: _slowestFaultSeconds);
        }
    }

    private void Notice(int channel, Electrodes off, double arrivalSeconds, long sample)
    {
        for (int i = _unseen.Count - 1; i >= 0; i--)
        {
            // A bit long after this fault ended belongs to a later one.
            Detachment fault = _unseen[i];
            if (
                fault.Channel == channel
                && off.HasFlag(fault.Side)
                && arrivalSeconds >= fault.FromSeconds
                && run.Clock.SecondsOf(sample - 2) <= fault.ToSeconds + MarginSeconds
            )
            {
                if (!(arrivalSeconds - fault.FromSeconds <= _longestDelaySeconds))
                {
                    _longestDelaySeconds = arrivalSeconds - fault.FromSeconds;
                    _slowestFaultSeconds = fault.FromSeconds;
                    double shownSeconds = Math.Clamp(run.Clock.SecondsOf(sample), fault.FromSeconds, arrivalSeconds);
                    _cause =
                        $"the first frame to show {channel + 1}{fault.Side.ToString()[0]} off was converted after {Unit.Seconds.Format(shownSeconds - fault.FromSeconds)}, "
                        + $"and took {Unit.Seconds.Format(arrivalSeconds - shownSeconds)} to reach the host";
                }

                _unseen.RemoveAt(i);
            }
        }
    }
}

using EmgHil.BoardLink.Host;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Results;
using EmgHil.Harness.Scenarios;

namespace EmgHil.Harness.Runs.Probes;

/// <summary>Estimates the electrodes' impedance as a host would, from the tone of AC lead-off.</summary>
internal sealed class ImpedanceProbe(RunContext run) : Probe
{
    private readonly ImpedanceEstimator _estimator = new();
    private readonly bool[] _hasClipped = new bool[run.ChannelNames.Count];

    public override bool IsWanted => run.Scenario.Chip.LeadOff == LeadOffKind.Ac || run.Expects(Measured.Impedance);

    public override void OnSamples(SampleBlock block)
    {
        _estimator.Add(block.Frames);
        for (int frame = 0; frame < block.Count; frame++)
        {
            for (int channel = 0; channel < _hasClipped.Length; channel++)
            {
                _hasClipped[channel] |= block.IsClipped(frame, channel);
            }
        }
    }

    public override void Finish(Readings readings)
    {
        foreach ((int channel, string name) in run.ChannelNames.Index())
        {
            if (!_estimator.TryEstimate(channel, out double ohms))
            {
                readings.Missing(
                    Measured.Impedance,
                    "it needs frames with 'lead_off: ac' under 'chip', in a protocol that tells the current",
                    name
                );
            }
            else if (_hasClipped[channel])
            {
                readings.Missing(Measured.Impedance, "the channel clipped, as it does when an electrode is off", name);
            }
            else
            {
                readings.Set(Measured.Impedance, ohms, channel: name);
            }
        }
    }
}

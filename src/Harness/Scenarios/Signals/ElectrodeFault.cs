using System.Text.RegularExpressions;
using EmgHil.Harness.Input;
using EmgHil.SignalSynth.Electrodes;

namespace EmgHil.Harness.Scenarios.Signals;

/// <summary>An electrode event as a scenario gives it: at an electrode written like 2P, 2N, 2 (its P side) or all.</summary>
internal sealed partial record ElectrodeFault(ElectrodeEvent Event, Word Electrode)
{
    public ElectrodeEvent ToEvent(int channels)
    {
        if (Electrode.Text.Equals("all", StringComparison.OrdinalIgnoreCase))
        {
            return Event;
        }

        Match match = ChannelAndSide().Match(Electrode.Text);
        int channel = match.Success ? int.Parse(match.Groups[1].Value) : 0;
        return channel >= 1 && channel <= channels
            ? Event with
            {
                Channel = channel - 1,
                OnNegative = match.Groups[2].Value is "N" or "n",
            }
            : throw new InputException(
                Electrode.Place,
                $"the signal has no electrode '{Electrode}'. Write a channel from 1 to {channels} and P or N, like 1P, or 'all'."
            );
    }

    [GeneratedRegex("^([0-9]{1,3}) ?([PpNn]?)$")]
    private static partial Regex ChannelAndSide();
}

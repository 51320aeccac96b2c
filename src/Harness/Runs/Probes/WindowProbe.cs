using EmgHil.Harness.Input;
using EmgHil.Harness.Results;
using EmgHil.Pipeline;

namespace EmgHil.Harness.Runs.Probes;

/// <summary>Counts the pipeline's windows.</summary>
internal sealed class WindowProbe(RunContext run) : Probe
{
    private long _windows;
    private long _invalid;
    private string? _firstInvalid;
    private double? _firstInvalidSeconds;

    public override void OnWindow(FeatureWindow window)
    {
        _windows++;
        if (!window.IsValid)
        {
            _invalid++;
            _firstInvalidSeconds ??= window.EndSample / run.RateHz;
            _firstInvalid ??=
                $"the first ends at {Unit.Seconds.Format(window.EndSample / run.RateHz)}, on {run.ChannelNames[window.ValidChannels.IndexOf(false)]}";
        }
    }

    public override void Finish(Readings readings)
    {
        readings.Set(Measured.Windows, _windows);
        readings.Set(Measured.InvalidWindows, _invalid, _firstInvalid, at: _firstInvalidSeconds);
    }
}

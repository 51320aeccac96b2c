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
            _firstInvalidSeconds ??= run.Clock.SecondsOf(window.EndSample);
            _firstInvalid ??=
                $"the first ends at {Unit.Seconds.Format(_firstInvalidSeconds.Value)}, on {run.ChannelNames[window.ValidChannels.IndexOf(false)]}";
        }
    }

    public override void Finish(Readings readings)
    {
        readings.Set(Measured.Windows, _windows);
        if (_windows == 0)
        {
            readings.Missing(Measured.InvalidWindows, "the run gave no window. Make the signal longer than the window");
            return;
        }

        readings.Set(Measured.InvalidWindows, _invalid, _firstInvalid, at: _firstInvalidSeconds);
    }
}

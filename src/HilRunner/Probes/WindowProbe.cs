using EmgHil.HilRunner.Checks;
using EmgHil.HilRunner.Input;
using EmgHil.HilRunner.Runs;
using EmgHil.Pipeline;

namespace EmgHil.HilRunner.Probes;

/// <summary>Counts the pipeline's windows.</summary>
internal sealed class WindowProbe(RunContext run) : Probe
{
    public static readonly Measurement Windows = new("windows", Unit.Count, "Windows that the pipeline made, valid or not.", DependsOn: Dependence.Nothing);
    public static readonly Measurement Invalid = new("invalid_windows", Unit.Count, "Windows that hold a gap, a detached electrode, a clipped sample, or the filters' settling after one.");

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
            _firstInvalid ??= $"the first ends at {Unit.Seconds.Format(window.EndSample / run.RateHz)}, on {run.ChannelNames[window.ValidChannels.IndexOf(false)]}";
        }
    }

    public override void Finish(Readings readings)
    {
        readings.Set(Windows, _windows);
        readings.Set(Invalid, _invalid, _firstInvalid, at: _firstInvalidSeconds);
    }
}

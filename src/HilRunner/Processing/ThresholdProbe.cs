using EmgHil.HilRunner.Checks;
using EmgHil.HilRunner.Runs;

namespace EmgHil.HilRunner.Processing;

/// <summary>Tells the user when the threshold that their scenario sets cannot suit its signal.</summary>
internal sealed class ThresholdProbe(RunContext run) : Probe
{
    public override bool IsWanted => run.Scenario.Pipeline.Threshold is not null && run.Pipeline.UsesThreshold;

    public override void Finish(Readings readings)
    {
        if (ThresholdAdvice.For(run.Pipeline.Settings.Threshold, run.Pipeline.SettledPeak, "uV") is { } advice)
        {
            readings.Notes.Add($"{run.Scenario.Pipeline.Threshold?.Place}: {advice} Set it a little above the noise.");
        }
    }
}

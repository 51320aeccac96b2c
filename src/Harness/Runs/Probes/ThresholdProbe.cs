using EmgHil.Harness.Analysis.Processing;
using EmgHil.Harness.Results;

namespace EmgHil.Harness.Runs.Probes;

/// <summary>Tells the user when the threshold that their scenario sets cannot suit its signal.</summary>
internal sealed class ThresholdProbe(RunContext run) : Probe
{
    public override bool IsWanted =>
        run.Scenario.Pipeline.Threshold is not null && run.Pipeline.PeakAgainstThreshold is not null;

    public override void Finish(Readings readings)
    {
        if (
            ThresholdAdvice.For(run.Pipeline.Settings.Threshold, run.Pipeline.PeakAgainstThreshold ?? 0, "uV") is
            { } advice
        )
        {
            readings.Notes.Add($"{run.Scenario.Pipeline.Threshold?.Place}: {advice} Set it a little above the noise.");
        }
    }
}

using EmgHil.Harness.Results;

namespace EmgHil.Harness.Runs.Probes;

/// <summary>Reports what the sync markers showed.</summary>
internal sealed class GeneratorProbe(RunContext run) : Probe
{
    // The sinc3 and an input filter take some of the marker.
    private const double LeastGain = 0.7,
        MostGain = 1.2;

    public override void Finish(Readings readings)
    {
        if (run.Acquisition.Session.Playback?.Alignment is not { } alignment)
        {
            Array.ForEach([Measured.GeneratorDelay, Measured.GeneratorDrift], measurement =>
                readings.Skip(measurement, "no generator feeds a physical board")
            );
            return;
        }

        readings.Set(Measured.GeneratorDelay, alignment.DelaySeconds);
        readings.Set(
            Measured.GeneratorDrift,
            alignment.Drift,
            "the board's clock is off, or it loses frames that its protocol does not count"
        );
        readings.Require(new Check(Measured.GeneratorDrift, -0.025, 0.025));
        if (alignment.MarkerGain < 0)
        {
            readings.Notes.Add("the sync marker arrived inverted: swap the P and N wires.");
        }

        if (Math.Abs(alignment.MarkerGain) is < LeastGain or > MostGain)
        {
            readings.Notes.Add(
                $"the sync marker arrived at {Math.Abs(alignment.MarkerGain):G2} times its size: check the generator's 'attenuation' and level."
            );
        }
    }
}

using EmgHil.HilRunner.Checks;
using EmgHil.HilRunner.Input;
using EmgHil.HilRunner.Runs;

namespace EmgHil.HilRunner.Generators;

/// <summary>Reports what the sync markers showed.</summary>
internal sealed class GeneratorProbe(RunContext run) : Probe
{
    public static readonly Measurement Delay = new(
        "generator_delay", Unit.Seconds, "From the command to play until the board converted the start, with the link's latency.", DependsOn: Dependence.Nothing);

    public static readonly Measurement Drift = new(
        "generator_drift", Unit.Share, "How much faster the board's clock is than the generator's. Must be within 2.5 %, the oscillator's tolerance.", DependsOn: Dependence.Nothing);

    // The sinc3 and an input filter take some of the marker.
    private const double LeastGain = 0.7, MostGain = 1.2;

    public override void Finish(Readings readings)
    {
        if (run.Acquisition.Physical?.Playback?.Alignment is not { } alignment)
        {
            Array.ForEach([Delay, Drift], measurement => readings.Skip(measurement, "no generator feeds a physical board"));
            return;
        }

        readings.Set(Delay, alignment.DelaySeconds);
        readings.Set(Drift, alignment.Drift, "the board's clock is off, or it loses frames that its protocol does not count");
        readings.Require(new Check(Drift, -0.025, 0.025));
        if (alignment.MarkerGain < 0)
        {
            readings.Notes.Add("the sync marker arrived inverted: swap the P and N wires.");
        }

        if (Math.Abs(alignment.MarkerGain) is < LeastGain or > MostGain)
        {
            readings.Notes.Add($"the sync marker arrived at {Math.Abs(alignment.MarkerGain):G2} times its size: check the generator's 'attenuation' and level.");
        }
    }
}

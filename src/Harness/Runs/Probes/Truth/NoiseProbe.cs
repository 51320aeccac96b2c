using EmgHil.Harness.Boards;
using EmgHil.Harness.Input;
using EmgHil.Harness.Results;
using EmgHil.Pipeline;
using EmgHil.SignalSynth;

namespace EmgHil.Harness.Runs.Probes.Truth;

/// <summary>Measures all that electrodes, surroundings and chip added to the clean signal.</summary>
internal sealed class NoiseProbe : Probe
{
    private static readonly PipelineSettings Windows = new()
    {
        WindowSeconds = 0.1,
        StepSeconds = 0.1,
        Features = ["RMS"],
    };

    private readonly RunContext _run;
    private readonly CleanComparison? _comparison;
    private readonly (long Windows, double Signal, double Noise)[] _sums;

    public NoiseProbe(RunContext run)
    {
        _run = run;
        _sums = new (long, double, double)[run.ChannelNames.Count];
        _comparison = run.Expects(Measured.Snr, Measured.AddedNoise)
            ? new CleanComparison(run, Windows, subtractsClean: true, Add)
            : null;
    }

    public override bool IsWanted => _comparison is not null;

    public override void OnSignal(SignalBlock block) => _comparison?.Add(block);

    public override void OnSamples(SampleBlock block) => _comparison?.Add(block);

    public override void Finish(Readings readings)
    {
        foreach ((string name, (long windows, double signal, double noise)) in _run.ChannelNames.Zip(_sums))
        {
            double noiseRms = Math.Sqrt(noise / windows);
            string cause =
                windows == 0
                    ? "no window was whole, settled and compared with the clean signal"
                    : $"{Unit.Microvolts.Format(Math.Sqrt(signal / windows))} of signal, and {Unit.Microvolts.Format(noiseRms)} of noise, hum and artefact";
            readings.Set(Measured.Snr, 10 * Math.Log10(signal / noise), cause, name);
            readings.Set(Measured.AddedNoise, noiseRms, cause, name);
        }
    }

    private void Add(int channel, double seconds, ReadOnlySpan<double> clean, ReadOnlySpan<double> added) =>
        _sums[channel] = (
            _sums[channel].Windows + 1,
            _sums[channel].Signal + (clean[0] * clean[0]),
            _sums[channel].Noise + (added[0] * added[0])
        );
}

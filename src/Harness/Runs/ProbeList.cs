using EmgHil.Harness.Runs.Goldens;
using EmgHil.Harness.Runs.Plots;
using EmgHil.Harness.Runs.Probes;
using EmgHil.Harness.Runs.Probes.Truth;

namespace EmgHil.Harness.Runs;

/// <summary>Every probe. Their order is that of the checks which always apply, and of the notes.</summary>
internal static class ProbeList
{
    public static IReadOnlyList<Func<RunContext, Probe>> All { get; } =
    [
        run => new AmplitudeProbe(run),
        run => new CaptureProbe(run),
        run => new ClassificationProbe(run),
        run => new FatigueProbe(run),
        run => new FidelityProbe(run),
        run => new FormatProbe(run),
        run => new FrameAgeProbe(run),
        run => new GeneratorProbe(run),
        run => new GoldenProbe(run),
        run => new ImpedanceProbe(run),
        run => new LeadOffProbe(run),
        run => new LossProbe(run),
        run => new NoiseProbe(run),
        run => new OnsetProbe(run),
        run => new RecoveryProbe(run),
        run => new SpectrumProbe(run),
        run => new StreamProbe(run),
        run => new ThresholdProbe(run),
        run => new TimelineProbe(run),
        run => new ValueStepProbe(run),
        run => new WindowProbe(run),
    ];
}

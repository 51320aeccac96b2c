using EmgHil.HilRunner.Audit;
using EmgHil.HilRunner.Checks;
using EmgHil.HilRunner.Rig;
using EmgHil.HilRunner.Scenarios;
using EmgHil.Pipeline;

namespace EmgHil.HilRunner.Runs;

/// <summary>What probes know about the run that they watch.</summary>
/// <param name="Scenario">With its seed.</param>
/// <param name="Options">The command line's.</param>
/// <param name="OutputName">What the names of the run's own files start with.</param>
/// <param name="Acquisition">The signal, the rig and the host's client.</param>
/// <param name="Pipeline">The host's pipeline.</param>
/// <param name="Checks">What the scenario expects.</param>
internal sealed record RunContext(Scenario Scenario, RunOptions Options, string OutputName, Acquisition Acquisition, FeaturePipeline Pipeline, IReadOnlyList<Check> Checks)
{
    public IReadOnlyList<string> ChannelNames => Acquisition.Signal.ChannelNames;

    /// <summary>The rate of the host's samples. Sample n is the conversion that ended at n / rate on the signal's clock.</summary>
    public double RateHz => Acquisition.RateHz;

    /// <summary>Null with a physical board, whose inside cannot be seen.</summary>
    public SimulatedRig? Simulated => Acquisition.Rig as SimulatedRig;

    /// <summary>The comparison of the host's frames with the chip's, up to and including the block that probes are shown. Null with a physical board.</summary>
    public WireAudit? Audit { get; } = Acquisition.Rig is SimulatedRig rig ? new WireAudit(rig.Conversions.KeptForAudit(), Acquisition.Client, rig.Bus) : null;

    public bool Expects(params Measurement[] measurements) => Checks.Any(check => measurements.Contains(check.Measurement));
}

using EmgHil.Harness.Analysis.Processing;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Boards.Audit;
using EmgHil.Harness.Boards.Simulated;
using EmgHil.Harness.Results;
using EmgHil.Harness.Scenarios;

namespace EmgHil.Harness.Runs;

/// <summary>What probes know about the run that they watch.</summary>
/// <param name="Scenario">With its seed.</param>
/// <param name="Options">What the caller asks of every run.</param>
/// <param name="OutputName">What the names of the run's own files start with.</param>
/// <param name="Acquisition">The signal, the board and the host's client.</param>
/// <param name="Pipeline">The host's pipeline.</param>
/// <param name="Checks">What the scenario expects.</param>
internal sealed record RunContext(
    ScenarioSection Scenario,
    RunOptions Options,
    string OutputName,
    Acquisition Acquisition,
    IPipelineView Pipeline,
    IReadOnlyList<Check> Checks
)
{
    public IReadOnlyList<string> ChannelNames => Acquisition.Signal.ChannelNames;

    /// <summary>The rate of the host's samples. Sample n is the conversion that ended at n / rate on the signal's clock.</summary>
    public double RateHz => Acquisition.RateHz;

    /// <summary>Null with a physical board, whose inside cannot be seen.</summary>
    public BoardInside? Inside => Acquisition.Session.Inside;

    /// <summary>The comparison of the host's frames with the chip's, up to and including the block that probes are shown. Null with a physical board.</summary>
    public WireAudit? Audit { get; } =
        Acquisition.Session.Inside is { } inside
            ? new WireAudit(inside.Conversions.KeptForAudit(), Acquisition.Client, inside.Bus)
            : null;

    public bool Expects(params Measurement[] measurements) =>
        Checks.Any(check => measurements.Contains(check.Measurement));
}

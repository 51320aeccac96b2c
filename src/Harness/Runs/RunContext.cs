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

    /// <summary>The rate that the host believes. For the time of a sample, ask <see cref="Clock"/>.</summary>
    public double RateHz => Acquisition.RateHz;

    /// <summary>Null with a physical board, whose inside cannot be seen.</summary>
    public BoardInside? Inside => Acquisition.Session.Inside;

    /// <summary>It is up to date with the block that probes are shown.</summary>
    public StreamAccount Stream { get; } = new(Acquisition, Checks);

    /// <summary>The comparison of the host's frames with the chip's. Null with a physical board.</summary>
    public WireAudit? Audit => Stream.Audit;

    /// <summary>Puts the host's samples on the scenario's axis of time.</summary>
    public SampleClock Clock => Stream.Clock;

    /// <summary>A sample's time in periods of <see cref="RateHz"/>, which is what plots count in.</summary>
    public long PlaceOnAxis(long sample) => (long)Math.Round(Clock.SecondsOf(sample) * RateHz);

    public bool Expects(params Measurement[] measurements) =>
        Checks.Any(check => measurements.Contains(check.Measurement));
}

using EmgHil.Ads1298Emulator;
using EmgHil.BoardLink.Host;
using EmgHil.Harness.Boards.Link;
using EmgHil.Harness.Results;
using EmgHil.Harness.Scenarios;
using EmgHil.SignalSynth;

namespace EmgHil.Harness.Boards.Simulated;

/// <summary>The virtual board, or the user's firmware, on emulated chips.</summary>
internal sealed class SimulatedSession : BoardSession
{
    private const long LongestSetupPs = 10_000_000_000_000;

    private readonly ElectrodeFeed? _feed;
    private readonly CancellationToken _cancellation;

    public SimulatedSession(ScenarioSection scenario, RunOptions options, SignalSource? signal)
        : base(scenario)
    {
        _cancellation = options.Cancellation;
        Inside = new BoardInside(scenario, options, signal);
        _feed = signal is null
            ? null
            : new ElectrodeFeed(signal, Inside.Detachments, OnSignalPlayed, Inside.Conversions.Order);
        Port = new ReconnectingStream(Inside.Simulation.OpenPort, Inside.Simulation.Wait);
    }

    public override BoardInside Inside { get; }

    public override Stream Port { get; }

    public override TimeProvider Time => Inside.Simulation;

    public override double ElapsedSeconds => Inside.ElapsedSeconds;

    public override string? Failure => Inside.Board.Failure;

    public override IReadOnlyList<string> Warnings => Inside.Board.Warnings;

    public override bool IsReady => Inside.Board.IsReadyForInput;

    public override string Locate(string identity) => $"{identity}; simulated";

    public override void WaitUntilReady()
    {
        Simulation simulation = Inside.Simulation;
        while (!IsReady && Failure is null && simulation.NowPs < LongestSetupPs)
        {
            _cancellation.ThrowIfCancellationRequested();
            simulation.RunUntil(simulation.NowPs + (10 * Simulation.PollIntervalPs));
        }
    }

    public override void Begin()
    {
        if (_feed is not null)
        {
            Inside.Bus.ConnectAtNextConversion(_feed);
        }

        Inside.Begin();
    }

    public override void BeginWith(Action startStream)
    {
        Begin();
        startStream();
    }

    public override void End() => Inside.Faults.Cease();

    public override BoardEnding Finish(Readings readings, BoardClient? client = null, string? complaint = null)
    {
        long complainedAtPs = Inside.Simulation.NowPs;
        Inside.Board.Finish();
        readings.Notes.AddRange(Warnings);
        readings.NotSeen.AddRange([.. Inside.Board.NotSeen, "the real circuit and cable"]);
        readings.NotSeen.AddRange(client is null ? [] : ProtocolBlindSpots.Of(client.Abilities, seesChip: true));
        ProcessorReadings.Take(readings, Inside, Scenario.Board.Baud);
        RuleViolation[] broken = [.. Inside.Bus.ReportedViolations.Intersect(Inside.Bus.Violations)];
        RuleBreach[] rules = RuleBreach.AllOf(Inside.Bus, Inside.AllowedRules);
        string cause = string.Join('\n', broken.Select(violation => $"{violation.Rule.Name}: {violation.Message}"));
        readings.Set(
            Measured.RuleViolations,
            broken.Length,
            cause,
            at: broken is [var first, ..] ? Inside.MomentOf(first.TimePs) : null
        );
        readings.Require(Check.Zero(Measured.RuleViolations));
        readings.Notes.AddRange(rules.Where(rule => rule.Waived).Select(rule => $"waived: {rule.Line}"));
        return new BoardEnding
        {
            Failure = Failure ?? complaint,
            FailedAt = Inside.MomentOf(Inside.Board.FailedAtPs ?? complainedAtPs),
            Rules = rules,
        };
    }

    public override void Dispose()
    {
        Port.Dispose();
        Inside.Board.Dispose();
    }
}

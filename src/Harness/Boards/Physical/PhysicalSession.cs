using EmgHil.BoardLink;
using EmgHil.BoardLink.Host;
using EmgHil.Harness.Boards.Faults;
using EmgHil.Harness.Boards.Generators;
using EmgHil.Harness.Boards.Link;
using EmgHil.Harness.Boards.Simulated;
using EmgHil.Harness.Input;
using EmgHil.Harness.Results;
using EmgHil.Harness.Scenarios;
using EmgHil.SignalSynth;

namespace EmgHil.Harness.Boards.Physical;

/// <summary>A board on a port, perhaps with a generator at its inputs. Faults of the link are injected at the host's end.</summary>
internal sealed class PhysicalSession : BoardSession
{
    private readonly BoardPort _board;
    private readonly Stream _device;
    private readonly ReconnectingStream? _reconnecting;
    private readonly SignalSource? _signal;
    private readonly SignalBlock? _truth;
    private readonly Simulation? _link;
    private readonly FaultInjector? _faults;
    private long _began;
    private double _leadSeconds;

    public PhysicalSession(ScenarioSection scenario, RunOptions options, SignalSource? signal, BoardPort board)
        : base(scenario)
    {
        if (options.Approve)
        {
            throw new InputException(
                "--approve: goldens come from a simulated board, whose runs repeat exactly. Leave out the port."
            );
        }

        _board = board;
        if (signal is not null)
        {
            _signal = signal;
            _truth = new SignalBlock(signal.ChannelNames.Count, 256);
            Limits = new RigLimits(
                scenario.Faults,
                signal.ChannelNames,
                scenario.Generator?.FedChannels(signal.ChannelNames) ?? []
            );
            Playback = scenario.Generator is null
                ? null
                : new Playback(scenario with { Faults = Limits.InjectedFaults }, options, BeginIn);
        }

        Surroundings world = options.Surroundings;
        try
        {
            Stream OpenDevice() => world.Open(board.Name, board.Baud);
            _reconnecting = options.Reconnects ? new ReconnectingStream(OpenDevice, world.Wait) : null;
            _device = _reconnecting ?? OpenDevice();
        }
        catch
        {
            Playback?.Dispose();
            throw;
        }

        Port = _device;
        Time = world.Time;
        if (Limits is not null && Limits.InjectedFaults.Any(fault => !fault.IsAtElectrode))
        {
            var relay = new PortRelay(_device, world.Time);
            _link = new Simulation(relay, scenario.Seed);
            _faults = new FaultInjector(Limits.InjectedFaults, scenario.Seed, _link, bus: null, relay.MissDrdy);
            Port = new ReconnectingStream(_link.OpenPort, _link.Wait);
            Time = _link;
        }
    }

    public override Stream Port { get; }

    public override TimeProvider Time { get; }

    public override double ElapsedSeconds => Time.GetElapsedTime(_began).TotalSeconds - _leadSeconds;

    public override FaultLog? Faults => _faults?.Log;

    public override RigLimits? Limits { get; }

    public override Playback? Playback { get; }

    public override int SerialBaud => _board.SerialBaud;

    public override int Reconnections => _reconnecting?.Reconnections ?? 0;

    public override string Locate(string identity) => $"{identity}; on {_board.Name}";

    /// <summary>With a generator, the scenario waits for its marker.</summary>
    public override void Begin()
    {
        _began = Time.GetTimestamp();
        if (Playback is null)
        {
            BeginIn(0);
        }
    }

    // Starting a stream first waits for the reference, and that is no part of the scenario.
    public override void BeginWith(Action startStream)
    {
        startStream();
        Begin();
    }

    public override void TellSignalUpTo(double seconds)
    {
        while (_signal is not null && _signal.Position <= (seconds * _signal.SampleRateHz) + _truth!.Capacity)
        {
            _signal.Read(_truth);
            OnSignalPlayed(_truth);
        }
    }

    public override void End() => _faults?.Cease();

    public override BoardException Explain(BoardException error)
    {
        if (error is GeneratorException)
        {
            return error;
        }

        return _reconnecting?.Failure is not null
            ? new BoardException(
                $"{_board.Name} went away and did not come back. Check the board's cable and power.",
                error
            )
            : new BoardException(
                $"{_board.Name}{(SerialBaud > 0 ? $" at {SerialBaud} baud" : "")}: {error.Message}",
                error
            );
    }

    public override BoardEnding Finish(Readings readings, BoardClient? client = null, string? complaint = null)
    {
        ProcessorReadings.Skip(readings);
        readings.Skip(Measured.RuleViolations, "a physical chip does not report broken rules");
        readings.Require(Check.Zero(Measured.RuleViolations));
        readings.NotSeen.Add("the SPI bus, the chip's rules and its own codes (the board is physical)");
        readings.NotSeen.AddRange(client is null ? [] : ProtocolBlindSpots.Of(client.Abilities, seesChip: false));
        readings.NotSeen.AddRange(Limits?.NotSeen ?? []);
        if (Limits is not null && client is not null)
        {
            readings.WhyNotJudged = Limits.WhyNotJudged;
            readings.Notes.AddRange(Caveats(client));
        }

        return new BoardEnding { Failure = complaint };
    }

    public override void Dispose()
    {
        Playback?.Dispose();
        _device.Dispose();
    }

    private void BeginIn(double seconds)
    {
        _began = Time.GetTimestamp();
        _leadSeconds = seconds;
        _faults?.Start(_link!.NowPs + new Duration(seconds).Picoseconds, _signal!.DurationSeconds);
    }

    private IEnumerable<string> Caveats(BoardClient client)
    {
        if (Reconnections > 0)
        {
            yield return $"{_board.Name} went away and came back {Reconnections} time(s).";
        }

        if (LinkBudget.Shortfall(client, client.Format.SampleRateHz) is { } shortfall)
        {
            yield return $"{shortfall}.";
        }

        if (Playback is not null && client.Statistics.Restarts > 0)
        {
            yield return "the stream broke off, and the length of the break is only estimated, so the capture may be out of step with the signal.";
        }
    }
}

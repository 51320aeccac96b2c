using EmgHil.BoardLink;
using EmgHil.BoardLink.Host;
using EmgHil.HilRunner.Checks;
using EmgHil.HilRunner.Faults;
using EmgHil.HilRunner.Generators;
using EmgHil.HilRunner.Input;
using EmgHil.HilRunner.Ports;
using EmgHil.HilRunner.Rig;
using EmgHil.HilRunner.Runs;
using EmgHil.HilRunner.Scenarios;
using EmgHil.SignalSynth;

namespace EmgHil.HilRunner.Physical;

/// <summary>A board on a port, perhaps with a generator at its inputs. Faults of the link are injected at the host's end.</summary>
internal sealed class PhysicalRig : IRig
{
    private readonly ReconnectingStream _device;
    private readonly SignalSource _signal;
    private readonly SignalBlock _truth;
    private readonly Simulation? _link;
    private readonly FaultInjector? _faults;
    private long _began;
    private double _leadSeconds;

    public PhysicalRig(Scenario scenario, RunOptions options, SignalSource signal, BoardPort board)
    {
        if (options.Approve)
        {
            throw new InputException("--approve: goldens come from a simulated board, whose runs repeat exactly. Leave out the port.");
        }

        (Board, _signal, _truth) = (board, signal, new SignalBlock(signal.ChannelNames.Count, 256));
        Workbench bench = options.Workbench;
        Limits = new RigLimits(scenario.Faults, signal.ChannelNames, scenario.Generator?.FedChannels(signal.ChannelNames) ?? []);
        Playback = scenario.Generator is null ? null : new Playback(scenario with { Faults = Limits.InjectedFaults }, options);
        try
        {
            _device = new ReconnectingStream(() => bench.Open(board.Name, board.Baud), bench.Wait);
        }
        catch
        {
            Playback?.Dispose();
            throw;
        }

        (Port, Time) = (_device, bench.Time);
        if (Limits.InjectedFaults.Any(fault => !fault.IsAtElectrode))
        {
            var relay = new PortRelay(_device, bench.Time);
            _link = new Simulation(relay, scenario.Seed);
            _faults = new FaultInjector(Limits.InjectedFaults, scenario.Seed, _link, bus: null, relay.MissDrdy);
            (Port, Time) = (new ReconnectingStream(_link.OpenPort, _link.Wait), _link);
        }
    }

    public event Action<SignalBlock>? SignalPlayed;

    public BoardPort Board { get; }

    public RigLimits Limits { get; }

    /// <summary>Null without a generator.</summary>
    public Playback? Playback { get; }

    public Stream Port { get; }

    public TimeProvider Time { get; }

    public double ElapsedSeconds => Time.GetElapsedTime(_began).TotalSeconds - _leadSeconds;

    // The host's greeting is repeated until the board has booted.
    public void WaitForBoard()
    {
    }

    /// <summary>With a generator, the scenario waits for its marker.</summary>
    public void Begin()
    {
        _began = Time.GetTimestamp();
        if (Playback is null)
        {
            BeginIn(0);
        }
    }

    public void BeginIn(double seconds)
    {
        (_began, _leadSeconds) = (Time.GetTimestamp(), seconds);
        _faults?.Start(_link!.NowPs + new Duration(seconds).Picoseconds);
    }

    public void End() => _faults?.Cease();

    /// <summary>Raises <see cref="SignalPlayed"/> until a little past this time.</summary>
    public void TellSignalUpTo(double seconds)
    {
        while (_signal.Position <= (seconds * _signal.SampleRateHz) + _truth.Capacity)
        {
            _signal.Read(_truth);
            SignalPlayed?.Invoke(_truth);
        }
    }

    /// <summary>Tells the readings what this rig could not do.</summary>
    public void Qualify(Readings readings, BoardClient client)
    {
        readings.WhyNotJudged = Limits.WhyNotJudged;
        if (_device.Reconnections > 0)
        {
            readings.Notes.Add($"{Board.Name} went away and came back {_device.Reconnections} time(s).");
        }

        if (LinkBudget.Shortfall(client, client.Format.SampleRateHz) is { } shortfall)
        {
            readings.Notes.Add($"{shortfall}.");
        }

        if (Playback is not null && client.Statistics.Restarts > 0)
        {
            readings.Notes.Add("the stream broke off, and the length of the break is only estimated, so the capture may be out of step with the signal.");
        }
    }

    public BoardException Explain(BoardException error) => error is GeneratorException ? error : Board.Explain(error, _device);

    public void Dispose()
    {
        Playback?.Dispose();
        _device.Dispose();
    }
}

using EmgHil.Ads1298Emulator;
using EmgHil.HilRunner.Audit;
using EmgHil.HilRunner.Boards;
using EmgHil.HilRunner.Checks;
using EmgHil.HilRunner.Faults;
using EmgHil.HilRunner.Firmware;
using EmgHil.HilRunner.Runs;
using EmgHil.HilRunner.Scenarios;
using EmgHil.SignalSynth;

namespace EmgHil.HilRunner.Rig;

/// <summary>A scenario's signal, emulated chips, board, link and faults, wired together in virtual time.</summary>
internal sealed class SimulatedRig : IRig
{
    /// <summary>Signals are made at this many times the chip's rate, so that the sinc3 sees what lies above Nyquist.</summary>
    public const int Oversampling = 4;

    private readonly ElectrodeFeed _feed;
    private readonly ISimulatedBoard _board;
    private long _beganPs;
    private long? _originPs;
    private long _readWhole;
    private long _latestRead = -1;

    public SimulatedRig(Scenario scenario, RunOptions options, SignalSource signal)
    {
        Detachments = ElectrodeFaults.Detachments(scenario.Faults, signal.ChannelNames.Count, signal.DurationSeconds);
        _feed = new ElectrodeFeed(signal, Detachments, block => SignalPlayed?.Invoke(block));
        AllowedRules = [.. scenario.Allow, .. options.AllowedRules];
        Bus = PowerUp(scenario, options);
        Conversions = new ConversionLog(Bus);
        _board = scenario.Board.Simulate(scenario.Chip, Bus);
        Simulation = new Simulation(_board, scenario.Seed);
        Faults = new FaultInjector(scenario.Faults, scenario.Seed, Simulation, Bus, _board.MissDrdy);
        Port = new ReconnectingStream(Simulation.OpenPort, Simulation.Wait);
    }

    public event Action<SignalBlock>? SignalPlayed;

    public Ads1298Bus Bus { get; }

    /// <summary>Null with the virtual board.</summary>
    public FirmwareBoard? Firmware => _board as FirmwareBoard;

    public Simulation Simulation { get; }

    public ConversionLog Conversions { get; }

    public FaultInjector Faults { get; }

    public IReadOnlyList<Detachment> Detachments { get; }

    /// <summary>The rules that the user has waived.</summary>
    public IReadOnlyList<string> AllowedRules { get; }

    public Stream Port { get; }

    public TimeProvider Time => Simulation;

    public double ElapsedSeconds => (Simulation.NowPs - (_originPs ?? _beganPs)) / 1e12;

    /// <summary>Of the scenario's conversions up to the latest that the board read, those that it passed over or read torn.</summary>
    public long UnreadConversions => Math.Max(0, _latestRead + 1 - Conversions.Origin - _readWhole);

    /// <summary>The scenario's chips, with the rules waived that the user allows or a fault is bound to break.</summary>
    public static Ads1298Bus PowerUp(Scenario scenario, RunOptions options) => (scenario.Chip with { Strict = scenario.Chip.Strict || options.Strict })
        .CreateBus(scenario.Seed, [.. scenario.Allow, .. options.AllowedRules, .. scenario.Faults.SelectMany(FaultInjector.RulesBrokenBy)]);

    public Moment MomentOf(long timePs) => timePs >= _originPs ? new((timePs - _originPs.Value) / 1e12) : new(timePs / 1e12, IsFromPowerUp: true);

    public void Begin()
    {
        _beganPs = Simulation.NowPs;
        Conversions.MarkOrigin();
        Bus.ConnectAtNextConversion(_feed);
        Bus.Chip.Converted += OnFirstConversion;
        Bus.Chip.FrameRead += (number, fate) =>
        {
            if (number > _latestRead && number >= Conversions.Origin && fate != FrameFate.Torn)
            {
                (_latestRead, _readWhole) = (number, _readWhole + 1);
            }
        };
    }

    public void End() => Faults.Cease();

    public void WaitForBoard() => Simulation.WaitForSetup(Firmware);

    public void Dispose()
    {
        Port.Dispose();
        _board.Dispose();
    }

    private void OnFirstConversion(Conversion conversion)
    {
        Bus.Chip.Converted -= OnFirstConversion;
        _originPs = conversion.TimePs;
        Faults.Start(conversion.TimePs);
    }
}

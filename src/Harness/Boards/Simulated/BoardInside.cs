using EmgHil.Ads1298Emulator;
using EmgHil.FirmwareHost;
using EmgHil.Harness.Boards.Audit;
using EmgHil.Harness.Boards.Faults;
using EmgHil.Harness.Boards.Link;
using EmgHil.Harness.Results;
using EmgHil.Harness.Scenarios;
using EmgHil.SignalSynth;

namespace EmgHil.Harness.Boards.Simulated;

/// <summary>What only a simulation shows: the chips, the firmware, the link and the faults, in virtual time.</summary>
internal sealed class BoardInside
{
    private readonly double _signalSeconds;
    private long _beganPs;
    private long? _originPs;
    private long _readWhole;
    private long _latestRead = -1;

    public BoardInside(ScenarioSection scenario, RunOptions options, SignalSource? signal)
    {
        Detachments = signal is null
            ? []
            : ElectrodeFaults.Detachments(scenario.Faults, signal.ChannelNames.Count, signal.DurationSeconds);
        AllowedRules = [.. scenario.Allow, .. options.AllowedRules];
        ChipSection chip = scenario.Chip with { Strict = scenario.Chip.Strict || options.Strict };
        Bus = chip.CreateBus(
            scenario.Seed,
            [.. AllowedRules, .. options.ProvokedRules, .. scenario.Faults.SelectMany(FaultInjector.RulesBrokenBy)],
            options.FailOn ?? scenario.FailOn,
            scenario.Version
        );
        Conversions = new ConversionLog(Bus, InputOrder.Of(scenario.Board.Protocol, Bus));
        ReadDelay = scenario.Board.Mcu is null ? null : new ReadDelay(Bus);
        Board = options.PowerUp?.Invoke(Bus) ?? PowerUp(scenario.Board, scenario.Chip, Bus);
        if (!Board.RunsLinux && scenario.Faults.FirstOrDefault(fault => fault.SchedulingDelay is not null) is { } delay)
        {
            Board.Dispose();
            throw delay.Error(
                nameof(delay.SchedulingDelay),
                "only a program on a Raspberry Pi has scheduling delays. For another board, use miss_drdy."
            );
        }

        Simulation = new Simulation(Board, scenario.Seed);
        Faults = new FaultInjector(scenario.Faults, scenario.Seed, Simulation, Bus, Board.MissDrdy);
        RuleTruce.Keep(Bus, Faults.Log);
        Faults.Began += _ => Conversions.ReadSettingsAgain();
        _signalSeconds = signal?.DurationSeconds ?? SignalSource.LongestSeconds;
        StuckDout = scenario.Chip.Defects.StuckDout is { } level ? level == LogicLevel.High : null;
    }

    public Ads1298Bus Bus { get; }

    public ISimulatedBoard Board { get; }

    public Simulation Simulation { get; }

    public ConversionLog Conversions { get; }

    /// <summary>Null unless the firmware runs on an emulated processor.</summary>
    public ReadDelay? ReadDelay { get; }

    public FaultInjector Faults { get; }

    public IReadOnlyList<Detachment> Detachments { get; }

    /// <summary>The rules that the user has waived.</summary>
    public IReadOnlyList<string> AllowedRules { get; }

    /// <summary>The level at which a defect holds DOUT, true for high; null if the wire is sound.</summary>
    public bool? StuckDout { get; }

    /// <summary>The time of the scenario's first conversion, once there has been one.</summary>
    public long? OriginPs => _originPs;

    public double ElapsedSeconds => SecondsOf(Simulation.NowPs);

    /// <summary>Of the scenario's conversions up to the latest that the board read, those that it passed over or read torn.</summary>
    public long UnreadConversions => Math.Max(0, _latestRead + 1 - Conversions.Origin - _readWhole);

    /// <summary>A time on the scenario's axis.</summary>
    public double SecondsOf(long timePs) => (timePs - (_originPs ?? _beganPs)) / 1e12;

    public Moment MomentOf(long timePs) =>
        timePs >= _originPs ? new((timePs - _originPs.Value) / 1e12) : new(timePs / 1e12, IsFromPowerUp: true);

    /// <summary>Makes the chip's next conversion the scenario's first.</summary>
    public void Begin()
    {
        _beganPs = Simulation.NowPs;
        Conversions.MarkOrigin();
        Bus.Chip.Converted += OnFirstConversion;
        Bus.Chip.FrameRead += (number, fate) =>
        {
            if (number > _latestRead && number >= Conversions.Origin && fate != FrameFate.Torn)
            {
                _latestRead = number;
                _readWhole++;
            }
        };
    }

    private static ISimulatedBoard PowerUp(BoardSection board, ChipSection chip, Ads1298Bus bus)
    {
        if (board.Firmware is not null)
        {
            return FirmwareLauncher.PowerUp(board.ToSettings(), bus);
        }

        return VirtualBoard.Protocols.Contains(board.Protocol.Title)
            ? new VirtualBoard(bus, chip.ToBoardInfo(), board.Protocol.Title)
            : throw board.Error(
                nameof(board.Protocol),
                "the virtual board speaks native or cyton. For another protocol, give the board 'firmware' or a 'port'."
            );
    }

    private void OnFirstConversion(Conversion conversion)
    {
        Bus.Chip.Converted -= OnFirstConversion;
        _originPs = conversion.TimePs;
        Faults.Start(conversion.TimePs, _signalSeconds);
    }
}

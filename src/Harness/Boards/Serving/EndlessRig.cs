using EmgHil.Ads1298Emulator;
using EmgHil.Harness.Boards.Faults;
using EmgHil.Harness.Boards.Link;
using EmgHil.Harness.Boards.Simulated;
using EmgHil.Harness.Input;
using EmgHil.Harness.Scenarios;
using EmgHil.SignalSynth;

namespace EmgHil.Harness.Boards.Serving;

/// <summary>A simulated board, in virtual time, whose scenario begins with each new stream, and again whenever it ends.</summary>
internal sealed class EndlessRig : IDisposable
{
    /// <summary>A stream that follows a shorter pause, as for a change of gain, is the same stream.</summary>
    private const long LongestPausePs = 100_000_000_000;

    /// <summary>The time that a host has to start again after a fault, without the scenario starting again too.</summary>
    private const long RecoveryPs = 5_000_000_000_000;

    private const long MicrosecondPs = 1_000_000;

    private readonly ScenarioSection _scenario;
    private readonly BoardInside _inside;
    private readonly List<Detachment> _detachments;
    private SignalSource _signal;
    private Task<SignalSource> _nextSignal;
    private FaultInjector? _faults;
    private long _lastConversionPs,
        _recoveringUntilPs;

    public EndlessRig(ScenarioSection scenario, RunOptions options, Action<string>? warn = null)
    {
        _scenario = scenario;
        _signal = OpenSignal(warn);
        try
        {
            RequireChannels();
            _detachments = ElectrodeFaults.Detachments(
                scenario.Faults,
                _signal.ChannelNames.Count,
                _signal.DurationSeconds
            );
            Session = BoardSession.Open(scenario with { Board = scenario.Board with { Port = null } }, options);
        }
        catch
        {
            _signal.Dispose();
            throw;
        }

        _inside = Session.Inside!;
        Bus.Chip.Converted += OnConversion;
        _nextSignal = Cue();
    }

    /// <summary>Raised with the time of the scenario's first conversion, each time that it begins.</summary>
    public event Action<long>? Began;

    public Ads1298Bus Bus => _inside.Bus;

    public Simulation Simulation => _inside.Simulation;

    public BoardSession Session { get; }

    /// <summary>Runs until the board listens.</summary>
    public void Boot()
    {
        Simulation.RunUntil(Simulation.PollIntervalPs);
        Simulation.RunUntil(_inside.Board.NowPs);
        Session.WaitUntilReady();
    }

    public void Receive(ReadOnlySpan<byte> bytes) => _inside.Board.Receive(Simulation.Link.IsPlugged ? bytes : []);

    public void RunUntil(long timePs)
    {
        Simulation.RunUntil(timePs);
        if (_faults is not null && timePs > Math.Max(_lastConversionPs + LongestPausePs, _recoveringUntilPs))
        {
            Rewind();
        }
    }

    public void Dispose()
    {
        Session.Dispose();
        _signal.Dispose();
        _nextSignal.ContinueWith(next => next.Result.Dispose(), TaskContinuationOptions.OnlyOnRanToCompletion);
    }

    private SignalSource OpenSignal(Action<string>? warn) =>
        _scenario.OpenSignal(_scenario.Chip.RateHz * BoardSession.Oversampling, warn: warn);

    private void RequireChannels()
    {
        if (_signal.ChannelNames.Count > _scenario.Chip.ChannelCount)
        {
            throw new InputException(
                _scenario.Signal.Place,
                $"the signal has {_signal.ChannelNames.Count} channels, and the board {_scenario.Chip.ChannelCount}. Choose fewer, or add chips under 'chip'."
            );
        }
    }

    // Building muscles takes longer than a stream can wait, so the next signal is made ready on another thread.
    private Task<SignalSource> Cue()
    {
        Bus.ConnectAtNextConversion(new ElectrodeFeed(_signal, _detachments, _ => { }));
        return Task.Factory.StartNew(() => OpenSignal(warn: null), TaskCreationOptions.LongRunning);
    }

    private void Rewind()
    {
        _faults!.Cease();
        _signal.Dispose();
        _faults = null;
        _recoveringUntilPs = 0;
        _signal = _nextSignal.GetAwaiter().GetResult();
        _nextSignal = Cue();
    }

    private void OnConversion(Conversion conversion)
    {
        _lastConversionPs = conversion.TimePs;
        if (_faults is null)
        {
            Begin(conversion.TimePs);
        }
    }

    private void Begin(long originPs)
    {
        FaultInjector faults = _faults = new FaultInjector(
            _scenario.Faults,
            _scenario.Seed,
            Simulation,
            Bus,
            _inside.Board.MissDrdy
        );
        faults.Began += ExpectRecovery;
        faults.Start(originPs);
        Simulation.Schedule(originPs + new Duration(_signal.DurationSeconds).Picoseconds - MicrosecondPs, () =>
        {
            if (_faults == faults)
            {
                Rewind();
            }
        });
        Began?.Invoke(originPs);
    }

    private void ExpectRecovery(FaultSection fault)
    {
        if (fault is { ChipReset: not null } or { SpiStuck: not null } or { Unplug: not null } or { Stall: not null })
        {
            Duration? length = fault.Unplug ?? fault.Stall ?? (fault.IsState ? fault.For : null);
            _recoveringUntilPs = Math.Max(
                _recoveringUntilPs,
                Simulation.NowPs + (length?.Picoseconds ?? 0) + RecoveryPs
            );
        }
    }
}

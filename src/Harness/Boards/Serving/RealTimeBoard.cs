using System.Diagnostics;
using EmgHil.Ads1298Emulator;
using EmgHil.BoardLink;
using EmgHil.Harness.Boards.Link;
using EmgHil.Harness.Scenarios;

namespace EmgHil.Harness.Boards.Serving;

/// <summary>A scenario's simulated board behind a real port, kept in step with the clock by a thread of its own.</summary>
internal sealed class RealTimeBoard : IDisposable
{
    private const long PicosecondsPerTick = 100_000;

    /// <summary>Less is made up by running faster. More is given up, or a board that is too slow would stop answering.</summary>
    private static readonly TimeSpan MostLag = TimeSpan.FromSeconds(2);

    /// <summary>Serial libraries empty a port just after they open it.</summary>
    private static readonly TimeSpan OpeningTime = TimeSpan.FromMilliseconds(100);

    /// <summary>Just short of what virtual time can count.</summary>
    private static readonly TimeSpan LongestLife = TimeSpan.FromDays(90);

    private readonly EndlessRig _rig;
    private readonly IConnector _connector;
    private readonly Backlog _backlog;
    private readonly Action<string> _warn;
    private readonly byte[] _toHost = new byte[LinkBuffer.CapacityBytes],
        _fromHost = new byte[256];
    private readonly long _createdAt = Stopwatch.GetTimestamp();
    private volatile bool _isStopping;
    private TimeSpan _clockOffset;
    private int _departures;
    private long _originPs;

    private RealTimeBoard(EndlessRig rig, IConnector connector, ScenarioSection scenario, Action<string> warn)
    {
        _rig = rig;
        _connector = connector;
        _backlog = new Backlog(connector.WriteSome);
        _warn = warn;
        Port = new BoardPort(connector.Name, scenario.Board.Protocol);
        rig.Began += originPs =>
            FirstConversionAt ??=
                _createdAt + (long)((TimeOf(originPs) - _clockOffset).TotalSeconds * Stopwatch.Frequency);
        rig.Began += originPs => _originPs = originPs;
        Running = Task.Factory.StartNew(Run, TaskCreationOptions.LongRunning);
    }

    /// <summary>Open it as a physical board's.</summary>
    public BoardPort Port { get; }

    /// <summary>Ends on <see cref="Stop"/>, or when the firmware dies or the signal cannot be read.</summary>
    public Task Running { get; }

    /// <summary>The <see cref="Stopwatch"/> timestamp at which the first stream's first conversion was due.</summary>
    public long? FirstConversionAt { get; private set; }

    /// <summary>How far the scenario has come since it last began.</summary>
    public double ScenarioSeconds => TimeOf(_rig.Simulation.NowPs - _originPs).TotalSeconds;

    /// <summary>Sent by the board while a host had the port open and did not read.</summary>
    public long DroppedBytes => _backlog.DroppedBytes;

    /// <summary>Time that was given up because this machine could not keep pace.</summary>
    public TimeSpan LostTime { get; private set; }

    /// <summary>Look at it only after <see cref="Stop"/>.</summary>
    public Ads1298Bus Bus => _rig.Bus;

    /// <summary>The board's own side, for its failure, warnings and rules. Read it once the board has stopped.</summary>
    public BoardSession Session => _rig.Session;

    private TimeSpan Uptime => Stopwatch.GetElapsedTime(_createdAt);

    /// <summary>Boots the board, and opens its port.</summary>
    /// <param name="scenario">Its board must be a simulated one.</param>
    /// <param name="options">For waived rules and strictness.</param>
    /// <param name="tcpPort">On loopback; 0 is any that is free. Null is a pseudo-terminal, where the system has them.</param>
    /// <param name="warn">Is told, on any thread, what was assumed, and of trouble as it begins.</param>
    /// <param name="onRuleBroken">Is told, on any thread, of each rule's first breach.</param>
    public static RealTimeBoard Start(
        ScenarioSection scenario,
        RunOptions options,
        int? tcpPort = null,
        Action<string>? warn = null,
        Action<RuleViolation>? onRuleBroken = null
    )
    {
        if (scenario.Board.Port is not null)
        {
            throw scenario.Board.Error(
                nameof(scenario.Board.Port),
                "this names a physical board, and only a simulated one can be served. Remove 'port'."
            );
        }

        var rig = new EndlessRig(scenario, options, warn);
        try
        {
            rig.Bus.RuleReported += onRuleBroken;
            rig.Boot();
            IConnector connector =
                tcpPort is null && PseudoTerminal.IsSupported
                    ? new TerminalConnector(canBeUnplugged: scenario.Faults.Any(fault => fault.Unplug is not null))
                    : new TcpConnector(tcpPort ?? 0);
            return new RealTimeBoard(rig, connector, scenario, warn ?? (_ => { }));
        }
        catch
        {
            rig.Dispose();
            throw;
        }
    }

    /// <summary>Closes the port, and throws whatever ended the board early.</summary>
    public void Stop()
    {
        _isStopping = true;
        Running.GetAwaiter().GetResult();
    }

    public void Dispose()
    {
        _isStopping = true;
        Task.WaitAny(Running);
        _rig.Dispose();
    }

    private static TimeSpan TimeOf(long timePs) => new(timePs / PicosecondsPerTick);

    private void Run()
    {
        using IConnector connector = _connector;
        AwaitFirstHost();
        _clockOffset = TimeOf(_rig.Simulation.NowPs) - Uptime;
        while (!_isStopping && Session.Failure is null)
        {
            bool hasHost = connector.Attend(_rig.Simulation.Link.IsPlugged);
            if (connector.Departures != _departures)
            {
                _departures = connector.Departures;
                _backlog.Clear();
            }

            // A command acts after the board has caught up, so that the waits which a host leaves between commands are never shortened.
            int received = connector.ReadSome(_fromHost);
            CatchUp(hasHost);
            _rig.Receive(_fromHost.AsSpan(0, received));
            Thread.Sleep(received < _fromHost.Length ? 1 : 0);
        }
    }

    // A sketch waits, as one that resets when its port opens seems to, so that its banner and first samples reach the first host.
    private void AwaitFirstHost()
    {
        if (_rig.Session is not { Failure: null, Inside.Board.Identity: not null })
        {
            _rig.Simulation.Link.Take(_toHost, long.MaxValue);
            return;
        }

        while (!_isStopping && !_connector.Attend(isPlugged: true))
        {
            Thread.Sleep(2);
        }

        // A host that has spoken has finished opening the port, and may wait only briefly for its answer.
        int received = 0;
        for (
            long begun = Stopwatch.GetTimestamp();
            received == 0 && Stopwatch.GetElapsedTime(begun) < OpeningTime;
            Thread.Sleep(1)
        )
        {
            received = _connector.ReadSome(_fromHost);
        }

        _rig.Receive(_fromHost.AsSpan(0, received));
    }

    private void CatchUp(bool hasHost)
    {
        Simulation simulation = _rig.Simulation;
        TimeSpan now = Uptime + _clockOffset,
            excess = now - TimeOf(simulation.NowPs) - MostLag;
        if (now > LongestLife)
        {
            throw new BoardException(
                $"the board has run for {LongestLife.Days} days, which is its limit. Start it again."
            );
        }

        if (excess > TimeSpan.Zero)
        {
            WarnOnce(
                LostTime == TimeSpan.Zero,
                "this machine does not keep up, so the board runs slow. Close other programs, or lower the rate."
            );
            LostTime = LostTime + excess;
            _clockOffset = _clockOffset - excess;
            now = now - excess;
        }

        for (long endPs = now.Ticks * PicosecondsPerTick; simulation.NowPs < endPs && !_isStopping; )
        {
            _rig.RunUntil(Math.Min(endPs, simulation.NowPs + Simulation.PollIntervalPs));
            int count = simulation.Link.Take(_toHost, simulation.NowPs);
            if (hasHost)
            {
                long droppedBefore = DroppedBytes;
                _backlog.Add(_toHost.AsSpan(0, count), Uptime);
                _backlog.Send();
                WarnOnce(
                    droppedBefore == 0 && DroppedBytes > 0,
                    "the host has stopped reading, so samples are being dropped."
                );
            }
        }
    }

    private void WarnOnce(bool isFirst, string message)
    {
        if (isFirst)
        {
            _warn(message);
        }
    }
}

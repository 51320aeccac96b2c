using System.Diagnostics;
using EmgHil.Harness.Boards.Serving;
using EmgHil.IntegrationTests.HilRunner.Link;

namespace EmgHil.IntegrationTests.HilRunner.Physical;

/// <summary>The virtual board on a pseudo-terminal, in real time, with the manners of a real one. Its time waits for a host that does not read.</summary>
internal sealed class TerminalBoard : IDisposable
{
    private readonly PseudoTerminal _terminal = new();
    private readonly VirtualBench _bench;
    private readonly Stopwatch _uptime = new();
    private readonly TimeSpan _bootTime;
    private readonly long _originPs;
    private readonly byte[] _fromHost = new byte[4096],
        _toHost = new byte[4096];
    private readonly Pump _pump;
    private ReadOnlyMemory<byte> _unsent;

    /// <param name="bench">It may be streaming already.</param>
    /// <param name="bootSeconds">From the host's first byte, it is deaf for so long, as a board is that resets when its port opens.</param>
    /// <param name="banner">What it sends first.</param>
    public TerminalBoard(VirtualBench bench, double bootSeconds = 0, string banner = "")
    {
        (_bench, _originPs, _bootTime, _unsent) = (
            bench,
            bench.Simulation.NowPs,
            TimeSpan.FromSeconds(bootSeconds),
            System.Text.Encoding.Latin1.GetBytes(banner)
        );
        _pump = new Pump(Turn);
    }

    public string Port => _terminal.PortName;

    public void Dispose()
    {
        _pump.Dispose();
        _terminal.Dispose();
    }

    private void Turn()
    {
        int count = _terminal.ReadSome(_fromHost);
        if (count > 0)
        {
            _uptime.Start();
        }

        if (_uptime.Elapsed <= _bootTime)
        {
            return;
        }

        long duePs = _originPs + ((_uptime.Elapsed - _bootTime).Ticks * 100_000);
        while ((_unsent = _unsent[_terminal.WriteSome(_unsent.Span)..]).IsEmpty && _bench.Simulation.NowPs < duePs)
        {
            _bench.Simulation.Wait(TimeSpan.FromMilliseconds(1));
            _unsent = _toHost.AsMemory(0, _bench.Simulation.Link.Take(_toHost, _bench.Simulation.NowPs));
        }

        _bench.Port.Write(_fromHost.AsSpan(0, count));
    }
}

using EmgHil.FirmwareHost;
using EmgHil.Harness.Boards.Faults;

namespace EmgHil.Harness.Boards.Link;

/// <summary>
/// A simulated board behind a serial link, in virtual time. Time passes only while the host waits, so the same host code
/// that reads a real port drives the simulation.
/// </summary>
internal sealed class Simulation : TimeProvider
{
    /// <summary>The host learns of new bytes once a millisecond, as over full-speed USB.</summary>
    public const long PollIntervalPs = 1_000_000_000;

    private readonly ISimulatedBoard _board;
    private readonly PriorityQueue<Action, (long TimePs, long Order)> _agenda = new();
    private long _eventsScheduled;

    public Simulation(ISimulatedBoard board, long seed = 0)
    {
        _board = board;
        Damage = new WireDamage(Link, new Random(seed.GetHashCode()));
    }

    public LinkBuffer Link { get; } = new();

    public WireDamage Damage { get; }

    /// <summary>The host's time.</summary>
    public long NowPs { get; private set; }

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    public override long GetTimestamp() => NowPs / 100_000;

    /// <summary>The host's end of the link. It fails, as a real port does, once the link is unplugged.</summary>
    public Stream OpenPort() => Link.IsPlugged ? new HostPort(this) : throw Unplugged();

    public void Schedule(long timePs, Action action) => _agenda.Enqueue(action, (timePs, _eventsScheduled++));

    public void HoldBoard(long durationPs) => _board.HoldUntil(NowPs + durationPs);

    public void Wait(TimeSpan time) => RunUntil(NowPs + (time.Ticks * 100_000));

    public void RunUntil(long timePs)
    {
        while (NowPs < timePs)
        {
            // Short steps, since the board's own progress can put things on the agenda.
            long stepEndPs = Math.Min(timePs, NowPs + PollIntervalPs);
            while (_agenda.TryPeek(out _, out (long TimePs, long Order) next) && next.TimePs <= stepEndPs)
            {
                Action action = _agenda.Dequeue();
                RunBoard(Math.Max(NowPs, next.TimePs));
                action();
            }

            RunBoard(stepEndPs);
        }
    }

    private static IOException Unplugged() => new("The link is unplugged.");

    private void RunBoard(long timePs)
    {
        NowPs = timePs;
        _board.RunUntil(timePs, Damage);
    }

    private sealed class HostPort(Simulation simulation) : LinkStream
    {
        public override int Read(Span<byte> buffer)
        {
            long deadlinePs = simulation.NowPs + ((ReadTimeout < 0 ? 10_000 : ReadTimeout) * PollIntervalPs);
            while (simulation.Link.IsPlugged)
            {
                int count = simulation.Link.Take(buffer, simulation.NowPs);
                if (count > 0 || buffer.IsEmpty)
                {
                    return count;
                }

                if (simulation.NowPs >= deadlinePs)
                {
                    throw new TimeoutException();
                }

                simulation.RunUntil(simulation.NowPs + PollIntervalPs);
            }

            throw Unplugged();
        }

        public override void Write(ReadOnlySpan<byte> buffer)
        {
            if (!simulation.Link.IsPlugged)
            {
                throw Unplugged();
            }

            simulation._board.Receive(buffer);
        }
    }
}

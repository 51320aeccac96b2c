using EmgHil.BoardLink;
using EmgHil.BoardLink.Host;
using EmgHil.Harness.Analysis.Files;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Boards.Physical;
using EmgHil.Harness.Input;
using EmgHil.Harness.Scenarios;

namespace EmgHil.HilRunner.Live;

/// <summary>Keeps a board streaming into a session: gives it the settings that the page wants, and finds it again when it goes away.</summary>
internal sealed class BoardWatcher(LiveSession session) : IDisposable
{
    private const double LeastTimeoutSeconds = 1,
        MostTimeoutSeconds = 3;
    private static readonly TimeSpan ReadTimeout = TimeSpan.FromMilliseconds(50),
        RetryInterval = TimeSpan.FromMilliseconds(300);

    private const double RateCheckSeconds = 3;

    private readonly LiveSetup _setup = session.Setup;
    private BoardSession? _board;
    private BoardClient? _client;
    private ArrivalRate? _arrivals;
    private double _nextRateCheckSeconds;
    private LinkCounts _countsBefore;
    private int _reconnectionsBefore;

    /// <summary>Finds the board and starts it with the wanted settings.</summary>
    public void Connect()
    {
        _board = BoardSession.Open(_setup.Port);
        _client = _board.Connect(_setup.Chip.ToBoardInfo());
        try
        {
            Start(_client, session.Wanted);
        }
        catch (ArgumentException error)
        {
            throw new InputException($"{_setup.Port.Name}: {error.Message}");
        }
    }

    public void RunUntil(Func<bool> isOver)
    {
        while (!isOver())
        {
            try
            {
                if (_client is null)
                {
                    Connect();
                }

                Step(_client!);
            }
            catch (Exception error) when (error is BoardException or InputException)
            {
                lock (session.Gate)
                {
                    session.Lose(error.Message);
                }

                Close();
                Thread.Sleep(RetryInterval);
            }
        }
    }

    /// <summary>Leaves the board idle, and lets go of its port.</summary>
    public void Stop()
    {
        try
        {
            _client?.Stop();
        }
        catch (BoardException)
        {
            // A board that has gone needs no stopping.
        }

        Close();
    }

    public void Dispose() => Stop();

    private void Close()
    {
        _board?.Dispose();
        _board = null;
        _client = null;
    }

    // Only this thread replaces the session's board, so it may read it without the gate.
    private void Step(BoardClient client)
    {
        StartedBoard board = session.Board;
        if (session.Wanted is var wanted && wanted != board.Choice)
        {
            Change(client, wanted, board.Choice);
            return;
        }

        bool hasFrames = client.Read(board.Stream.Frames, ReadTimeout);
        if (_board!.Reconnections > _reconnectionsBefore && CountableSeconds(client) < MostTimeoutSeconds)
        {
            throw new BoardException("the port went away, and this protocol cannot count what was lost.");
        }

        if (hasFrames)
        {
            RequireRate(board.Stream.Frames);
            lock (session.Gate)
            {
                session.Add(_countsBefore.Plus(client.Statistics, _board.Reconnections - _reconnectionsBefore));
            }
        }
        else if (session.Silence > Timeout(client))
        {
            throw _board.Explain(
                new BoardException(
                    client.Statistics.LastProblem ?? "the board sends no frames. Check its cable and power."
                )
            );
        }
    }

    // Our own board runs late on a busy machine, and that is no fault of a board's.
    private void RequireRate(FrameBlock frames)
    {
        double seconds = _board!.ElapsedSeconds;
        _arrivals!.Add(frames, seconds);
        if (seconds < _nextRateCheckSeconds || _setup.Simulation is not null)
        {
            return;
        }

        _nextRateCheckSeconds = seconds + RateCheckSeconds;
        if (_arrivals.IsWrong)
        {
            throw new BoardException($"{_arrivals.Cause}.");
        }
    }

    private static double CountableSeconds(BoardClient client) =>
        Math.Pow(2, client.Abilities.CounterBits) / client.Format.SampleRateHz;

    // For a while the client is left to resume by itself, which shows the break as a gap; but a short counter goes round, and would hide it.
    private static TimeSpan Timeout(BoardClient client) =>
        client.Statistics.ReceivedFrames == 0
            ? BoardSession.BootTimeout
            : TimeSpan.FromSeconds(Math.Clamp(CountableSeconds(client), LeastTimeoutSeconds, MostTimeoutSeconds));

    private void Change(BoardClient client, BoardChoice wanted, BoardChoice earlier)
    {
        client.Stop();
        try
        {
            Start(client, wanted);
        }
        catch (Exception error) when (error is ArgumentException or BoardException)
        {
            lock (session.Gate)
            {
                session.Wanted = earlier;
            }

            Start(client, earlier, $"The settings stay as they were: {error.Message}");
        }
    }

    private void Start(BoardClient client, BoardChoice choice, string? notice = null)
    {
        IReadOnlyList<string> names = _setup.Names
            ?? [.. Enumerable.Range(0, client.Board.ChannelCount).Select(InputName.Default)];
        double rateHz = client.Configure(choice.ToSettings(_setup.Chip, names.Count)).SampleRateHz;
        string name = _setup.Simulation is { } played
            ? $"Simulated board playing “{played.Name}”; {client.Abilities.Name} protocol"
            : _board!.Locate(BoardSession.Identity(client));
        var board = new StartedBoard(
            name,
            client.Abilities,
            choice,
            new LiveStream(_setup, client, names),
            client.Board.Model
        );
        client.Start();
        _arrivals = new ArrivalRate(rateHz, _setup.Port.Protocol.Title);
        _nextRateCheckSeconds = _board!.ElapsedSeconds + RateCheckSeconds;
        lock (session.Gate)
        {
            _countsBefore = session.Counts;
            _reconnectionsBefore = _board!.Reconnections;
            session.Begin(
                board,
                notice
                    ?? (
                        LinkBudget.Shortfall(client, rateHz) is { } shortfall
                            ? $"Frames will be lost: {shortfall}. Lower the rate."
                            : null
                    )
            );
        }
    }
}

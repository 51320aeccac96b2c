using System.Diagnostics;
using EmgHil.BoardLink.Host;

namespace EmgHil.HilRunner.Live;

/// <summary>What has happened on the link.</summary>
internal readonly record struct LinkCounts(long Received, long Lost, long Damaged, int Interruptions)
{
    public LinkCounts Plus(LinkStatistics stream, int reconnections) =>
        new(
            Received + stream.ReceivedFrames,
            Lost + stream.LostFrames,
            Damaged + stream.DamagedPackets,
            Interruptions + Math.Max(stream.Restarts, reconnections)
        );
}

/// <summary>All that the board's thread and the page's calls share. Each holds <see cref="Gate"/> while it uses any of it.</summary>
internal sealed class LiveSession(LiveSetup setup, TrialRecorder trials) : IDisposable
{
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(1);

    private StartedBoard? _board;
    private long _lastSignOfLife;

    public Lock Gate { get; } = new();

    public LiveSetup Setup => setup;

    public TrialRecorder Trials => trials;

    /// <summary>The latest stream. It stays on show when the board is lost.</summary>
    public StartedBoard Board => _board ?? throw new InvalidOperationException("No stream has begun.");

    /// <summary>The settings that the board has, or is about to be given.</summary>
    public BoardChoice Wanted { get; set; } = new(setup.Chip.RateHz, setup.Chip.Gain, [.. setup.ChannelsOff]);

    /// <summary>Over all streams.</summary>
    public LinkCounts Counts { get; private set; }

    public string? Notice { get; private set; }

    public bool IsLost { get; private set; }

    public TimeSpan Silence => Stopwatch.GetElapsedTime(_lastSignOfLife);

    public string State =>
        IsLost ? "board lost"
        : Wanted != Board.Choice ? "connecting"
        : Silence > LongestPause ? "no frames"
        : "streaming";

    public bool IsStreaming => State == "streaming";

    public void Begin(StartedBoard board, string? notice)
    {
        _board = board;
        Notice = notice;
        IsLost = false;
        _lastSignOfLife = Stopwatch.GetTimestamp();
    }

    /// <summary>Takes the frames that have been read into the stream's block.</summary>
    public void Add(LinkCounts counts)
    {
        Counts = counts;
        _lastSignOfLife = Stopwatch.GetTimestamp();
        Board.Stream.Add();
        trials.Add(Board.Stream.Frames);
    }

    public void Lose(string reason)
    {
        Counts = Counts with { Interruptions = Counts.Interruptions + (IsLost ? 0 : 1) };
        IsLost = true;
        Notice = $"Waiting for the board: {reason}";
        trials.Abandon("The board was lost.");
    }

    public void Dispose()
    {
        lock (Gate)
        {
            trials.Abandon("emghil was stopped.");
        }
    }
}

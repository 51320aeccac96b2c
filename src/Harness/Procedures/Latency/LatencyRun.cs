using System.Diagnostics;
using EmgHil.BoardLink;
using EmgHil.BoardLink.Host;
using EmgHil.Harness.Analysis.Processing;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Boards.Serving;
using EmgHil.Harness.Input;
using EmgHil.Harness.Results;
using EmgHil.Harness.Runs.Probes;
using EmgHil.Harness.Scenarios;
using EmgHil.Pipeline;
using EmgHil.Pipeline.Models;

namespace EmgHil.Harness.Procedures.Latency;

/// <param name="Board">Which board, on which port.</param>
/// <param name="Stages">The last is the whole, from a window's last sample to its decision.</param>
/// <param name="RateHz">The stream's true rate, known or estimated.</param>
/// <param name="IsExact">Whether due times came from the board. If not, the link's least delay is left out.</param>
/// <param name="LostFrames">Those that never came.</param>
/// <param name="InvalidWindows">Those that a gap or a detached electrode left with no decision.</param>
internal sealed record LatencyResult(
    string Board,
    IReadOnlyList<Stage> Stages,
    double RateHz,
    bool IsExact,
    long LostFrames,
    long InvalidWindows
);

/// <summary>Takes a stream from a port to decisions in real time, and times each stage.</summary>
internal sealed class LatencyRun(
    ScenarioSection scenario,
    PipelineModel? model,
    double seconds,
    double warmUpSeconds,
    IFeedback feedback
)
{
    private static readonly TimeSpan ReadTimeout = TimeSpan.FromMilliseconds(100);

    /// <summary>Longer than any stall that a scenario can ask for.</summary>
    private const double LongestSilenceSeconds = 35;

    private readonly long _createdAt = Stopwatch.GetTimestamp();
    private readonly Decider? _decider = model?.NewDecider();
    private double _arrivedSeconds;
    private long _receivedFrames,
        _invalidWindows;

    private double NowSeconds => Stopwatch.GetElapsedTime(_createdAt).TotalSeconds;

    public LatencyResult Measure(RunOptions options)
    {
        using RealTimeBoard? board = scenario.Board.Port is null
            ? RealTimeBoard.Start(scenario, options, warn: feedback.Warn, onRuleBroken: violation =>
                feedback.Tell(violation.GradedLine)
            )
            : null;
        ScenarioSection hosted = board is null
            ? scenario
            : scenario with
            {
                Board = scenario.Board.With(board.Port, null),
                Faults = [],
            };
        using var host = new Acquisition(hosted with { Generator = null }, options, tap: port => new TimedStream(
            port,
            () => _arrivedSeconds = NowSeconds
        ));
        foreach (Verdict omitted in host.Session.Limits?.Verdicts ?? [])
        {
            feedback.Warn($"{omitted.Summary}: {omitted.Cause}.");
        }

        try
        {
            host.Connect();
            if (model is not null)
            {
                ClassificationProbe.RequireSuited(model, host, scenario.Classify ?? new());
            }

            return Stream(host, board);
        }
        catch (BoardException error)
        {
            board?.Stop();
            throw board?.Session.Failure is { } failure
                ? new BoardException(failure, error)
                : host.Session.Explain(error);
        }
    }

    private LatencyResult Stream(Acquisition host, RealTimeBoard? board)
    {
        BoardClient client = host.Client;
        IReadOnlyList<string> names = host.Signal.ChannelNames;
        long sampleCount = (long)Math.Ceiling(seconds * host.RateHz);
        var timer = new StageTimer((long)(warmUpSeconds * host.RateHz));
        Action<FeatureWindow> decide = window => Decide(window, timer);
        FeaturePipeline pipeline = model is null
            ? scenario.Pipeline.Start(host.RateHz, names, decide)
            : new FeaturePipeline(model.Pipeline, host.RateHz, names, decide);
        pipeline.WindowFiltered = () => timer.WindowFiltered(NowSeconds);
        var feed = new PipelineFeed(pipeline, names.Count);
        var block = new SampleBlock(names.Count, host.Signal.GainStage);
        var progress = feedback.Track("measuring");

        double startSeconds = NowSeconds;
        host.Session.Begin();
        client.Start();
        for (
            double lastFrameSeconds = NowSeconds;
            block.EndSample < sampleCount;
            progress.Report((double)block.EndSample / sampleCount)
        )
        {
            if (!client.Read(block.Frames, ReadTimeout))
            {
                RequireLife(NowSeconds - lastFrameSeconds, board);
                continue;
            }

            if (block.Frames.FirstSample >= sampleCount)
            {
                break;
            }

            block.Fill(
                block.Frames.FirstSample,
                (int)Math.Min(block.Frames.Count, sampleCount - block.Frames.FirstSample),
                _arrivedSeconds
            );
            timer.Decoded(block.Frames.Segment, block.EndSample - 1, _arrivedSeconds, lastFrameSeconds = NowSeconds);
            feed.Push(block);
            timer.BlockFiltered(NowSeconds);
            _receivedFrames += block.Count;
        }

        var end = new Arrival(sampleCount - 1, _arrivedSeconds);
        feed.SkipTo(
            _receivedFrames > 0
                ? sampleCount
                : throw new BoardException("every frame was lost. Check the link, or measure for longer.")
        );
        host.Session.End();
        client.Stop();
        board?.Stop();

        Timetable? known = KnownTimetable(board, host, startSeconds);
        double rateHz = timer.Finish(known, host.RateHz, end).RateHz;
        bool isExact = known is not null && client.Statistics.Restarts == 0;
        return new LatencyResult(
            host.Session.Locate(BoardSession.Identity(client)),
            [.. timer.Stages],
            rateHz,
            isExact,
            sampleCount - _receivedFrames,
            _invalidWindows
        );
    }

    private static void RequireLife(double silentSeconds, RealTimeBoard? board)
    {
        if (silentSeconds > LongestSilenceSeconds || board is { Running.IsCompleted: true })
        {
            throw new BoardException($"no frame has come for {silentSeconds:0} s. Check the board's cable and power.");
        }
    }

    private void Decide(FeatureWindow window, StageTimer timer)
    {
        double featuresSeconds = NowSeconds;
        bool wasClassified = _decider?.Decide(window) is not null;
        timer.WindowDone(window.EndSample - 1, window.IsValid ? featuresSeconds : null, wasClassified, NowSeconds);
        _invalidWindows += window.IsValid ? 0 : 1;
    }

    // Our own board shares the host's clock. Its first conversion is sample 0 if it waited to be started, and the protocol counts from there.
    private Timetable? KnownTimetable(RealTimeBoard? board, Acquisition host, double startSeconds) =>
        board?.FirstConversionAt is { } timestamp
        && Stopwatch.GetElapsedTime(_createdAt, timestamp).TotalSeconds is var originSeconds
        && originSeconds >= startSeconds
        && scenario.Board.Protocol.Title is ProtocolSection.Native or ProtocolSection.Cyton
        && scenario.Faults.All(fault => fault.ClockDrift is null)
            ? new Timetable(originSeconds, host.RateHz * scenario.Chip.Clock.Hz / host.Client.Board.ClockHz)
            : null;
}

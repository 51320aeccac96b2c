using EmgHil.BoardLink;
using EmgHil.BoardLink.Host;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Boards.Physical;
using EmgHil.Harness.Input;
using EmgHil.Harness.Scenarios;
using EmgHil.Recordings;

namespace EmgHil.Harness.Procedures.Recorder;

/// <summary>Writes a stream to a file, from a board or from a wire log.</summary>
internal sealed class RecordingSession(
    Wire wire,
    ProtocolSection protocol,
    string path,
    WriteOptions options,
    IFeedback feedback
)
{
    private static readonly TimeSpan ReadTimeout = TimeSpan.FromMilliseconds(100);

    /// <summary>Time enough to push a plug back in.</summary>
    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(5);

    /// <summary>A pause that is shorter may be the host's own.</summary>
    private static readonly TimeSpan ShortestSuspectSilence = TimeSpan.FromSeconds(0.5);

    private static readonly TimeSpan RateCheckInterval = TimeSpan.FromSeconds(5);

    private readonly FrameBlock _block = new();

    /// <summary>Why the file's times are wrong, if the frames did not arrive at the rate that was set.</summary>
    public string? WrongRate { get; private set; }

    /// <summary>Says what is in the file, however the recording ended; null until there is a file.</summary>
    public string? Summary { get; private set; }

    public void Record(RecordingRequest request, WireLogWriter? log, CancellationToken stop)
    {
        BoardClient client = protocol.CreateClient(wire, wire.Clock, request.AssumedBoard);
        client.Connect(BoardSession.BootTimeout);
        StreamHeader header = request.SetUp(client, protocol);
        if (LinkBudget.Shortfall(client, header.Format.SampleRateHz) is { } shortfall)
        {
            feedback.Warn($"{shortfall}, so frames will be lost. Lower --rate.");
        }

        client.Starting += () =>
        {
            header = header with { Start = DateTime.Now };
            log?.Start(header, wire.Now);
        };
        client.Start();
        Write(header, recorder =>
        {
            Copy(client, recorder, () =>
            {
                log?.SaveIfDue(wire.Now);
                return !stop.IsCancellationRequested;
            });
            Finish(client, recorder);
        });
        log?.Add(WireEntry.End, wire.Now, []);
    }

    /// <summary>Only listens, so that a log outlives changes in how the host sets a board up.</summary>
    public void Replay(StreamHeader header)
    {
        BoardClient client = protocol.CreateClient(wire, wire.Clock);
        try
        {
            client.Listen(header.Board, header.Format);
            Write(header, recorder => Copy(client, recorder, () => true));
        }
        catch (LinkLostException)
        {
            // The log has ended.
        }
    }

    private void Write(StreamHeader header, Action<FrameRecorder> fill)
    {
        double rateHz = header.Format.SampleRateHz;
        using var recorder = new FrameRecorder(
            path,
            header.Format,
            header.Names,
            options with
            {
                Start = header.Start,
            },
            gainStage: header.GainStage
        )
        {
            MostFrames = header.Frames ?? long.MaxValue,
        };
        try
        {
            fill(recorder);
            recorder.Complete();
        }
        finally
        {
            Summary =
                $"{path}: {Unit.Seconds.Format(recorder.Position / rateHz)} of {header.Names.Count} channel(s) at {rateHz:0.###} samples/s; {recorder.LostFrames} frames lost";
        }
    }

    private void Copy(BoardClient client, FrameRecorder recorder, Func<bool> goesOn)
    {
        var progress = feedback.Track("recording");
        TimeSpan lastFrameAt = wire.Now;
        TimeSpan nextRateCheckAt = wire.Now + RateCheckInterval;
        var arrivals = new ArrivalRate(client.Format.SampleRateHz, protocol.Title);
        while (recorder.Position < recorder.MostFrames && goesOn())
        {
            if (client.Read(_block, ReadTimeout))
            {
                MarkUncounted(client, recorder, wire.Now - lastFrameAt);
                recorder.Write(_block);
                lastFrameAt = wire.Now;
                arrivals.Add(_block, wire.Now.TotalSeconds);
                if (wire.Now >= nextRateCheckAt)
                {
                    nextRateCheckAt = wire.Now + RateCheckInterval;
                    if (arrivals.IsWrong && wire is not ReplayedWire)
                    {
                        break;
                    }
                }
            }
            else if (wire is not ReplayedWire && wire.Now - lastFrameAt > LongestSilence)
            {
                throw new BoardException(
                    $"no frame has come for {LongestSilence.TotalSeconds} s. Check the board's cable and power, and the protocol."
                );
            }

            if (recorder.MostFrames < long.MaxValue)
            {
                progress.Report((double)recorder.Position / recorder.MostFrames);
            }
        }

        if (arrivals.IsWrong)
        {
            WrongRate = arrivals.Cause;
            recorder.Mark($"wrong rate: frames arrived at {arrivals.RateHz:0.#} a second");
        }
    }

    private void Finish(BoardClient client, FrameRecorder recorder)
    {
        try
        {
            client.Stop();
        }
        catch (BoardException error)
        {
            feedback.Warn($"the recording is whole, but {error.Message}");
        }

        while (client.Read(_block, TimeSpan.Zero))
        {
            recorder.Write(_block);
        }
    }

    // A short counter that has gone right round looks as if nothing was lost.
    private void MarkUncounted(BoardClient client, FrameRecorder recorder, TimeSpan silence)
    {
        if (
            recorder.Position > 0
            && silence > ShortestSuspectSilence
            && silence.TotalSeconds * client.Format.SampleRateHz >= Math.Pow(2, client.Abilities.CounterBits)
        )
        {
            string text = $"silence of {silence.TotalSeconds:0.000} s";
            recorder.Mark(text);
            feedback.Warn(
                $"a {text} is too long for this protocol to count what was lost, so later samples may lie too early in the file."
            );
        }
    }
}

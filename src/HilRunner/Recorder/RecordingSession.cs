using EmgHil.BoardLink;
using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Host;
using EmgHil.HilRunner.Commands;
using EmgHil.HilRunner.Input;
using EmgHil.HilRunner.Ports;
using EmgHil.HilRunner.Protocols;
using EmgHil.Recordings;

namespace EmgHil.HilRunner.Recorder;

/// <summary>Sets a board up, and writes its stream to a file.</summary>
internal sealed class RecordingSession(Wire wire, ProtocolSection protocol, RecordingRequest request, Terminal terminal)
{
    private static readonly TimeSpan ReadTimeout = TimeSpan.FromMilliseconds(100);

    /// <summary>Time enough to push a plug back in.</summary>
    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(5);

    /// <summary>A pause that is shorter may be the host's own.</summary>
    private static readonly TimeSpan ShortestSuspectSilence = TimeSpan.FromSeconds(0.5);

    private readonly BoardClient _client = protocol.CreateClient(wire, wire.Clock, request.AssumedBoard);
    private readonly FrameBlock _block = new();

    /// <summary>Says what is in the file, however the recording ended; null until there is a file.</summary>
    public string? Summary { get; private set; }

    public void Record(string path, WriteOptions options)
    {
        _client.Connect(BoardPort.BootPatience);
        string[] names = Configure();
        double rateHz = _client.Format.SampleRateHz;
        if (LinkBudget.Shortfall(_client, rateHz) is { } shortfall)
        {
            terminal.Warn($"{shortfall}, so frames will be lost. Lower --rate.");
        }

        _client.Start();
        using var recorder = new FrameRecorder(path, _client.Format, names, options with { Start = request.OpenedAt + wire.Now }, gainStage: request.GainStage)
        {
            MostFrames = request.Seconds is { } seconds ? (long)Math.Max(1, Math.Round(seconds * rateHz)) : long.MaxValue,
        };
        try
        {
            Stream(recorder);
            recorder.Complete();
        }
        finally
        {
            Summary = $"{path}: {Unit.Seconds.Format(recorder.Position / rateHz)} of {names.Length} channel(s) at {rateHz:0.###} samples/s; {recorder.LostFrames} frames lost";
        }
    }

    /// <returns>The names of the channels that are recorded.</returns>
    private string[] Configure()
    {
        string[] names = [.. request.Names ?? Enumerable.Range(1, _client.Board.ChannelCount).Select(number => $"ch{number}")];
        FileChannel[] all = [.. names.Select((name, index) => new FileChannel(index) { Name = name })];
        int[] chosen = [.. new ChannelChoice(all, "--channels", new ReadOptions { Channels = request.Channels }).Named.Select(channel => channel.Index).Order()];
        try
        {
            _client.Configure(request.Settings with { ActiveChannels = chosen });
        }
        catch (ArgumentException error)
        {
            throw new InputException(error.Message);
        }

        return [.. chosen.Select(index => names[index])];
    }

    private void Stream(FrameRecorder recorder)
    {
        var progress = new Progress(terminal, "recording");
        TimeSpan lastFrameAt = wire.Now;
        while (recorder.Position < recorder.MostFrames && !wire.IsStopRequested())
        {
            if (_client.Read(_block, ReadTimeout))
            {
                MarkUncounted(recorder, wire.Now - lastFrameAt);
                recorder.Write(_block);
                lastFrameAt = wire.Now;
            }
            else if (wire.Now - lastFrameAt > LongestSilence)
            {
                throw new BoardException($"no frame has come for {LongestSilence.TotalSeconds} s. Check the board's cable and power, and the protocol.");
            }

            if (request.Seconds is not null)
            {
                progress.Report((double)recorder.Position / recorder.MostFrames);
            }
        }

        try
        {
            _client.Stop();
        }
        catch (BoardException error) when (error is not LinkLostException)
        {
            terminal.Warn($"the recording is whole, but {error.Message}");
        }

        while (_client.Read(_block, TimeSpan.Zero))
        {
            recorder.Write(_block);
        }
    }

    // A short counter that has gone right round looks as if nothing was lost.
    private void MarkUncounted(FrameRecorder recorder, TimeSpan silence)
    {
        if (recorder.Position > 0 && silence > ShortestSuspectSilence && silence.TotalSeconds * _client.Format.SampleRateHz >= Math.Pow(2, _client.Abilities.CounterBits))
        {
            string text = $"silence of {silence.TotalSeconds:0.000} s";
            recorder.Mark(text);
            terminal.Warn($"a {text} is too long for this protocol to count what was lost, so later samples may lie too early in the file.");
        }
    }
}

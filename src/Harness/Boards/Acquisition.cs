using EmgHil.BoardLink;
using EmgHil.BoardLink.Host;
using EmgHil.Harness.Boards.Audit;
using EmgHil.Harness.Input;
using EmgHil.Harness.Scenarios;
using EmgHil.SignalSynth;

namespace EmgHil.Harness.Boards;

/// <summary>Takes a scenario's signal through its board to the host: <see cref="Connect"/>, then <see cref="Record"/>.</summary>
internal sealed class Acquisition : IDisposable
{
    // A report reads the real clock each time.
    private const int SimulatedReadsPerReport = 16;

    private static readonly TimeSpan ReadTimeout = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan FirstAnswerTimeout = TimeSpan.FromSeconds(15);

    private readonly ScenarioSection _scenario;
    private readonly CancellationToken _cancellation;
    private double? _endedAtSeconds;

    /// <param name="scenario">What to record.</param>
    /// <param name="options">How to open the board.</param>
    /// <param name="trial">Another number gives another recording of the same subject.</param>
    /// <param name="warn">Is told what was assumed.</param>
    /// <param name="tap">Puts something between the port and the host's client.</param>
    public Acquisition(
        ScenarioSection scenario,
        RunOptions options,
        int trial = 0,
        Action<string>? warn = null,
        Func<Stream, Stream>? tap = null
    )
    {
        _scenario = scenario;
        _cancellation = options.Cancellation;
        Signal = scenario.OpenSignal(scenario.Chip.RateHz * BoardSession.Oversampling, trial, warn);
        try
        {
            Session = BoardSession.Open(scenario, options, Signal);
        }
        catch
        {
            Signal.Dispose();
            throw;
        }

        Client = scenario.Board.Protocol.CreateClient(
            tap?.Invoke(Session.Port) ?? Session.Port,
            Session.Time,
            scenario.Chip.ToBoardInfo()
        );
    }

    /// <summary>Raised with frames that come after the scenario's last, while the stream runs.</summary>
    public event Action<FrameBlock>? PassedEnd;

    public SignalSource Signal { get; }

    public BoardSession Session { get; }

    public BoardClient Client { get; }

    /// <summary>As the host read it back from the board, where the protocol allows.</summary>
    public double RateHz { get; private set; }

    /// <summary>How many samples the scenario lasts.</summary>
    public long SampleCount => (long)Math.Round(Signal.DurationSeconds * RateHz);

    /// <summary>Whether the stream got as far as the scenario's last sample.</summary>
    public bool ReachedEnd { get; private set; }

    /// <summary>When the host stopped waiting for frames; until then, the present.</summary>
    public double EndedAtSeconds => _endedAtSeconds ?? Session.ElapsedSeconds;

    public void Connect()
    {
        Session.WaitUntilReady();
        Client.Connect(Session.IsAlwaysInReach ? FirstAnswerTimeout : BoardSession.BootTimeout);
        int channels = Signal.ChannelNames.Count;
        if (channels > Client.Board.ChannelCount)
        {
            throw new InputException(
                _scenario.Signal.Place,
                $"the signal has {channels} channels ({string.Join(", ", Signal.ChannelNames)}), and the board {Client.Board.ChannelCount}. "
                    + (
                        Session.IsAlwaysInReach
                            ? "Choose fewer, or add chips under 'chip'."
                            : "Choose fewer, or run this scenario on a larger board."
                    )
            );
        }

        try
        {
            RateHz = Client.Configure(_scenario.Chip.ToSettings(channels)).SampleRateHz;
        }
        catch (ArgumentException error)
        {
            throw new InputException(_scenario.Chip.Place, error.Message);
        }

        if (channels > Client.Format.Channels.Count)
        {
            throw new InputException(
                _scenario.Board.Protocol.Place,
                $"the signal has {channels} channels ({string.Join(", ", Signal.ChannelNames)}), and the protocol carries {Client.Format.Channels.Count}. "
                    + "Describe more channels, or give the signal fewer."
            );
        }
    }

    /// <summary>Streams until the host has the scenario's last sample, or it is long overdue.</summary>
    public void Record(Action<SampleBlock> onSamples, IProgress<double>? progress = null)
    {
        var block = new SampleBlock(Signal.ChannelNames.Count, Signal.GainStage);
        long firstSample = Start(block.Frames);
        void Show(long sample, double arrivalSeconds)
        {
            block.Fill(sample, (int)Math.Min(block.Frames.Count, SampleCount - sample), arrivalSeconds);
            Session.TellSignalUpTo(block.EndSample / RateHz);
            onSamples(block);
        }

        if (Session.Playback is { } playback)
        {
            playback.Record(
                this,
                block.Frames,
                arrivalSeconds => Show(block.Frames.FirstSample, arrivalSeconds),
                progress
            );
            ReachedEnd = true;
            return;
        }

        bool Deliver(TimeSpan timeout)
        {
            if (!Client.Read(block.Frames, timeout))
            {
                return false;
            }

            long sample = block.Frames.FirstSample - firstSample;
            if (sample < SampleCount)
            {
                Show(sample, Session.ElapsedSeconds);
            }
            else if (_endedAtSeconds is null)
            {
                PassedEnd?.Invoke(block.Frames);
            }

            ReachedEnd |= sample + block.Frames.Count >= SampleCount;
            return true;
        }

        void ReadUntil(double seconds)
        {
            long reads = 0;
            while (!(Deliver(ReadTimeout) && ReachedEnd) && Session.ElapsedSeconds < seconds)
            {
                if (Session.Inside is null || ++reads % SimulatedReadsPerReport == 0)
                {
                    progress?.Report(Session.ElapsedSeconds / Signal.DurationSeconds);
                }

                StopIfInterrupted();
            }
        }

        // Room for a slow clock, and for what is still in the link.
        ReadUntil((Signal.DurationSeconds * 1.12) + LossLedger.UsualRecoverySeconds);
        Session.End();

        // Faults that lasted until now have left the stream no time to show that it is alive.
        if (!ReachedEnd && Session.Inside is { } inside)
        {
            ReadUntil(inside.Faults.Log.QuietSinceSeconds + LossLedger.UsualRecoverySeconds);
        }

        _endedAtSeconds = Session.ElapsedSeconds;
        Client.Stop();
        while (Deliver(TimeSpan.Zero)) { }
    }

    /// <summary>An interrupted run does not leave the board streaming.</summary>
    public void StopIfInterrupted()
    {
        if (!_cancellation.IsCancellationRequested)
        {
            return;
        }

        // The generator first, since a second signal ends the process at once.
        Session.Playback?.Dispose();
        Session.End();
        try
        {
            Client.Stop();
        }
        catch (BoardException)
        {
            // The interruption is the outcome, whatever the board does now.
        }

        throw new OperationCanceledException(_cancellation);
    }

    public void Dispose()
    {
        Session.Dispose();
        Signal.Dispose();
    }

    /// <returns>The host's number for the scenario's first sample.</returns>
    private long Start(FrameBlock frames)
    {
        if (Client.Abilities.SetsUpBoard)
        {
            Session.BeginWith(Client.Start);
            return 0;
        }

        // A board that sets itself up streams when it is ready, and the scenario waits for that.
        Client.Start();
        if (!Client.Read(frames, FirstAnswerTimeout))
        {
            string? why = Session.Inside is { } inside ? SilenceDiagnosis.Explain(inside, Client) : null;
            throw new BoardException(
                $"no frame came in {FirstAnswerTimeout.TotalSeconds} s; the board sent {Client.BytesReceived} bytes."
                    + (why is null ? " Check the protocol's description and its start command." : $"\n{why}.")
            );
        }

        Session.Begin();
        return frames.FirstSample + frames.Count;
    }
}

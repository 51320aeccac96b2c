using EmgHil.BoardLink;
using EmgHil.BoardLink.Host;
using EmgHil.HilRunner.Boards;
using EmgHil.HilRunner.Input;
using EmgHil.HilRunner.Physical;
using EmgHil.HilRunner.Ports;
using EmgHil.HilRunner.Rig;
using EmgHil.HilRunner.Scenarios;
using EmgHil.SignalSynth;

namespace EmgHil.HilRunner.Runs;

/// <summary>Takes a scenario's signal through its board to the host: <see cref="Connect"/>, then <see cref="Record"/>.</summary>
internal sealed class Acquisition : IDisposable
{
    private static readonly TimeSpan ReadTimeout = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan BootTimeout = TimeSpan.FromSeconds(15);

    private readonly Scenario _scenario;

    /// <param name="scenario">What to record.</param>
    /// <param name="options">The command line's.</param>
    /// <param name="trial">Another number gives another recording of the same subject.</param>
    /// <param name="warn">Is told what was assumed.</param>
    /// <param name="tap">Puts something between the port and the host's client.</param>
    public Acquisition(Scenario scenario, RunOptions options, int trial = 0, Action<string>? warn = null, Func<Stream, Stream>? tap = null)
    {
        _scenario = scenario;
        Signal = scenario.OpenSignal(scenario.Chip.RateHz * SimulatedRig.Oversampling, trial, warn);
        try
        {
            Rig = scenario.Board.Physical is { } port ? new PhysicalRig(scenario, options, Signal, port) : new SimulatedRig(scenario, options, Signal);
        }
        catch
        {
            Signal.Dispose();
            throw;
        }

        Client = scenario.Board.Protocol.CreateClient(tap?.Invoke(Rig.Port) ?? Rig.Port, Rig.Time, scenario.Chip.ToBoardInfo());
    }

    public SignalSource Signal { get; }

    public IRig Rig { get; }

    /// <summary>Null with a simulated board.</summary>
    public PhysicalRig? Physical => Rig as PhysicalRig;

    public BoardClient Client { get; }

    /// <summary>As the host read it back from the board, where the protocol allows.</summary>
    public double RateHz { get; private set; }

    /// <summary>How many samples the scenario lasts.</summary>
    public long SampleCount => (long)Math.Round(Signal.DurationSeconds * RateHz);

    public void Connect()
    {
        Rig.WaitForBoard();
        Client.Connect(Physical is null ? BootTimeout : BoardPort.BootPatience);
        int channels = Signal.ChannelNames.Count;
        if (channels > Client.Board.ChannelCount)
        {
            throw new InputException(
                _scenario.Signal.Place,
                $"the signal has {channels} channels ({string.Join(", ", Signal.ChannelNames)}), and the board {Client.Board.ChannelCount}. "
                + (Physical is null ? "Choose fewer, or add chips under 'chip'." : "Choose fewer, or run this scenario on a larger board."));
        }

        try
        {
            RateHz = Client.Configure(_scenario.Chip.ToSettings(channels)).SampleRateHz;
        }
        catch (ArgumentException error)
        {
            throw new InputException(_scenario.Chip.Place, error.Message);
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
            Physical?.TellSignalUpTo(block.EndSample / RateHz);
            onSamples(block);
        }

        if (Physical?.Playback is { } playback)
        {
            playback.Record(this, Physical, block.Frames, arrivalSeconds => Show(block.Frames.FirstSample, arrivalSeconds), progress);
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
                Show(sample, Rig.ElapsedSeconds);
            }

            return true;
        }

        // Room for a slow clock, and for what is still in the link.
        double overdueSeconds = (Signal.DurationSeconds * 1.12) + 2;
        while (!(Deliver(ReadTimeout) && block.Frames.FirstSample + block.Frames.Count - firstSample >= SampleCount) && Rig.ElapsedSeconds < overdueSeconds)
        {
            progress?.Report(Rig.ElapsedSeconds / Signal.DurationSeconds);
        }

        Rig.End();
        Client.Stop();
        while (Deliver(TimeSpan.Zero))
        {
        }
    }

    public void Dispose()
    {
        Rig.Dispose();
        Signal.Dispose();
    }

    /// <returns>The host's number for the scenario's first sample.</returns>
    private long Start(FrameBlock frames)
    {
        if (Client.Abilities.SetsUpBoard)
        {
            // A simulated rig waits for the first conversion. A physical one counts from now, and Start first waits for the reference.
            (Rig as SimulatedRig)?.Begin();
            Client.Start();
            Physical?.Begin();
            return 0;
        }

        // A board that sets itself up streams when it is ready, and the scenario waits for that.
        Client.Start();
        if (!Client.Read(frames, BootTimeout))
        {
            throw new BoardException(
                $"no frame came in {BootTimeout.TotalSeconds} s; the board sent {Client.BytesReceived} bytes. Check the protocol's description and its start command.");
        }

        Rig.Begin();
        return frames.FirstSample + frames.Count;
    }
}

using EmgHil.BoardLink;
using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Host;
using EmgHil.Harness.Boards.Faults;
using EmgHil.Harness.Boards.Generators;
using EmgHil.Harness.Boards.Physical;
using EmgHil.Harness.Boards.Simulated;
using EmgHil.Harness.Results;
using EmgHil.Harness.Scenarios;
using EmgHil.SignalSynth;

namespace EmgHil.Harness.Boards;

/// <summary>
/// An open board of any kind, with whatever brings a scenario's signal and faults to it. Every command gets its board
/// here, and ends with <see cref="Finish"/>, so that all of them judge firmware and rules alike.
/// </summary>
internal abstract class BoardSession(ScenarioSection scenario) : IDisposable
{
    /// <summary>Signals are made at this many times the chip's rate, so that the sinc3 sees what lies above Nyquist.</summary>
    public const int Oversampling = 4;

    /// <summary>Long enough for a board that resets when its port opens, and then sits in a boot loader.</summary>
    public static readonly TimeSpan BootTimeout = TimeSpan.FromSeconds(6);

    /// <summary>Raised with each stretch of the signal, before the board can have converted it.</summary>
    public event Action<SignalBlock>? SignalPlayed;

    public ScenarioSection Scenario => scenario;

    /// <summary>The host's end of the link.</summary>
    public abstract Stream Port { get; }

    /// <summary>The clock that the port's timeouts follow.</summary>
    public abstract TimeProvider Time { get; }

    /// <summary>The time since the scenario began.</summary>
    public abstract double ElapsedSeconds { get; }

    /// <summary>The chips and the firmware; null with a board whose inside cannot be seen.</summary>
    public virtual BoardInside? Inside => null;

    /// <summary>What the faults of the link, bus and chip have done; null if the rig injects none.</summary>
    public virtual FaultLog? Faults => Inside?.Faults.Log;

    /// <summary>What the rig cannot do of the scenario; null if it can do all of it.</summary>
    public virtual RigLimits? Limits => null;

    /// <summary>Null unless a generator plays the signal.</summary>
    public virtual Playback? Playback => null;

    /// <summary>0 unless the board is on a serial port.</summary>
    public virtual int SerialBaud => 0;

    /// <summary>How often the port has gone away and come back.</summary>
    public virtual int Reconnections => 0;

    /// <summary>Why and where the firmware died; null while it lives, or if that cannot be seen.</summary>
    public virtual string? Failure => null;

    /// <summary>Likely causes of trouble, which fail nothing by themselves.</summary>
    public virtual IReadOnlyList<string> Warnings => [];

    /// <summary>False while the board is known to be still setting itself up.</summary>
    public virtual bool IsReady => true;

    /// <summary>Whether the board cannot be out of reach, so that its silence is a finding about its firmware.</summary>
    public bool IsAlwaysInReach => Inside is not null;

    /// <summary>Opens the scenario's board. With no signal, the board's inputs are left as they are.</summary>
    public static BoardSession Open(ScenarioSection scenario, RunOptions options, SignalSource? signal = null) =>
        scenario.Board.Physical is { } port
            ? new PhysicalSession(scenario, options, signal, port)
            : new SimulatedSession(scenario, options, signal);

    /// <summary>Opens a physical board, for a command that has no scenario.</summary>
    public static BoardSession Open(BoardPort port, RunOptions? options = null) =>
        Open(ScenarioSection.OfBoard(new BoardSection().With(port, port.Protocol)), options ?? new RunOptions());

    /// <summary>A board's name and chips, as it gives them.</summary>
    public static string Identity(BoardClient client)
    {
        string name = string.Concat(client.Board.Name.Select(letter => char.IsControl(letter) ? ' ' : letter)).Trim();
        return $"{(name.Length > 0 ? name : "unnamed")}; {client.Board.ChannelCount} channels; {client.Abilities.Name} protocol";
    }

    /// <summary>Adds where the board is to what it is.</summary>
    public abstract string Locate(string identity);

    /// <summary>Waits until the board can be spoken to.</summary>
    public virtual void WaitUntilReady() { }

    /// <summary>Finds the board. It may be booting, printing a banner or still streaming.</summary>
    public BoardClient Connect(BoardInfo? assumed = null, TimeSpan? timeout = null)
    {
        WaitUntilReady();
        BoardClient client = scenario.Board.Protocol.CreateClient(Port, Time, assumed);
        try
        {
            client.Connect(timeout ?? BootTimeout);
            return client;
        }
        catch (BoardException error)
        {
            throw Explain(error);
        }
    }

    /// <summary>Starts the signal and the faults with the board's next conversion.</summary>
    public abstract void Begin();

    /// <summary>Starts the stream, and with its first conversion the signal and the faults.</summary>
    public abstract void BeginWith(Action startStream);

    /// <summary>Makes sure that <see cref="SignalPlayed"/> has been raised up to this time.</summary>
    public virtual void TellSignalUpTo(double seconds) { }

    /// <summary>Ends any fault that is still acting, so that the board can be stopped.</summary>
    public abstract void End();

    /// <summary>Adds what is known of the port to an error.</summary>
    public virtual BoardException Explain(BoardException error) => error;

    /// <summary>Ends the run. Gives the readings the count of broken rules, the warnings, and what the rig could not do.</summary>
    /// <param name="readings">The run's measurements, which are yet to be judged.</param>
    /// <param name="client">The host's client, if one was used.</param>
    /// <param name="complaint">Why the host gave up on the board, if it did.</param>
    public abstract BoardEnding Finish(Readings readings, BoardClient? client = null, string? complaint = null);

    public abstract void Dispose();

    protected void OnSignalPlayed(SignalBlock block) => SignalPlayed?.Invoke(block);
}

using EmgHil.BoardLink.Chip;

namespace EmgHil.BoardLink.Host;

/// <summary>
/// The host's end of a protocol: <see cref="Connect"/>, <see cref="Configure"/>, <see cref="Start"/>, <see cref="Read"/>, <see cref="Stop"/>.
/// It has no threads, and waits only in the stream's reads, whose ReadTimeout it sets. The caller owns the stream.
/// Any method that talks to the board throws <see cref="BoardException"/> if it does not answer as it should.
/// </summary>
public abstract class BoardClient
{
    /// <summary>A board that sends nothing for so long has stopped streaming.</summary>
    private protected static readonly TimeSpan Quiet = TimeSpan.FromMilliseconds(100);

    private static readonly TimeSpan SupervisionInterval = TimeSpan.FromMilliseconds(50);

    private readonly Func<bool> _needsNoMoreBytes;
    private BoardInfo? _board;
    private AcquisitionFormat? _format;
    private RegisterBank? _registers;
    private bool _hasBeenReset;

    private protected BoardClient(Stream stream, TimeProvider? time)
    {
        ArgumentNullException.ThrowIfNull(stream);
        Link = new ByteLink(stream, time ?? TimeProvider.System, Decode);
        _needsNoMoreBytes = () => Frames is { IsEmpty: false } || NeedsAttention;
    }

    /// <summary>Raised by <see cref="Start"/> just before the board is told to stream.</summary>
    internal event Action? Starting;

    /// <summary>What the protocol can tell.</summary>
    public abstract ProtocolAbilities Abilities { get; }

    /// <summary>The board, as it described itself or as the protocol implies.</summary>
    public BoardInfo Board => _board ?? throw new InvalidOperationException("Call Connect first.");

    /// <summary>The rate and scale. After registers have been written one by one, asking for it reads them back.</summary>
    public AcquisitionFormat Format =>
        _format ??= _registers is null
            ? throw new InvalidOperationException("Call Configure first.")
            : Registers.ReadFormat();

    /// <summary>The least difference between two codes that the wire can show: 1, unless the protocol drops low bits or digits.</summary>
    public virtual double CodeStep => 1;

    /// <summary>What has happened since <see cref="Start"/>.</summary>
    public LinkStatistics Statistics { get; private set; } = new();

    /// <summary>Every byte that has come from the board.</summary>
    public long BytesReceived => Link.BytesReceived;

    /// <summary>True from <see cref="Start"/> to <see cref="Stop"/>.</summary>
    public bool IsStreaming { get; private set; }

    /// <summary>Whether the board converts its codes to another scale, and does not just drop their low bits.</summary>
    internal virtual bool Rescales => !Abilities.CarriesExactCodes;

    /// <summary>That of the latest stream.</summary>
    internal RecordShape Shape { get; private protected set; } = new(1, 1, 1);

    private protected ByteLink Link { get; }

    /// <summary>True after <see cref="Listen"/>: no answer to a command will come.</summary>
    private protected bool IsListening { get; private set; }

    /// <summary>Where decoded frames go; null before the first start.</summary>
    private protected FrameQueue? Frames { get; private set; }

    /// <summary>Whether <see cref="Supervise"/> should run without waiting for more bytes.</summary>
    private protected virtual bool NeedsAttention => false;

    private protected virtual IRegisterPort? RegisterPort => null;

    private protected RegisterBank Registers
    {
        get
        {
            RequireIdle();
            return _registers
                ?? throw new NotSupportedException($"The {Abilities.Name} protocol cannot read or write registers.");
        }
    }

    /// <summary>Finds the board, and stops a stream that is still running. A banner, or a board that is still booting, does no harm.</summary>
    /// <param name="patience">How long to keep trying; by default 5 s.</param>
    public void Connect(TimeSpan? patience = null)
    {
        IsStreaming = false;
        Frames = null;
        _format = null;
        _hasBeenReset = false;
        _board = Greet(patience ?? TimeSpan.FromSeconds(5));
        _registers = RegisterPort is { } port ? new RegisterBank(port, _board, () => Link.Now) : null;
    }

    /// <summary>Sets the board up. The first call after connecting resets its chips.</summary>
    /// <returns>The new <see cref="Format"/>.</returns>
    /// <exception cref="ArgumentException">The board cannot do what the settings ask.</exception>
    public AcquisitionFormat Configure(AcquisitionSettings settings)
    {
        ArgumentNullException.ThrowIfNull(settings);
        RequireIdle();
        _format = null;
        return _format = Apply(settings);
    }

    /// <summary>Reads consecutive registers of a chip, while no stream runs.</summary>
    /// <exception cref="NotSupportedException">The protocol has no registers.</exception>
    public void ReadRegisters(int chip, Register first, Span<byte> values) => Registers.Read(chip, first, values);

    /// <summary>Writes consecutive registers of a chip, while no stream runs.</summary>
    /// <exception cref="NotSupportedException">The protocol has no registers.</exception>
    public void WriteRegisters(int chip, Register first, ReadOnlySpan<byte> values)
    {
        Registers.Write(chip, first, values);
        _format = null;
    }

    /// <summary>Waits until the reference is steady, and starts a stream. Frames of an earlier stream that were not read are dropped.</summary>
    public void Start()
    {
        RequireIdle();
        AcquisitionFormat format = Format;
        WaitForReference();
        Starting?.Invoke();
        OpenStream(format);
    }

    /// <summary><see cref="CodeStep"/> on one channel and at one code. It is coarser for large values, where text has a fixed number of digits.</summary>
    internal virtual double CodeStepAt(int channel, int code) => CodeStep;

    /// <summary>In place of connecting and starting: decodes a stream that another host started, and asks nothing of the board.</summary>
    internal void Listen(BoardInfo board, AcquisitionFormat format)
    {
        _board = board;
        _format = format;
        IsListening = true;
        OpenStream(format);
    }

    /// <summary>Ends the stream. The frames that were on their way can still be read.</summary>
    public void Stop()
    {
        if (IsStreaming)
        {
            IsStreaming = false;
            EndStream();
        }
    }

    /// <summary>Returns the next frames as soon as there are any. Resuming a stream after a reset can take a few seconds more than the timeout.</summary>
    /// <returns>False if none came in time, or if the stream has been stopped and read to its end.</returns>
    /// <exception cref="LinkLostException">The stream failed.</exception>
    public bool Read(FrameBlock block, TimeSpan timeout)
    {
        ArgumentNullException.ThrowIfNull(block);
        block.Clear();
        if (IsStreaming && Frames!.IsEmpty)
        {
            TimeSpan left = timeout,
                begun = Link.Now;
            do
            {
                Supervise();
                Link.WaitUntil(_needsNoMoreBytes, left < SupervisionInterval ? left : SupervisionInterval);
                Link.DecodeAll();
            } while (Frames.IsEmpty && (left = timeout - (Link.Now - begun)) > TimeSpan.Zero);
        }

        return Frames?.TryTake(block) ?? false;
    }

    private protected abstract BoardInfo Greet(TimeSpan timeout);

    private protected virtual AcquisitionFormat Apply(AcquisitionSettings settings)
    {
        settings.Validate(Board);
        if (!_hasBeenReset)
        {
            ResetChips();
            Registers.Forget();
            _hasBeenReset = true;
        }

        return Registers.Configure(settings);
    }

    private protected virtual void ResetChips() { }

    private protected abstract void BeginStream();

    private protected abstract void EndStream();

    /// <summary>Called now and then while frames are awaited.</summary>
    private protected virtual void Supervise() { }

    /// <inheritdoc cref="Decoder"/>
    private protected abstract int Decode(ReadOnlySpan<byte> bytes, bool lineIsSilent);

    /// <summary>Resets the chips in mid-stream and gives them back their registers.</summary>
    private protected void RestoreChips()
    {
        ResetChips();
        AcquisitionFormat restored = _registers!.Restore();
        if (restored.SampleRateHz != Format.SampleRateHz || !restored.Channels.SequenceEqual(Format.Channels))
        {
            throw new BoardException(
                "the board's earlier settings are not known, so the stream cannot be resumed. Configure it and start again."
            );
        }

        WaitForReference();
    }

    /// <summary>Decodes the last of a stream whose protocol does not mark its end.</summary>
    private protected void AwaitSilence(TimeSpan timeout)
    {
        if (!Link.WaitForQuiet(Quiet, timeout))
        {
            throw new BoardException(
                $"the board was still sending {timeout.TotalSeconds} s after it was told to stop. Check the protocol and its stop command."
            );
        }

        Link.DiscardUndecoded();
    }

    /// <summary>The error for a board that gives no usable answer when greeted.</summary>
    private protected BoardException NoAnswer(long bytesBefore) =>
        BytesReceived == bytesBefore
            ? Mute()
            : new(
                $"the board sent {BytesReceived - bytesBefore} bytes, but no answer in the {Abilities.Name} protocol. Check the protocol and the baud rate."
            );

    internal static BoardException Mute() =>
        new(
            "the board sends nothing. Check the port, the protocol, the board's power, and that its firmware is running."
        );

    private void OpenStream(AcquisitionFormat format)
    {
        Statistics = new LinkStatistics();
        Frames = new FrameQueue(format, Statistics, () => Link.LastByteAt);
        BeginStream();
        IsStreaming = true;
    }

    private void WaitForReference()
    {
        if (_registers?.ReferenceWait is { Ticks: > 0 } wait)
        {
            Link.Pause(wait);

            // A chip that reset during the pause would stream railed codes at another rate.
            _registers.ReadFormat();
        }
    }

    private void RequireIdle()
    {
        if (IsStreaming || _board is null)
        {
            throw new InvalidOperationException(
                IsStreaming ? "A stream is running. Call Stop first." : "Call Connect first."
            );
        }
    }
}

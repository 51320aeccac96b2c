using System.Text;
using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Host;

namespace EmgHil.BoardLink.Described;

/// <summary>
/// The host's end of a format that its user describes. The board sets itself up, so <see cref="BoardClient.Configure"/> only says what it
/// is believed to do.
/// </summary>
public sealed class DescribedClient : BoardClient
{
    private static readonly TimeSpan BetweenCommands = TimeSpan.FromMilliseconds(50),
        StopTimeout = TimeSpan.FromSeconds(2);

    /// <summary>Longer than the time between two lines, at any rate.</summary>
    private static readonly TimeSpan LineGap = TimeSpan.FromMilliseconds(20);

    private readonly WireFormat _format;
    private readonly RecordLayout _layout;
    private readonly BoardInfo _assumed;
    private RecordDecoder? _decoder;
    private TimeSpan? _joinedAt;
    private bool _isDecoding;
    private AcquisitionFormat? _formatOfCounts;

    /// <summary>Makes a client for one format.</summary>
    /// <param name="stream">The link to the board.</param>
    /// <param name="format">The description.</param>
    /// <param name="time">By default the system's.</param>
    /// <param name="board">The board's clock, supply and external reference, if they are not the usual ones.</param>
    /// <exception cref="ArgumentException">The description cannot be understood.</exception>
    public DescribedClient(Stream stream, WireFormat format, TimeProvider? time = null, BoardInfo? board = null)
        : base(stream, time)
    {
        ArgumentNullException.ThrowIfNull(format);
        _format = format;
        _layout = new RecordLayout(format);
        if (_layout.Channels.Count == 0)
        {
            throw new ArgumentException(RecordLayout.NeedsChannels);
        }

        _assumed = (board ?? new BoardInfo()) with { ChipChannels = [.. Enumerable.Repeat(8, _layout.ChipCount)] };
        Abilities = new ProtocolAbilities("described")
        {
            CounterBits = _layout.Counter?.Bits ?? 0,
            ChecksumBits = _layout.ChecksumBits,
            HasStatus = _layout.ChipsWithStatus.Count > 0,
            CarriesExactCodes =
                format.MicrovoltsPerCount is null && CodeSlots.All(slot => slot.Type.Bytes is not (1 or 2)),
        };
    }

    /// <inheritdoc/>
    public override ProtocolAbilities Abilities { get; }

    /// <inheritdoc/>
    public override double CodeStep =>
        Math.Max(1, CodesPerCount.Max() / Math.Pow(10, _decoder?.Precision.Decimals ?? 0));

    internal override bool Rescales => _format.MicrovoltsPerCount is not null;

    /// <summary>For each channel; 0 for a float, which has no fixed step. It is asked for each block of frames, so it is kept.</summary>
    private double[] CodesPerCount
    {
        get
        {
            if (!ReferenceEquals(_formatOfCounts, Format))
            {
                _formatOfCounts = Format;
                field =
                [
                    .. CodeSlots.Select(slot =>
                        slot.Type.Kind == NumberKind.Float
                            ? 0
                            : Record.CodesPerCount(slot, Format, _format.MicrovoltsPerCount)
                    ),
                ];
            }

            return field;
        }
    } = [];

    private IEnumerable<Slot> CodeSlots => _layout.Slots.Where(slot => slot.Role == Role.Code);

    internal override double CodeStepAt(int channel, int code)
    {
        double codesPerCount = CodesPerCount[channel];
        TextPrecision precision = _decoder?.Precision ?? default;
        double counts = Math.Pow(10, -precision.Decimals);
        if (precision.Digits > 0 && code != 0 && codesPerCount > 0 && _format.OffsetCounts.Count == 0)
        {
            double decade = Math.Floor(Math.Log10((Math.Abs((double)code) + 0.5) / codesPerCount));
            counts = Math.Max(counts, Math.Pow(10, decade + 1 - precision.Digits));
        }

        return Math.Max(1, codesPerCount * counts);
    }

    private protected override BoardInfo Greet(TimeSpan timeout)
    {
        _isDecoding = false;
        if (_format.StartCommands.Count > 0 && _format.BootTime > TimeSpan.Zero)
        {
            Link.Pause(_format.BootTime);
        }

        if (_format.StartCommands.Count > 0)
        {
            StopBoard();
        }

        return _assumed;
    }

    private protected override AcquisitionFormat Apply(AcquisitionSettings settings)
    {
        AcquisitionFormat whole = RegisterPlan.Assume(settings, _assumed);
        ChannelFormat[] channels =
        [
            .. from entry in _layout.Channels.Index()
            let place = entry.Item
            let setting = _layout.ChosenInputs.Count > 0 ? entry.Index : (8 * place.Chip) + place.IndexInChip
            let channel = whole.Channels[setting] with
            {
                Chip = place.Chip,
                IndexInChip = place.IndexInChip,
            }
            select _layout.ChipsWithStatus.Contains(place.Chip) ? channel : channel with { DcSensed = Electrodes.None },
        ];
        return whole with { Channels = channels };
    }

    private protected override void BeginStream()
    {
        // A banner that was to be waited for has gone by, if the board has been listened to before.
        _decoder = new RecordDecoder(
            BytesReceived > 0 && _format.StartCommands.Count == 0 ? _format with { After = "" } : _format,
            Frames!
        );
        Shape = _decoder.Shape;
        _isDecoding = true;
        _joinedAt = _format.StartCommands.Count == 0 ? Link.Now : null;
        Send(_format.StartCommands);
    }

    private protected override void EndStream()
    {
        _decoder!.ExpectsChatter = true;
        StopBoard();
        _isDecoding = false;
    }

    private protected override int Decode(ReadOnlySpan<byte> bytes, bool lineIsSilent)
    {
        if (Link.LastByteAt - _joinedAt < LineGap)
        {
            _decoder!.DistrustFirstLine();
        }

        _joinedAt = null;
        return _isDecoding ? _decoder!.Decode(bytes) : bytes.Length;
    }

    private void StopBoard()
    {
        if (_format.StopCommands.Count > 0)
        {
            Send(_format.StopCommands);
            AwaitSilence(StopTimeout);
        }
    }

    private void Send(IReadOnlyList<string> commands)
    {
        for (int i = 0; i < commands.Count; i++)
        {
            if (i > 0)
            {
                Link.Pause(BetweenCommands);
            }

            Link.Send(Encoding.Latin1.GetBytes(commands[i]));
        }
    }
}

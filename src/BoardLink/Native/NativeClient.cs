using System.Buffers.Binary;
using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Host;

namespace EmgHil.BoardLink.Native;

/// <summary>The host's end of the native protocol. It resumes the stream by itself when the board or a chip resets.</summary>
/// <param name="stream">The link to the board.</param>
/// <param name="time">By default the system's.</param>
public sealed class NativeClient(Stream stream, TimeProvider? time = null) : BoardClient(stream, time), IRegisterPort
{
    private static readonly TimeSpan ResendInterval = TimeSpan.FromMilliseconds(300),
        CommandTimeout = TimeSpan.FromSeconds(3);

    private int[] _chipChannels = [],
        _status = [],
        _codes = [];
    private int _frameBytes,
        _longestPayload,
        _wrongCrcs;
    private byte _tag,
        _lastStream;
    private PacketType _asked;
    private byte[]? _answer;

    /// <summary>The stream whose samples are accepted, or 0.</summary>
    private byte _stream;
    private bool _mustResume;
    private TimeSpan _nextEnquiryAt;

    /// <inheritdoc/>
    public override ProtocolAbilities Abilities { get; } =
        new("native")
        {
            CounterBits = 32,
            CountsConversions = true,
            TellsFinalCount = true,
            ChecksumBits = 32,
            HasStatus = true,
            HasRegisters = true,
            SetsUpBoard = true,
        };

    private protected override bool NeedsAttention => _mustResume;

    private protected override IRegisterPort RegisterPort => this;

    /// <summary>The bytes a second that a stream at this rate puts on the link. A UART needs ten times as many baud.</summary>
    public double BytesPerSecond(double sampleRateHz) =>
        sampleRateHz
        * (Board.FrameBytes + ((double)(Packet.Overhead + Packet.SamplesHeaderBytes) / FramesPerPacket(sampleRateHz)));

    void IRegisterPort.Read(int chip, Register first, Span<byte> values)
    {
        byte[] answer = Ask(PacketType.Read, (byte)chip, (byte)first, (byte)values.Length);
        if (answer.Length != values.Length)
        {
            throw new BoardException(
                $"the board sent {answer.Length} registers when asked for {values.Length}. Test its firmware with emghil conform."
            );
        }

        answer.CopyTo(values);
    }

    void IRegisterPort.Write(int chip, Register first, ReadOnlySpan<byte> values) =>
        Ask(PacketType.Write, [(byte)chip, (byte)first, .. values]);

    private protected override BoardInfo Greet(TimeSpan timeout)
    {
        _stream = 0;
        _mustResume = false;
        long bytesBefore = BytesReceived;
        Identity identity = Identity.Parse(
            TryAsk(PacketType.Hello, [Packet.Version], timeout) ?? throw CrcProblem() ?? NoAnswer(bytesBefore)
        );
        _longestPayload = identity.LongestPayload;
        EndStream();
        return identity.Board;
    }

    private protected override void ResetChips() => Ask(PacketType.Reset);

    private protected override void BeginStream()
    {
        _chipChannels = [.. Board.ChipChannels];
        _frameBytes = Board.FrameBytes;
        _status = new int[_chipChannels.Length];
        _codes = new int[Board.ChannelCount];
        int frames = FramesPerPacket(Format.SampleRateHz);
        Shape = new(frames, Packet.Overhead + Packet.SamplesHeaderBytes + (frames * _frameBytes), LostPerBreak: 1);
        if (IsListening)
        {
            return;
        }

        // Samples are accepted from now on, since the reply may be lost and they may not.
        _stream = _lastStream = Next(_lastStream);
        _mustResume = false;
        Ask(PacketType.Start, _stream, (byte)FramesPerPacket(Format.SampleRateHz));
        _nextEnquiryAt = Link.Now + ResendInterval;
    }

    private protected override void EndStream()
    {
        StreamState state = StreamState.Parse(Ask(PacketType.Stop));
        if (_stream != 0 && state.Stream == _stream)
        {
            Frames!.SkipTo(Unwrap(state.Conversions));
        }

        _stream = 0;
        _lastStream = state.Stream == 0 ? _lastStream : state.Stream;
    }

    private protected override void Supervise()
    {
        if (_mustResume)
        {
            Resume();
        }
        else if (Link.Now >= _nextEnquiryAt)
        {
            // The answer is not waited for: the link may only have stalled.
            _tag = Next(_tag);
            _asked = PacketType.Status;
            _nextEnquiryAt = Link.Now + ResendInterval;
            Link.Send(Packet.Build(PacketType.Status, _tag));
        }
    }

    private protected override int Decode(ReadOnlySpan<byte> bytes, bool lineIsSilent)
    {
        Found found = Packet.ScanAsHost(bytes, lineIsSilent, out int length);
        if (found == Found.Intact)
        {
            Take(bytes[..length]);
        }
        else if (_stream == 0)
        {
            _wrongCrcs += found == Found.Damaged ? 1 : 0;
        }
        else
        {
            Statistics.SkippedBytes += length;
            Statistics.DamagedPackets += found == Found.Damaged ? 1 : 0;

            // Unless samples follow, this may have been the news that the stream has ended.
            _nextEnquiryAt =
                length > 0 && Link.LastByteAt + Packet.Silence < _nextEnquiryAt
                    ? Link.LastByteAt + Packet.Silence
                    : _nextEnquiryAt;
        }

        return length;
    }

    private static byte Next(byte number) => (byte)((number % 255) + 1);

    private int FramesPerPacket(double sampleRateHz) =>
        Packet.FramesPerPacket(sampleRateHz, Board.FrameBytes, IsListening ? Packet.LongestPayload : _longestPayload);

    private long Unwrap(uint counter) => Frames!.Expected + (int)(counter - (uint)Frames.Expected);

    private void Take(ReadOnlySpan<byte> packet)
    {
        PacketType type = Packet.TypeOf(packet);
        ReadOnlySpan<byte> payload = Packet.PayloadOf(packet);
        if (type == PacketType.Samples)
        {
            TakeSamples(payload);
        }
        else if (type == PacketType.Event)
        {
            // It may be an old one, delivered late or twice, so ask.
            _nextEnquiryAt = TimeSpan.Zero;
        }
        else if (
            !payload.IsEmpty
            && payload[0] == _tag
            && (type == (_asked | PacketType.Reply) || (type == PacketType.Error && payload.Length >= 3))
        )
        {
            _answer = packet.ToArray();
            if (
                type == (PacketType.Status | PacketType.Reply)
                && StreamState.Parse(payload[1..]) is var state
                && (state.Stream != _stream || state.Activity != Activity.Streaming)
            )
            {
                BreakOff(
                    state.Activity == Activity.ChipHalted
                        ? "the chip stopped converting, as it does when it resets"
                        : "the board restarted"
                );
            }
        }
    }

    private void TakeSamples(ReadOnlySpan<byte> payload)
    {
        if (IsListening && !payload.IsEmpty)
        {
            Follow(payload[0]);
        }

        if (_stream == 0 || payload.Length <= Packet.SamplesHeaderBytes || payload[0] != _stream)
        {
            return;
        }

        ReadOnlySpan<byte> frames = payload[Packet.SamplesHeaderBytes..];
        if (frames.Length % _frameBytes != 0)
        {
            Statistics.DamagedPackets++;
            return;
        }

        FrameQueue queue = Frames!;
        for (
            long conversion = Unwrap(BinaryPrimitives.ReadUInt32LittleEndian(payload[1..]));
            !frames.IsEmpty;
            frames = frames[_frameBytes..]
        )
        {
            FrameCodec.Decode(frames, _chipChannels, _status, _codes);
            queue.Add(conversion++, _status, _codes);
        }

        _nextEnquiryAt = Link.LastByteAt + ResendInterval;
        if (queue.BadStatusRun >= Packet.Silence.TotalSeconds * queue.Format.SampleRateHz)
        {
            BreakOff("the status words stopped starting with 1100, so a chip has reset or its SPI line has failed");
        }
    }

    private void BreakOff(string why)
    {
        _mustResume = !IsListening;
        Statistics.LastProblem = why;
    }

    // The host that is listened to resumes a broken stream under a later number.
    private void Follow(byte stream)
    {
        if (_stream != 0 && (sbyte)(stream - _stream) <= 0)
        {
            return;
        }

        if (_stream != 0)
        {
            Frames!.BeginSegment();
        }

        _stream = stream;
    }

    private void Resume()
    {
        try
        {
            EndStream();
            RestoreChips();
            Frames!.BeginSegment();
            BeginStream();
        }
        catch (BoardException error) when (error is not LinkLostException)
        {
            BreakOff(error.Message);
            Link.Pause(Packet.Silence);
        }
    }

    private byte[] Ask(PacketType type, params ReadOnlySpan<byte> arguments) =>
        TryAsk(type, arguments, CommandTimeout)
        ?? throw CrcProblem()
            ?? new BoardException(
                $"the board did not answer {NameOf(type)} within {CommandTimeout.TotalSeconds} s. Check the link, and try emghil conform."
            );

    // One right header with a wrong CRC may be noise; one for each try is not.
    private BoardException? CrcProblem() =>
        _wrongCrcs < 3
            ? null
            : new(
                $"{_wrongCrcs} packets from the board had a right header and a wrong CRC. It is zlib's CRC-32 of header and payload, sent low byte first."
            );

    /// <summary>Sends a command until it is answered, and returns what follows the reply's tag.</summary>
    private byte[]? TryAsk(PacketType type, ReadOnlySpan<byte> arguments, TimeSpan timeout)
    {
        _tag = Next(_tag);
        _asked = type;
        _answer = null;
        _wrongCrcs = 0;
        byte[] command = Packet.Build(type, [_tag, .. arguments]);
        for (TimeSpan end = Link.Now + timeout; _answer is null && Link.Now < end; )
        {
            // Bytes that end with no answer were probably a damaged one, so the full wait is no use. Those that meet HELLO may be a banner.
            long bytesBefore = BytesReceived;
            bool WasDamaged() =>
                type != PacketType.Hello && BytesReceived > bytesBefore && Link.Now - Link.LastByteAt >= Packet.Silence;
            Link.Send(command);
            Link.WaitUntil(() => _answer is not null || WasDamaged(), ResendInterval);
        }

        if (_answer is null)
        {
            return null;
        }

        ReadOnlySpan<byte> answer = Packet.PayloadOf(_answer)[1..];
        return Packet.TypeOf(_answer) == PacketType.Error
            ? throw Refusal(type, (ErrorCode)answer[0], answer[1])
            : answer.ToArray();
    }

    private static string NameOf(PacketType type) => type.ToString().ToUpperInvariant();

    private static BoardException Refusal(PacketType type, ErrorCode code, byte detail) =>
        code switch
        {
            ErrorCode.WrongVersion => Identity.WrongVersion(detail),
            ErrorCode.BadArgument when type == PacketType.Start => new(
                "the board refused START: it cannot read its chips as fast as they convert. Lower the rate, or raise the SPI clock."
            ),
            ErrorCode.Streaming => new(
                $"the board refused {NameOf(type)} because it is streaming. Close any other program that uses it, and connect again."
            ),
            _ => new(
                $"the board refused {NameOf(type)} with error {(int)code}. Test its firmware with emghil conform."
            ),
        };
}

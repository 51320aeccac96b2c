using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Driver;

namespace EmgHil.BoardLink.Native;

/// <summary>The board's end of the native protocol.</summary>
/// <param name="driver">The board's chips, not yet powered up.</param>
public sealed class NativeServer(Ads1298Driver driver) : BoardServer(driver)
{
    private const int FirstFrameAt = Packet.HeaderBytes + Packet.SamplesHeaderBytes;

    private readonly byte[] _command = new byte[Packet.LongestCommand + Packet.Overhead];
    private readonly byte[] _samples = new byte[Packet.LongestPayload + Packet.Overhead];
    private readonly byte[] _frame = new byte[driver.Board.FrameBytes];
    private int _commandBytes,
        _framesPerPacket,
        _framesHeld;
    private long _firstHeld,
        _conversionsSeen;
    private TimeSpan _lastByteAt,
        _lastConversionAt;
    private byte _stream;
    private Activity _activity;

    internal override TimeSpan NextTimer => CommandDeadline < ChipDeadline ? CommandDeadline : ChipDeadline;

    private TimeSpan CommandDeadline
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _commandBytes > 0 ? _lastByteAt + Packet.Silence : TimeSpan.MaxValue;
    }

    private TimeSpan ChipDeadline
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Driver.IsStreaming ? _lastConversionAt + Packet.Silence : TimeSpan.MaxValue;
    }

    private byte[] State => new StreamState(_stream, _activity, _stream == 0 ? 0 : (uint)Driver.Conversions).ToBytes();

    internal override void Boot()
    {
        _commandBytes = 0;
        _framesHeld = 0;
        _stream = 0;
        _activity = Activity.Booted;
        Driver.PowerUp();
        Send(Packet.Build(PacketType.Event, State));
    }

    internal override void Receive(ReadOnlySpan<byte> bytes)
    {
        foreach (byte next in bytes)
        {
            _command[_commandBytes++] = next;
            TakeCommands(lineIsSilent: false);
        }

        _lastByteAt = Now;
    }

    internal override void ServeConversion()
    {
        NoteConversions();
        if (!Driver.TryReadFrame(_frame, out long conversion))
        {
            return;
        }

        if (conversion != _firstHeld + _framesHeld)
        {
            SendHeldFrames();
            _firstHeld = conversion;
        }

        _frame.CopyTo(_samples, FirstFrameAt + (_framesHeld * _frame.Length));
        if (++_framesHeld == _framesPerPacket)
        {
            SendHeldFrames();
        }
    }

    internal override void ServeTimers()
    {
        if (Now >= CommandDeadline)
        {
            TakeCommands(lineIsSilent: true);
        }

        NoteConversions();
        if (Now >= ChipDeadline)
        {
            EndStream(Activity.ChipHalted);
            Send(Packet.Build(PacketType.Event, State));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void NoteConversions()
    {
        if (_conversionsSeen != Driver.Conversions)
        {
            _conversionsSeen = Driver.Conversions;
            _lastConversionAt = Now;
        }
    }

    private void TakeCommands(bool lineIsSilent)
    {
        while (_commandBytes > 0)
        {
            Found found = Packet.Scan(_command.AsSpan(0, _commandBytes), Packet.LongestCommand, out int length);
            if (found == Found.Incomplete)
            {
                if (!lineIsSilent)
                {
                    return;
                }

                found = _commandBytes < Packet.HeaderBytes ? Found.Noise : Found.Damaged;
                length = 1;
            }

            if (found == Found.Damaged)
            {
                Send(Error(0, ErrorCode.Damaged, 0));
            }
            else if (found == Found.Intact && Packet.TypeOf(_command) < PacketType.Reply)
            {
                Send(Answer(Packet.TypeOf(_command), Packet.PayloadOf(_command)));
            }

            _command.AsSpan(length.._commandBytes).CopyTo(_command);
            _commandBytes -= length;
        }
    }

    private byte[] Answer(PacketType type, ReadOnlySpan<byte> payload)
    {
        byte tag = payload.IsEmpty ? (byte)0 : payload[0];
        if (type is < PacketType.Hello or > PacketType.Status)
        {
            return Error(tag, ErrorCode.UnknownCommand, (byte)type);
        }

        if (type == PacketType.Hello && payload is [_, not Packet.Version, ..])
        {
            return Error(tag, ErrorCode.WrongVersion, Packet.Version);
        }

        if (payload.IsEmpty || !IsWellFormed(type, payload[1..]))
        {
            return Error(tag, ErrorCode.BadArgument, (byte)type);
        }

        if (
            Driver.IsStreaming
            && (
                type is PacketType.Reset or PacketType.Read or PacketType.Write
                || (type == PacketType.Start && payload[1] != _stream)
            )
        )
        {
            return Error(tag, ErrorCode.Streaming, (byte)type);
        }

        return Packet.Build(type | PacketType.Reply, [tag, .. Execute(type, payload[1..])]);
    }

    private bool IsWellFormed(PacketType type, ReadOnlySpan<byte> arguments) =>
        type switch
        {
            PacketType.Hello => arguments.Length == 1,
            PacketType.Read => arguments is [byte chip, byte first, byte count]
                && chip < Driver.Board.AddressableChips
                && Datasheet.IsRegisterRange(first, count),
            PacketType.Write => arguments is [byte chip, byte first, .. var values]
                && (chip < Driver.Board.AddressableChips || chip == Packet.AllChips)
                && Datasheet.IsRegisterRange(first, values.Length),
            PacketType.Start => arguments is [> 0, > 0 and byte frames]
                && Packet.SamplesHeaderBytes + (frames * _frame.Length) <= Packet.LongestPayload
                && (Driver.IsStreaming || Driver.CanKeepUp()),
            _ => arguments.IsEmpty,
        };

    private byte[] Execute(PacketType type, ReadOnlySpan<byte> arguments)
    {
        switch (type)
        {
            case PacketType.Hello:
                return new Identity(Driver.Board, Packet.LongestPayload).ToBytes();
            case PacketType.Reset:
                Driver.Reset();
                return [];
            case PacketType.Read:
                byte[] values = new byte[arguments[2]];
                Driver.ReadRegisters(arguments[0], (Register)arguments[1], values);
                return values;
            case PacketType.Write:
                foreach (
                    int chip in arguments[0] == Packet.AllChips
                        ? Enumerable.Range(0, Driver.Board.AddressableChips)
                        : [arguments[0]]
                )
                {
                    Driver.WriteRegisters(chip, (Register)arguments[1], arguments[2..]);
                }

                return [];
            case PacketType.Start:
                BeginStream(arguments[0], arguments[1]);
                return [];
            case PacketType.Stop:
                EndStream(Activity.Stopped);
                return State;
            default:
                return State;
        }
    }

    private void BeginStream(byte stream, int framesPerPacket)
    {
        if (!Driver.IsStreaming)
        {
            _stream = stream;
            _framesPerPacket = framesPerPacket;
            _activity = Activity.Streaming;
            _firstHeld = 0;
            _conversionsSeen = 0;
            StartConversions();
            _lastConversionAt = Now;
        }
    }

    private void EndStream(Activity why)
    {
        if (Driver.IsStreaming)
        {
            _activity = why;
            SendHeldFrames();
            Driver.Stop();
        }
    }

    private void SendHeldFrames()
    {
        if (_framesHeld > 0)
        {
            _samples[Packet.HeaderBytes] = _stream;
            BinaryPrimitives.WriteUInt32LittleEndian(_samples.AsSpan(Packet.HeaderBytes + 1), (uint)_firstHeld);
            Send(Packet.Seal(_samples, PacketType.Samples, Packet.SamplesHeaderBytes + (_framesHeld * _frame.Length)));
            _firstHeld = _firstHeld + _framesHeld;
            _framesHeld = 0;
        }
    }

    private static byte[] Error(byte tag, ErrorCode code, byte detail) =>
        Packet.Build(PacketType.Error, tag, (byte)code, detail);
}

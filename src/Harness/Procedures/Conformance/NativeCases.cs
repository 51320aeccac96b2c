using System.Buffers.Binary;
using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Native;
using static EmgHil.Harness.Procedures.Conformance.CaseException;

namespace EmgHil.Harness.Procedures.Conformance;

/// <summary>The letter of docs/native-protocol.md. Each case returns what it saw.</summary>
internal static class NativeCases
{
    private const byte Stream = 77,
        Ch1Set = (byte)Register.Ch1Set;
    private static readonly TimeSpan Moment = TimeSpan.FromMilliseconds(100);

    public static string VersionMismatch(Candidate candidate)
    {
        var board = new NativeDialogue(candidate);
        board.ExpectRefusal("HELLO of version 200", ErrorCode.WrongVersion, PacketType.Hello, 200);
        board.ExpectRefusal("a longer HELLO of version 200", ErrorCode.WrongVersion, PacketType.Hello, 200, 1, 2);
        board.Ask(PacketType.Hello, Packet.Version);
        return "another version is refused, with the board's own";
    }

    public static string UnknownCommand(Candidate candidate)
    {
        var board = new NativeDialogue(candidate);
        board.ExpectRefusal("a command of type 3Fh", ErrorCode.UnknownCommand, (PacketType)0x3F);
        board.ExpectRefusal(
            "a command of type 7Fh",
            ErrorCode.UnknownCommand,
            (PacketType)0x7F,
            new byte[Packet.LongestCommand - 1]
        );

        // An answer to any of this would come in place of the reply to STATUS.
        board.Send([.. "AT+RESET\r\n"u8, .. Packet.Build(PacketType.Error, 1, 1, 1)]);
        board.Ask(PacketType.Status);
        return "unknown types are refused; noise and echoes are ignored";
    }

    public static string BadArguments(Candidate candidate)
    {
        var board = new NativeDialogue(candidate);
        (string What, PacketType Type, byte[] Arguments)[] commands =
        [
            ("READ past 19h", PacketType.Read, [0, 0x19, 2]),
            ("READ of no registers", PacketType.Read, [0, 0, 0]),
            ("READ of a chip that cannot be addressed", PacketType.Read, [(byte)board.Board.AddressableChips, 0, 1]),
            ("READ without a count", PacketType.Read, [0, 0]),
            ("WRITE past 19h", PacketType.Write, [0, 0x19, 0, 0]),
            ("WRITE of no values", PacketType.Write, [0, Ch1Set]),
            ("START of stream 0", PacketType.Start, [0, 1]),
            ("START with no frames a packet", PacketType.Start, [Stream, 0]),
            ("START with 255 frames a packet", PacketType.Start, [Stream, 255]),
            ("STOP with an argument", PacketType.Stop, [0]),
        ];
        foreach ((string what, PacketType type, byte[] arguments) in commands)
        {
            board.ExpectRefusal(what, ErrorCode.BadArgument, type, arguments);
        }

        board.Send(Packet.Build(PacketType.Status));
        board.ExpectError("STATUS without a tag", 0, ErrorCode.BadArgument, (byte)PacketType.Status);
        return $"{commands.Length + 1} bad commands are refused";
    }

    public static string DamagedCommand(Candidate candidate)
    {
        var board = new NativeDialogue(candidate);
        byte before = board.Ask(PacketType.Read, 0, Ch1Set, 1)[0];
        byte[] write = Packet.Build(PacketType.Write, 1, Packet.AllChips, Ch1Set, (byte)(before ^ 0x80));
        for (int at = 0; at < write.Length; at++)
        {
            byte[] damaged = [.. write];
            damaged[at] ^= 0x10;
            board.Send(damaged);
            if (at >= Packet.HeaderBytes)
            {
                board.ExpectError($"a WRITE with a bit flipped in byte {at}", 0, ErrorCode.Damaged, 0);
            }

            Expect(
                board.Ask(PacketType.Read, 0, Ch1Set, 1).SequenceEqual([before]),
                $"a WRITE with a bit flipped in byte {at} was carried out"
            );
        }

        board.Send(write.AsSpan(..^3));
        board.ExpectError("a WRITE that stops short", 0, ErrorCode.Damaged, 0);
        board.Send([.. write[..^3], .. Packet.Build(PacketType.Status, 2)]);
        board.ExpectError("a WRITE that runs into the next command", 0, ErrorCode.Damaged, 0);
        byte[] answer = board.NextAnswer("an intact STATUS straight after a damaged command");
        Expect(
            Packet.TypeOf(answer) == (PacketType.Status | PacketType.Reply),
            $"an intact STATUS after a damaged command got {NativeDialogue.Show(answer)}"
        );

        board.Send(write);
        board.NextAnswer("the WRITE, undamaged");
        Expect(
            !board.Ask(PacketType.Read, 0, Ch1Set, 1).SequenceEqual([before]),
            "the WRITE to all chips had no effect even when it was intact"
        );
        return $"{write.Length + 2} damaged commands had no effect, and cost no intact one";
    }

    public static string CommandsWhileStreaming(Candidate candidate)
    {
        var board = new NativeDialogue(candidate);
        board.Ask(PacketType.Start, Stream, 1);
        board.Pause(Moment);
        board.ExpectRefusal("RESET while streaming", ErrorCode.Streaming, PacketType.Reset);
        board.ExpectRefusal("READ while streaming", ErrorCode.Streaming, PacketType.Read, 0, 0, 1);
        board.ExpectRefusal("WRITE while streaming", ErrorCode.Streaming, PacketType.Write, 0, Ch1Set, 0x81);
        board.ExpectRefusal("START of another stream", ErrorCode.Streaming, PacketType.Start, Stream + 1, 1);
        board.Ask(PacketType.Hello, Packet.Version);
        StreamState before = board.AskState(PacketType.Status);
        Expect(
            before is { Stream: Stream, Activity: Activity.Streaming, Conversions: > 0 },
            $"STATUS while streaming gave {before}"
        );
        board.Ask(PacketType.Start, Stream, 1);
        Expect(
            board.AskState(PacketType.Stop).Conversions >= before.Conversions,
            "a repeated START began the stream again"
        );
        return "register commands are refused; HELLO, STATUS and a repeated START change nothing";
    }

    public static string SamplePackets(Candidate candidate)
    {
        var board = new NativeDialogue(candidate);
        Identity identity = Identity.Parse(board.Ask(PacketType.Hello, Packet.Version));
        int frameBytes = board.Board.FrameBytes,
            most = (identity.LongestPayload - Packet.SamplesHeaderBytes) / frameBytes;
        board.Ask(PacketType.Start, Stream, (byte)most);
        Expect(board.Samples.Count == 0, "SAMPLES came before the reply to START");
        board.Pause(3 * Moment);
        StreamState state = board.AskState(PacketType.Stop);
        int packets = board.Samples.Count;
        board.Pause(Moment);
        Expect(packets > 0, "no SAMPLES came");
        Expect(board.Samples.Count == packets, "SAMPLES came after the reply to STOP");

        long next = 0;
        foreach (byte[] payload in board.Samples)
        {
            (int frames, int over) = Math.DivRem(payload.Length - Packet.SamplesHeaderBytes, frameBytes);
            Expect(
                frames >= 1 && frames <= most && over == 0,
                $"a SAMPLES payload has {payload.Length} bytes, and should have 5 and 1 to {most} frames of {frameBytes}"
            );
            Expect(payload[0] == Stream, $"SAMPLES carry stream {payload[0]} after START of stream {Stream}");
            uint first = BinaryPrimitives.ReadUInt32LittleEndian(payload.AsSpan(1));
            Expect(
                first == next,
                $"a packet starts at conversion {first}, where {next} should follow. The counter is little-endian, from 0, and counts frames"
            );
            next += frames;
        }

        Expect(state is { Stream: Stream, Activity: Activity.Stopped }, $"STOP gave {state}");
        Expect(
            state.Conversions == next,
            $"STOP gave a final count of {state.Conversions}, after {next} frames. Send the frames that are held, and stop counting first"
        );
        Expect(board.AskState(PacketType.Stop) == state, "a second STOP gave another state than the first");
        return $"{next} frames in {packets} packets, and the same final count";
    }
}

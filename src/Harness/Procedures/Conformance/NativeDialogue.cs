using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Host;
using EmgHil.BoardLink.Native;
using EmgHil.Harness.Scenarios;
using static EmgHil.Harness.Procedures.Conformance.CaseException;

namespace EmgHil.Harness.Procedures.Conformance;

/// <summary>Speaks the native protocol packet by packet, with none of the client's forgiveness.</summary>
internal sealed class NativeDialogue
{
    /// <summary>The protocol's 250 ms, and as much again for the link and a busy host.</summary>
    private static readonly TimeSpan Timeout = TimeSpan.FromMilliseconds(500);

    private readonly ByteLink _link;
    private readonly Queue<byte[]> _answers = new();
    private byte _tag = 100;

    /// <summary>Starts with an idle board, set to the gentle rate and with a steady reference.</summary>
    public NativeDialogue(Candidate candidate)
    {
        SkipUnless(candidate.Protocol.Title == ProtocolSection.Native, "it is part of the native protocol only");
        Board = ShortStream.Prepare(candidate).Board;
        _link = new ByteLink(candidate.Link, candidate.Time, Decode);
        Pause(Datasheet.ReferenceStartUp);
        _answers.Clear();
    }

    public BoardInfo Board { get; }

    /// <summary>The payload of each SAMPLES so far.</summary>
    public List<byte[]> Samples { get; } = [];

    public void Pause(TimeSpan time) => _link.Pause(time);

    public void Send(ReadOnlySpan<byte> bytes) => _link.Send(bytes);

    /// <summary>Sends a command that must succeed, and returns what follows the tag of its reply.</summary>
    public byte[] Ask(PacketType type, params ReadOnlySpan<byte> arguments)
    {
        Send(Packet.Build(type, [++_tag, .. arguments]));
        byte[] answer = NextAnswer(NameOf(type));
        Expect(
            Packet.TypeOf(answer) == (type | PacketType.Reply) && Packet.PayloadOf(answer).StartsWith(_tag),
            $"{NameOf(type)} with tag {_tag:X2}h was answered with {Show(answer)}"
        );
        return Packet.PayloadOf(answer)[1..].ToArray();
    }

    public StreamState AskState(PacketType type) => StreamState.Parse(Ask(type));

    /// <summary>Sends a command that must be refused.</summary>
    public void ExpectRefusal(string what, ErrorCode code, PacketType type, params ReadOnlySpan<byte> arguments)
    {
        Send(Packet.Build(type, [++_tag, .. arguments]));
        ExpectError(what, _tag, code, code == ErrorCode.WrongVersion ? Packet.Version : (byte)type);
    }

    public void ExpectError(string what, byte tag, ErrorCode code, byte detail)
    {
        byte[] answer = NextAnswer(what),
            expected = Packet.Build(PacketType.Error, tag, (byte)code, detail);
        Expect(
            answer.SequenceEqual(expected),
            $"{what} must be answered with {Show(expected)}, and got {Show(answer)}"
        );
    }

    public byte[] NextAnswer(string what)
    {
        Expect(_link.WaitUntil(() => _answers.Count > 0, Timeout), $"{what} got no answer in time");
        return _answers.Dequeue();
    }

    public static string Show(byte[] packet) =>
        $"{NameOf(Packet.TypeOf(packet))} [{string.Join(' ', Packet.PayloadOf(packet).ToArray().Take(12).Select(value => $"{value:X2}"))}]";

    private static string NameOf(PacketType type) =>
        Enum.IsDefined(type) ? type.ToString().ToUpperInvariant() : $"type {(int)type:X2}h";

    private int Decode(ReadOnlySpan<byte> bytes, bool lineIsSilent)
    {
        if (Packet.ScanAsHost(bytes, lineIsSilent, out int length) == Found.Intact)
        {
            if (Packet.TypeOf(bytes) == PacketType.Samples)
            {
                Samples.Add(Packet.PayloadOf(bytes).ToArray());
            }
            else
            {
                _answers.Enqueue(bytes[..length].ToArray());
            }
        }

        return length;
    }
}

using EmgHil.BoardLink;
using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Host;
using EmgHil.BoardLink.Native;

namespace EmgHil.UnitTests.BoardLink;

/// <summary>What the client asks, and what it makes of a board that answers badly.</summary>
public class NativeClientCommandTests
{
    private static readonly byte[] WrongCrc = Hex.Bytes("A5 82 01 7C  02  00 00 00 00");

    [Test]
    public void A_new_connection_goes_as_the_specification_says()
    {
        using var board = new ScriptedNativeBoard();

        Assert.That(
            board.Commands.Select(command =>
                $"{command.AtMs} {command.Tag} {command.Type} {Hex.Of([.. command.Arguments.Take(3)])}".Trim()
            ),
            Is.EqualTo(
                new[]
                {
                    "0 1 Hello 01",
                    "0 2 Stop",
                    "0 3 Reset",
                    "0 4 Write 00 01 84",
                    "0 5 Write 00 17 00",
                    "0 6 Read 00 00 1A",
                    "155 7 Read 00 00 1A",
                    "155 8 Start 01 04",
                }
            )
        );
        Assert.That(
            board.Client.Abilities,
            Is.EqualTo(
                new ProtocolAbilities("native")
                {
                    CounterBits = 32,
                    CountsConversions = true,
                    TellsFinalCount = true,
                    ChecksumBits = 32,
                    HasStatus = true,
                    HasRegisters = true,
                    SetsUpBoard = true,
                }
            )
        );
    }

    [TestCase(41, 42)]
    [TestCase(255, 1)]
    public void A_stream_takes_the_number_after_the_boards_last(byte last, byte next)
    {
        using var board = new ScriptedNativeBoard(isStreaming: false) { Stream = last };

        board.Client.Begin();

        Assert.That(board.Stream, Is.EqualTo(next));
    }

    [Test]
    public void A_board_that_has_forgotten_its_stream_is_not_given_the_same_number_again()
    {
        using var board = new ScriptedNativeBoard { Stream = 0 };

        board.Client.Stop();
        board.Client.Start();

        Assert.That(board.Stream, Is.EqualTo(2));
    }

    [TestCase(250, 10_000)]
    [TestCase(1000, 33_500)]
    [TestCase(2000, 60_500)]
    [TestCase(32000, 910_223)]
    public void The_bytes_a_second_are_the_specifications(int rateHz, int bytes)
    {
        using var board = new ScriptedNativeBoard();

        Assert.That(Math.Ceiling(board.Client.BytesPerSecond(rateHz)), Is.EqualTo(bytes));
    }

    [TestCase("", 4, "the board sends nothing")]
    [TestCase("68 69", 4, "sent 8 bytes, but no answer in the native protocol")]
    [TestCase("A5 82 01 7C  02  00 00 00 00", 2, "sent 18 bytes")]
    [TestCase("A5 82 01 7C  02  00 00 00 00", 3, "3 packets from the board had a right header and a wrong CRC")]
    public void HELLO_is_sent_every_300_ms_and_its_failure_is_explained(string answer, int tries, string message)
    {
        using var board = new ScriptedNativeBoard(isStreaming: false);
        board.Instead[PacketType.Hello] = _ => Hex.Bytes(answer);

        Assert.That(
            () => board.Client.Connect(TimeSpan.FromMilliseconds(300 * tries)),
            Fails.With<BoardException>(message)
        );
        Assert.That(
            board.Commands.Select(command => (command.AtMs, command.Tag)),
            Is.EqualTo(Enumerable.Range(0, tries).Select(i => (300.0 * i, (byte)1)))
        );
    }

    [TestCase(false, 10, "did not answer RESET within 3 s")]
    [TestCase(true, 60, "60 packets from the board had a right header and a wrong CRC")]
    public void A_command_is_repeated_for_3_s_and_sooner_after_a_damaged_answer(
        bool isDamaged,
        int tries,
        string message
    )
    {
        using var board = new ScriptedNativeBoard(isStreaming: false);
        board.Instead[PacketType.Reset] = _ => isDamaged ? WrongCrc : [];

        Assert.That(() => board.Client.Begin(), Fails.With<BoardException>(message));
        Assert.That(board.Commands.Count(command => command.Type == PacketType.Reset), Is.EqualTo(tries));
    }

    [TestCase(0x82, 1, "", Description = "another tag")]
    [TestCase(0x83, 0, "", Description = "another command")]
    [TestCase(0x83, 0, "04 02", Description = "as long as an error")]
    [TestCase(0x02, 0, "", Description = "an echo")]
    [TestCase(0xFF, 0, "04", Description = "a short error")]
    [TestCase(0xFF, 1, "04 02", Description = "an old error")]
    public void What_is_not_the_answer_is_ignored(int type, int tagOffset, string rest)
    {
        using var board = new ScriptedNativeBoard(isStreaming: false);
        board.Instead[PacketType.Reset] = tag =>
        {
            board.Instead.Clear();
            return
            [
                .. Packet.Build((PacketType)0x82),
                .. Packet.Build((PacketType)type, [(byte)(tag - tagOffset), .. Hex.Bytes(rest)]),
            ];
        };

        board.Client.Begin();

        Assert.That(
            board.Commands.Where(command => command.Type == PacketType.Reset).Select(command => command.AtMs),
            Is.EqualTo(new[] { 0, 50 })
        );
    }

    [TestCase(0x01, 3, "speaks version 9")]
    [TestCase(0x05, 4, "refused START: it cannot read its chips as fast")]
    [TestCase(0x04, 4, "refused WRITE with error 4")]
    [TestCase(0x02, 5, "refused RESET because it is streaming")]
    [TestCase(0x05, 1, "refused START with error 1")]
    public void An_ERROR_is_put_in_words(int type, byte code, string message)
    {
        using var board = new ScriptedNativeBoard(isStreaming: false);
        board.Instead[(PacketType)type] = tag => Packet.Build(PacketType.Error, tag, code, 9);

        Assert.That(() => board.Client.Begin(), Fails.With<BoardException>(message));
        Assert.That(board.Client.IsStreaming, Is.False);
    }

    [Test]
    public void Too_few_registers_are_refused()
    {
        using var board = new ScriptedNativeBoard(isStreaming: false);
        board.Instead[PacketType.Read] = tag => Packet.Build((PacketType)0x83, tag, 0x92);
        board.Client.Connect();

        Assert.That(
            () => board.Client.ReadRegisters(0, Register.Id, new byte[2]),
            Fails.With<BoardException>("sent 1 registers when asked for 2")
        );
    }
}

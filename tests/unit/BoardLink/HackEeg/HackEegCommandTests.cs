using System.Text;
using EmgHil.BoardLink;
using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.HackEeg;
using EmgHil.BoardLink.Host;

namespace EmgHil.UnitTests.BoardLink;

/// <summary>What the client sends, and what it makes of a board that answers badly.</summary>
public class HackEegCommandTests
{
    private const string Ok = """{"STATUS_CODE":200,"STATUS_TEXT":"Ok" """;

    [Test]
    public void A_run_in_text_mode_is_the_firmwares_words()
    {
        using var board = new Board(HackEegMode.Text);

        board.Client.Begin().Stop();

        Assert.That(
            string.Concat(board.Writes.Where(write => !write.Contains("reg ", StringComparison.Ordinal))),
            Is.EqualTo(
                """

                jsonlines
                {"COMMAND":"sdatac"}
                {"COMMAND":"stop"}
                {"COMMAND":"status"}
                {"COMMAND":"text"}
                base64
                reset
                sdatac
                start
                rdatac
                sdatac
                stop

                """
            )
        );
        Assert.That(board.Writes, Does.Contain("wreg 0C 60\n").And.Contain("rreg 19\n"));
        Assert.That(
            board.Client.Abilities,
            Is.EqualTo(
                new ProtocolAbilities("hackeeg")
                {
                    CounterBits = 32,
                    HasStatus = true,
                    HasRegisters = true,
                    SetsUpBoard = true,
                }
            )
        );
    }

    [Test]
    public void After_a_stream_the_board_takes_commands_again([Values] HackEegMode mode)
    {
        using var board = new Board(mode);
        board.Client.Begin().Stop();

        Assert.That(board.Client.Configure(new() { SampleRateHz = 500 }).SampleRateHz, Is.EqualTo(500));
    }

    [TestCase("""{"max_channels":4,"board_name":"a\u001bb"}""", 4, "ab")]
    [TestCase("""{"max_channels":6,"driver_version":"v1"}""", 6, "v1")]
    [TestCase("""{"max_channels":0}""", 8, "")]
    public void The_status_gives_the_channels_and_name_and_the_caller_the_rest(string status, int channels, string name)
    {
        using var board = new Board(
            HackEegMode.JsonLines,
            new()
            {
                ClockHz = 2_000_000,
                ChipChannels = [8, 8],
                IsDaisyChain = true,
            }
        );
        board.Instead = ("status", $"{new string('.', 70_000)}\r\nReady\r\n{Ok},\"DATA\":{status}}}\r\n");

        board.Client.Connect();

        BoardInfo info = board.Client.Board;
        Assert.That(
            (info.ChipChannels.Single(), info.Name, info.ClockHz, info.IsDaisyChain),
            Is.EqualTo((channels, name, 2_000_000, false))
        );
    }

    [TestCase(HackEegMode.Text, "\n", "", "the board sent 7 bytes, but no answer in the hackeeg protocol")]
    [TestCase(HackEegMode.Text, "status", Ok + "}\n", "no answer in the hackeeg protocol")]
    [TestCase(HackEegMode.MessagePack, "messagepack", "", "did not answer the change of mode within 3 s")]
    [TestCase(HackEegMode.Text, "reset", "Ready\r\n", "did not answer 'reset' within 3 s")]
    [TestCase(HackEegMode.Text, "rdatac", "502 No Active Channels\r\n", "refused 'rdatac': 502 No Active Channels")]
    [TestCase(HackEegMode.Text, "rreg", "200 Ok\r\nzz\r\n", "holds no register value")]
    [TestCase(HackEegMode.JsonLines, "rreg", Ok + "}\n", "holds no register value")]
    [TestCase(HackEegMode.JsonLines, "rreg", Ok + ",\"DATA\":256}\n", "holds no register value")]
    public void A_bad_answer_is_explained(HackEegMode mode, string command, string answer, string message)
    {
        using var board = new Board(mode) { Instead = (command, answer) };

        Assert.That(() => board.Client.Begin(), Fails.With<BoardException>(message));
    }

    [Test]
    public void A_listener_asks_nothing_and_reads_the_frames_of_a_smaller_chip()
    {
        using var board = new Board(HackEegMode.MessagePack);
        var info = new BoardInfo { ChipChannels = [4] };
        board.Client.Listen(info, RegisterPlan.Assume(new(), info));

        board.Link.Deliver(
            Hex.Bytes("82 A1 43 CC C8 A1 44 C4 17  01020304 07000000 C01000 000001 000002 000003 FFFFFC")
        );

        Frame frame = board.Client.ReadFrames().Single();
        Assert.That(
            (frame.Status, string.Join(' ', frame.Codes), board.Writes.Count),
            Is.EqualTo((0xC01000, "1 2 3 -4", 0))
        );
    }

    private sealed class Board : IDisposable
    {
        public Board(HackEegMode mode, BoardInfo? info = null)
        {
            _ = new ScriptedHackEeg(Link, "text");
            Action<byte[]> firmware = Link.OnWrite;
            Client = new HackEegClient(Link, mode, Link.Time, info);
            Link.OnWrite = bytes =>
            {
                Writes.Add(Encoding.ASCII.GetString(bytes));
                if (
                    Instead is (string command, string answer)
                    && Writes[^1].Contains(command, StringComparison.Ordinal)
                )
                {
                    Link.Deliver(answer);
                }
                else
                {
                    firmware(bytes);
                }
            };
        }

        public ScriptedLink Link { get; } = new();

        public HackEegClient Client { get; }

        public List<string> Writes { get; } = [];

        /// <summary>A write that holds the command gets this answer, and does not reach the firmware.</summary>
        public (string Command, string Answer)? Instead { get; set; }

        public void Dispose() => Link.Dispose();
    }
}

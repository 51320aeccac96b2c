using System.Text;
using EmgHil.BoardLink;
using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Cyton;
using EmgHil.BoardLink.Host;

namespace EmgHil.UnitTests.BoardLink;

public class CytonClientTests
{
    private const string Banner = "OpenBCI V3\r\n\nFirmware:\e v3.1.2\n$$$";

    [TestCase(Banner, "OpenBCI V3, Firmware: v3.1.2")]
    [TestCase("boot OpenBCI\n" + Banner, "OpenBCI V3, Firmware: v3.1.2")]
    [TestCase("A clone$$$", "A clone")]
    [TestCase("$$$", "")]
    public void The_banner_names_the_board(string banner, string name)
    {
        using var board = new Board { Replies = { ["s"] = "the last of a stream", ["v"] = banner } };
        board.Link.ChunkSize = () => 2;

        board.Client.Connect();

        Assert.That((board.Client.Board.Name, string.Join(' ', board.Commands)), Is.EqualTo((name, "s v")));
        Assert.That(
            board.Client.Abilities,
            Is.EqualTo(
                new ProtocolAbilities("cyton")
                {
                    CounterBits = 8,
                    SetsUpBoard = true,
                    CarriesExactCodes = false,
                }
            )
        );
    }

    [TestCase("", "sends nothing")]
    [TestCase("Failure: too few chars$$$", "no answer in the cyton protocol")]
    [TestCase("Timeout processing$$$", "no answer in the cyton protocol")]
    [TestCase("OpenBCI V3\nOn Daisy ADS1299 Device ID: 0x3E\n$$$", "has a Daisy module")]
    public void A_board_that_cannot_be_used_is_explained(string banner, string message)
    {
        using var board = new Board { Replies = { ["v"] = banner } };

        Assert.That(() => board.Client.Connect(), Fails.With<BoardException>(message));
    }

    [Test]
    public void Greeting_ends_when_the_patience_does()
    {
        using var board = new Board { Replies = { ["v"] = "" } };

        Assert.That(() => board.Client.Connect(TimeSpan.FromSeconds(4.2)), Throws.TypeOf<BoardException>());
        Assert.That(string.Join(' ', board.Commands), Is.EqualTo("s v s v"));
    }

    [Test]
    public void Each_channel_is_set_by_an_x_and_a_z_command()
    {
        using var board = new Board();

        board.Client.Begin(
            new()
            {
                SampleRateHz = 500,
                Gain = 24,
                ChannelGains = new Dictionary<int, int> { [7] = 4 },
                ActiveChannels = [0, 7],
                Input = ChannelInput.Temperature,
                LeadOff = LeadOffDetection.Ac,
                RightLegDrive = true,
            }
        );

        Assert.That(
            string.Join(' ', board.Commands),
            Does.StartWith("s v ~5 x1064100X z111Z x2164100X z200Z").And.EndWith("z700Z x8024100X z811Z b")
        );
        Assert.That(board.Client.Format.Channels[0].MicrovoltsPerCode, Is.EqualTo(0.02235174).Within(1e-8));
        Assert.That((board.Client.Format.SampleRateHz, board.Client.Format.Parts.Single()), Is.EqualTo((500.0, "")));
    }

    [TestCase(TestSignal.Slow, false, "-")]
    [TestCase(TestSignal.Fast, false, "=")]
    [TestCase(TestSignal.Slow, true, "[")]
    [TestCase(TestSignal.Fast, true, "]")]
    [TestCase(TestSignal.Dc, false, "p")]
    public void A_test_signal_has_its_command(TestSignal signal, bool doubled, string command)
    {
        using var board = new Board();

        board.Client.Begin(
            new()
            {
                Input = ChannelInput.TestSignal,
                TestSignal = signal,
                DoubleTestSignal = doubled,
                LeadOff = LeadOffDetection.Dc,
            }
        );

        Assert.That(board.Commands[2..6], Is.EqualTo(new[] { "~3", command, "x1055000X", "z100Z" }));
    }

    [TestCase(32000, 12, 0, "32000 is not a Cyton rate")]
    [TestCase(250, 3, 0, "3 is not a Cyton gain")]
    [TestCase(250, 12, 8, "no channel 9")]
    public void A_setting_that_a_Cyton_lacks_is_refused_before_anything_is_sent(
        int rateHz,
        int gain,
        int channel,
        string message
    )
    {
        using var board = new Board();

        Assert.That(
            () =>
                board.Client.Begin(
                    new()
                    {
                        SampleRateHz = rateHz,
                        Gain = gain,
                        ActiveChannels = [channel],
                    }
                ),
            Fails.With<ArgumentException>(message)
        );
        Assert.That(board.Commands, Has.Count.EqualTo(2));
    }

    [TestCase("", "did not answer the Cyton command '~3'")]
    [TestCase(Banner, "did not answer the Cyton command '~3'")]
    [TestCase("Failure: out\nof bounds$$$", "refused the Cyton command '~3': Failure: out of bounds")]
    [TestCase(Banner + "Timeout$$$", "refused the Cyton command '~3': Timeout")]
    public void A_command_that_fails_is_named(string reply, string message)
    {
        using var board = new Board { Replies = { ["~3"] = reply } };

        Assert.That(() => board.Client.Begin(), Fails.With<BoardException>(message));
    }

    [Test]
    public void A_reply_is_found_behind_more_noise_than_any_buffer_holds()
    {
        using var board = new Board { Replies = { ["v"] = new string('.', 70_000) + Banner } };

        board.Client.Connect();

        Assert.That(board.Client.Board.Name, Does.StartWith("OpenBCI"));
    }

    [Test]
    public void Packets_count_from_0_so_that_loss_at_the_start_shows_and_the_board_takes_commands_afterwards()
    {
        using var board = new Board { Replies = { ["b"] = Packet(2, "C0") + Packet(3, "C4") } };
        board.Client.Begin();
        board.Replies["s"] = Packet(4, "C6") + Packet(5, "C0")[..9];

        List<Frame> frames = board.Client.StopAndRead();

        Assert.That(
            frames.Select(frame => (frame.Conversion, frame.Codes[0], frame.Codes[7])),
            Is.EqualTo(new[] { (2L, 1, -2), (3L, 1, -2), (4L, 1, -2) })
        );
        Assert.That(board.Client.Statistics.LostFrames, Is.EqualTo(2));
        board.Replies["~3"] = "Failure$$$";
        Assert.That(() => board.Client.Configure(new()), Fails.With<BoardException>("'~3': Failure"));
    }

    [Test]
    public void A_Cyton_has_no_registers_and_no_format_until_it_is_configured()
    {
        using var board = new Board();
        board.Client.Connect();

        Assert.That(
            () => board.Client.ReadRegisters(0, Register.Id, new byte[1]),
            Fails.With<NotSupportedException>("cyton protocol cannot read")
        );
        Assert.That(board.Client.Start, Fails.With<InvalidOperationException>("Call Configure first"));
    }

    private static string Packet(byte counter, string footer) =>
        Hex.Text($"A0 {counter:X2} 000001 {new string('0', 36)} FFFFFE 010203040506 {footer}");

    private sealed class Board : IDisposable
    {
        public Board()
        {
            Client = new CytonClient(Link, Link.Time);
            Link.OnWrite = bytes =>
            {
                Commands.Add(Encoding.ASCII.GetString(bytes));
                Link.Deliver(Replies.GetValueOrDefault(Commands[^1], "Success$$$"));
            };
        }

        public ScriptedLink Link { get; } = new();

        public CytonClient Client { get; }

        public List<string> Commands { get; } = [];

        public Dictionary<string, string> Replies { get; } =
            new()
            {
                ["v"] = Banner,
                ["s"] = "",
                ["b"] = "",
            };

        public void Dispose() => Link.Dispose();
    }
}

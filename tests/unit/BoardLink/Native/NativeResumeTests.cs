using EmgHil.BoardLink;
using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Native;

namespace EmgHil.UnitTests.BoardLink;

/// <summary>When the client asks for STATUS, and how it resumes a stream that has broken off.</summary>
public class NativeResumeTests
{
    [TestCase("", new[] { 300, 600 })]
    [TestCase("samples", new[] { 400 })]
    [TestCase("event", new[] { 150, 450 })]
    [TestCase("noise", new[] { 150, 450 })]
    [TestCase("noise samples", new[] { 400 })]
    [TestCase("half", new[] { 300, 600 })]
    public void STATUS_is_asked_after_silence_an_EVENT_or_damage(string arrivalsAt100Ms, int[] askedAtMs)
    {
        using var board = new ScriptedNativeBoard();
        double startMs = board.Link.ElapsedMs();
        board.Instead[PacketType.Status] = _ => [];
        board.Client.ReadFrames(timeoutMs: 100);
        foreach (string arrival in arrivalsAt100Ms.Split(' '))
        {
            board.Link.Deliver(
                arrival switch
                {
                    "samples" => board.Samples(0, 1),
                    "half" => board.Samples(0, 1)[..20],
                    "event" => Event,
                    "noise" => [1, 2],
                    _ => (byte[])[],
                }
            );
        }

        board.Client.ReadFrames(timeoutMs: 550);

        Assert.That(
            board
                .Commands.Where(command => command.Type == PacketType.Status)
                .Select(command => command.AtMs - startMs),
            Is.EqualTo(askedAtMs)
        );
    }

    [Test]
    public void An_old_EVENT_does_not_break_a_running_stream()
    {
        using var board = new ScriptedNativeBoard();
        board.Commands.Clear();
        board.Link.Deliver(Event);

        board.Client.ReadFrames(timeoutMs: 200);

        Assert.That(board.Commands.Select(command => command.Type), Is.EqualTo(new[] { PacketType.Status }));
        Assert.That(board.Client.Statistics.LastProblem, Is.Null);
    }

    [TestCase(0, 2, "the board restarted")]
    [TestCase(9, 1, "the board restarted")]
    [TestCase(1, 3, "the chip stopped converting")]
    public void A_state_that_is_not_the_running_stream_starts_a_new_one(byte stream, byte activity, string problem)
    {
        using var board = new ScriptedNativeBoard();
        ReportOnce(board, stream, activity);
        board.Commands.Clear();

        board.Client.ReadFrames(timeoutMs: 500);
        board.Link.Deliver(board.Samples(0, 1));

        Assert.That(
            string.Join(
                ' ',
                board.Commands.Select(command => $"{command.Type}@{command.AtMs - board.Commands[0].AtMs}")
            ),
            Is.EqualTo("Status@0 Stop@0 Reset@0 Write@0 Write@0 Read@0 Read@155 Start@155")
        );
        Assert.That((board.Stream, board.Client.ReadFrames().Single().Segment), Is.EqualTo(((byte)2, 1)));
        Assert.That(board.Client.Statistics.LastProblem, Does.StartWith(problem));
    }

    [TestCase(99, 0)]
    [TestCase(100, 1)]
    public void Bad_status_words_for_50_ms_start_a_new_stream(int frames, int restarts)
    {
        using var board = new ScriptedNativeBoard();
        for (int i = 0; i < frames; i++)
        {
            board.Link.Deliver(Packet.Build(PacketType.Samples, [1, (byte)i, 0, 0, 0, .. new byte[27]]));
        }

        Assert.That(board.Client.ReadFrames(), Is.Empty);
        Assert.That(board.Client.Statistics.Restarts, Is.EqualTo(restarts));
        Assert.That(
            board.Client.Statistics.LastProblem,
            restarts == 0 ? Is.Null : Does.Contain("status words stopped")
        );
    }

    [Test]
    public void A_resume_that_fails_says_why_and_is_tried_again_every_50_ms()
    {
        using var board = new ScriptedNativeBoard();
        ReportOnce(board, stream: 0, activity: 2);
        board.Registers[0] = 0;
        board.Commands.Clear();

        board.Client.ReadFrames(timeoutMs: 500);

        Assert.That(board.Client.Statistics.LastProblem, Does.Contain("does not answer"));
        Assert.That(board.Commands.Count(command => command.Type == PacketType.Reset), Is.EqualTo(4));
        board.Registers[0] = 0x92;
        board.Client.ReadFrames();
        Assert.That(board.Client.Statistics.Restarts, Is.EqualTo(1));
    }

    [TestCase(0x01, 0x06)]
    [TestCase(0x05, 0x10)]
    public void Settings_that_this_host_did_not_write_cannot_be_restored(int address, byte afterReset)
    {
        using var board = new ScriptedNativeBoard(isStreaming: false);
        board.Registers[1] = 0x84;
        board.Client.Connect();
        board.Client.WriteRegisters(0, Register.Config3, [0xC0]);
        board.Client.Start();
        ReportOnce(board, stream: 0, activity: 2);
        board.Registers[address] = afterReset;

        board.Client.ReadFrames(timeoutMs: 500);

        Assert.That(board.Client.Statistics.LastProblem, Does.Contain("earlier settings are not known"));
    }

    [Test]
    public void A_link_that_fails_during_a_resume_is_reported()
    {
        using var board = new ScriptedNativeBoard();
        ReportOnce(board, stream: 0, activity: 2);
        board.Instead[PacketType.Reset] = _ => throw new IOException("gone");

        Assert.That(() => board.Client.ReadFrames(timeoutMs: 500), Fails.With<LinkLostException>("gone"));
    }

    [Test]
    public void A_listener_never_resumes()
    {
        using var board = new ScriptedNativeBoard(isStreaming: false);
        board.Client.Listen(new(), RegisterPlan.Assume(new(), new()));
        ReportOnce(board, stream: 0, activity: 2);

        board.Client.ReadFrames();

        Assert.That(board.Commands.Select(command => command.Type), Has.None.EqualTo(PacketType.Stop));
    }

    [Test]
    public void On_an_emulated_board_every_frame_around_a_reset_is_in_true_microvolts([Values] bool isBoard)
    {
        using var bench = ServerBench.Native(DriverRig.Chips(2));
        bench.Bus.Chips[1].SetInput(8, -0.05);
        NativeClient client = new NativeClient(bench, bench.Time).Begin();
        List<Frame> frames = client.ReadFrames(8);

        (isBoard ? bench.Server.Boot : (Action)bench.Bus.Chip.InjectReset)();
        frames.AddRange(client.ReadFrames(8, timeoutMs: 1000));

        Assert.That(
            frames.Select(frame => (frame.Segment, frame.Conversion)),
            Is.EqualTo(Enumerable.Range(0, 16).Select(i => (i / 8, i % 8L)))
        );
        Assert.That(frames.Select(frame => frame.Microvolts[15]), Is.All.EqualTo(-50_000).Within(0.1).Percent);
    }

    private static byte[] Event => Hex.Bytes("A5 C1 06 38  00 02 00 00 00 00  3A 0F 64 24");

    private static void ReportOnce(ScriptedNativeBoard board, byte stream, byte activity) =>
        board.Instead[PacketType.Status] = tag =>
        {
            board.Instead.Remove(PacketType.Status);
            return Packet.Build((PacketType)0x87, tag, stream, activity, 0, 0, 0, 0);
        };
}

using EmgHil.BoardLink;
using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Host;
using EmgHil.BoardLink.Native;

namespace EmgHil.UnitTests.BoardLink;

/// <summary>What all clients share, seen through the native one.</summary>
public class BoardClientTests
{
    [Test]
    public void Calls_out_of_order_say_what_comes_first()
    {
        using var board = new ScriptedNativeBoard(isStreaming: false);
        NativeClient client = board.Client;
        Assert.That(() => client.Board, Fails.With<InvalidOperationException>("Call Connect first"));
        Assert.That(client.Start, Fails.With<InvalidOperationException>("Call Connect first"));
        Assert.That(client.ReadFrames(), Is.Empty);
        client.Stop();
        Assert.That(board.Commands, Is.Empty);

        client.Begin();

        Assert.That(client.Start, Fails.With<InvalidOperationException>("Call Stop first"));
        Assert.That(() => client.Configure(new()), Fails.With<InvalidOperationException>("Call Stop first"));
        Assert.That(
            () => client.WriteRegisters(0, Register.Loff, [0]),
            Fails.With<InvalidOperationException>("Call Stop first")
        );
        Assert.That((client.Format.SampleRateHz, client.CodeStep), Is.EqualTo((2000.0, 1.0)));
    }

    [Test]
    public void Missing_arguments_are_refused()
    {
        using var board = new ScriptedNativeBoard();

        Assert.That(() => new NativeClient(null!), Throws.ArgumentNullException);
        Assert.That(() => board.Client.Configure(null!), Throws.ArgumentNullException);
        Assert.That(() => board.Client.Read(null!, TimeSpan.Zero), Throws.ArgumentNullException);
    }

    [Test]
    public void The_chips_are_reset_once_for_each_connection_and_not_for_bad_settings()
    {
        using var board = new ScriptedNativeBoard();
        board.Client.Stop();
        board.Client.Configure(new() { Gain = 1 });
        board.Client.Start();
        board.Client.Connect();
        Assert.That(() => board.Client.Configure(new() { Gain = 5 }), Throws.ArgumentException);
        Assert.That(Resets(), Is.EqualTo(1));

        board.Client.Configure(new());

        Assert.That(Resets(), Is.EqualTo(2));

        int Resets() => board.Commands.Count(command => command.Type == PacketType.Reset);
    }

    [Test]
    public void Registers_written_before_the_first_reset_are_forgotten()
    {
        using var bench = ServerBench.Native();
        var client = new NativeClient(bench, bench.Time);
        client.Connect();
        client.WriteRegisters(0, Register.Pace, [0x01]);

        client.Configure(new());

        Assert.That(bench.Registers(0x15), Is.EqualTo("00"));
    }

    [Test]
    public void Rate_and_scale_follow_registers_that_are_written_directly()
    {
        using var board = new ScriptedNativeBoard();
        board.Client.Stop();

        board.Client.WriteRegisters(0, Register.Config1, [0x05]);
        board.Client.WriteRegisters(0, Register.Ch1Set + 2, [0x10]);

        Assert.That(board.Client.Format.SampleRateHz, Is.EqualTo(500));
        Assert.That(board.Client.Format.Channels[2].MicrovoltsPerCode, Is.EqualTo(0.28610).Within(1e-5));
    }

    [Test]
    public void A_chip_that_resets_while_the_reference_starts_is_noticed()
    {
        using var board = new ScriptedNativeBoard(isStreaming: false);
        board.Client.Connect();
        board.Client.Configure(new());
        board.Registers[1] = 0x06;

        Assert.That(board.Client.Start, Fails.With<BoardException>("CONFIG1 of chip 0 reads 06h after 84h"));
    }

    [Test]
    public void A_second_start_is_announced_does_not_wait_and_begins_a_new_account()
    {
        using var board = new ScriptedNativeBoard();
        board.Link.Deliver(board.Samples(3, 2));
        board.Client.Stop();
        board.Commands.Clear();
        List<int> commandsWhenAnnounced = [];
        board.Client.Starting += () => commandsWhenAnnounced.Add(board.Commands.Count);

        board.Client.Start();

        Assert.That(commandsWhenAnnounced, Is.EqualTo(new[] { 0 }));
        Assert.That(board.Read(), Is.Empty);
        Assert.That((board.Client.Statistics.ReceivedFrames, board.Client.Statistics.LostFrames), Is.EqualTo((0L, 0L)));
    }

    [Test]
    public void A_read_returns_all_that_has_come_at_once_and_otherwise_waits_for_its_timeout(
        [Values(20, 120)] int timeoutMs
    )
    {
        using var board = new ScriptedNativeBoard();
        (var block, double startMs) = (new FrameBlock(), board.Link.ElapsedMs());
        board.Link.Deliver([.. board.Samples(1, 2), .. board.Samples(3, 2)]);

        Assert.That(board.Client.Read(block, TimeSpan.FromMilliseconds(timeoutMs)));
        Assert.That((block.Count, block.MissingBefore, board.Link.ElapsedMs() - startMs), Is.EqualTo((4, 1L, 0.0)));
        Assert.That(board.Client.Read(block, TimeSpan.FromMilliseconds(timeoutMs)), Is.False);
        Assert.That(
            (block.Count, block.MissingBefore, board.Link.ElapsedMs() - startMs),
            Is.EqualTo((0, 0L, (double)timeoutMs))
        );
    }

    [Test]
    public void A_stopped_stream_is_read_without_waiting()
    {
        using var board = new ScriptedNativeBoard();
        board.Client.Stop();
        double startMs = board.Link.ElapsedMs();

        Assert.That((board.Client.ReadFrames().Count, board.Link.ElapsedMs()), Is.EqualTo((0, startMs)));
    }
}

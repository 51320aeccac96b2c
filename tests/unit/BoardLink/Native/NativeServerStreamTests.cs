using EmgHil.Ads1298Emulator;

namespace EmgHil.UnitTests.BoardLink;

/// <summary>At 2000 SPS the first conversion comes 2.254 ms after START, so 4 ms hold four.</summary>
public class NativeServerStreamTests
{
    private const string Frame = "C0 00 00 7F FF FF 80 00 00 00 00 00 00 00 00";

    [Test]
    public void Full_packets_are_sent_at_once_and_the_rest_before_the_reply_to_STOP()
    {
        using ServerBench bench = Started(framesPerPacket: 3);

        Assert.That(bench.Packets(afterMs: 4), Is.EqualTo(new[] { Samples(0, 3) }));
        Assert.That(bench.Ask(0x06, "09"), Is.EqualTo(new[] { Samples(3, 1), "86 09 07 00 04 00 00 00" }));
        Assert.That(bench.Packets(afterMs: 100), Is.Empty);
        Assert.That(bench.Ask(0x07, "0A"), Is.EqualTo(new[] { "87 0A 07 00 04 00 00 00" }));
    }

    [Test]
    public void A_packet_is_sent_short_when_a_frame_was_missed()
    {
        using ServerBench bench = Started(framesPerPacket: 3);
        bench.Take(afterMs: 3);

        bench.FramesToMiss = 2;

        Assert.That(bench.Packets(afterMs: 4), Is.EqualTo(new[] { Samples(0, 2), Samples(4, 3), Samples(7, 3) }));
    }

    [Test]
    public void Conversions_that_go_unread_do_not_pass_for_a_halted_chip()
    {
        using ServerBench bench = Started(framesPerPacket: 1);

        bench.FramesToMiss = 200;

        Assert.That(bench.Packets(afterMs: 102.5), Is.EqualTo(new[] { Samples(200, 1) }));
    }

    [Test]
    public void A_frame_that_may_be_torn_is_not_sent()
    {
        using ServerBench bench = Started(framesPerPacket: 1);
        bench.Bus.Sleep(TimeSpan.FromMilliseconds(2.744));

        bench.Server.ServeConversion();

        Assert.That(bench.Packets(), Is.Empty);
    }

    [Test]
    public void A_new_stream_counts_from_0_and_is_announced_first()
    {
        using ServerBench bench = Started(framesPerPacket: 3);
        bench.Take(afterMs: 4);
        bench.Ask(0x06, "09");
        List<long> conversionsAtStart = [];
        long before = bench.Bus.Chip.ConversionCount;
        bench.Server.Starting += () => conversionsAtStart.Add(bench.Bus.Chip.ConversionCount);

        bench.Ask(0x05, "0A 07 04");

        Assert.That(bench.Packets(afterMs: 4), Is.EqualTo(new[] { Samples(0, 4) }));
        Assert.That(conversionsAtStart, Is.EqualTo(new[] { before }));
    }

    [Test]
    public void After_50_ms_without_DRDY_the_stream_ends_with_an_EVENT()
    {
        using ServerBench bench = Started(framesPerPacket: 9);
        bench.Take(afterMs: 3);

        bench.Bus.Chip.InjectReset();

        Assert.That(bench.Packets(afterMs: 49.5), Is.Empty);
        Assert.That(bench.Packets(afterMs: 0.5), Is.EqualTo(new[] { Samples(0, 2), "C1 07 03 02 00 00 00" }));
        Assert.That(bench.Ask(0x06, "09"), Is.EqualTo(new[] { "86 09 07 03 02 00 00 00" }));
    }

    [Test]
    public void A_board_that_boots_says_so_and_forgets_its_stream_and_half_a_command()
    {
        using ServerBench bench = Started(framesPerPacket: 9);
        bench.Take(afterMs: 3);
        bench.Write(Hex.Bytes("A5 04 20 DB"));

        bench.Server.Boot();

        Assert.That(bench.Packets(afterMs: 100), Is.EqualTo(new[] { "C1 00 02 00 00 00 00" }));
        Assert.That(bench.Registers(1), Is.EqualTo("06"));
    }

    private static string Samples(int first, int frames) =>
        $"C0 07 {first:X2} 00 00 00 {string.Join(' ', Enumerable.Repeat(Frame, frames))}";

    private static ServerBench Started(int framesPerPacket)
    {
        var bench = ServerBench.Native(DriverRig.Chips(part: ChipPart.Ads1294));
        bench.Bus.Chip.SetInput(1, 0.5);
        bench.Bus.Chip.SetInput(2, -0.5);
        bench.Ask(0x04, "01 FF 01 84 00 C0");
        bench.Take(afterMs: 155);
        bench.Ask(0x05, $"02 07 {framesPerPacket:X2}");
        return bench;
    }
}

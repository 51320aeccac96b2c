using System.Buffers.Binary;
using System.Text;
using EmgHil.Ads1298Emulator;
using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Cyton;

namespace EmgHil.UnitTests.BoardLink;

/// <summary>The Cyton server's packets. At 250 SPS the first conversion takes 18 ms, and each later one 4.</summary>
public class CytonStreamTests
{
    [Test]
    public void A_host_that_does_as_BrainFlow_shows_true_microvolts()
    {
        using var bench = ServerBench.Cyton();
        bench.Bus.Chip.SetInput(1, -150e-6);
        bench.Bus.Chip.SetInput(3, 0.15);
        Assert.That(bench.Say("v"), Does.EndWith("$$$").And.Length.LessThan(500));
        Assert.That(bench.Say("d"), Does.Not.StartWith("Failure"));
        Assert.That(bench.Say("x3020110X"), Is.EqualTo("Success: Channel set for 3$$$"));

        byte[][] packets = Packets(bench.Say("b", forMs: 1200) + bench.Say("s", forMs: 100));

        Assert.That(packets, Has.Length.EqualTo(296));
        Assert.That(
            packets.Select(packet => (packet[0], packet[1], packet[32])),
            Is.EqualTo(packets.Select((_, i) => ((byte)0xA0, (byte)i, (byte)0xC0)))
        );
        Assert.That(packets.Select(packet => Code(packet, 0) * 0.02235174), Is.All.EqualTo(-150).Within(0.1));
        Assert.That(
            packets.Select(packet => Code(packet, 2) * 0.02235174 * 24 / 4),
            Is.All.EqualTo(150_000).Within(0.1).Percent
        );
        Assert.That(bench.Bus.Violations, Is.Empty);

        static int Code(byte[] packet, int channel) =>
            ((sbyte)packet[2 + (3 * channel)] << 16) | (packet[3 + (3 * channel)] << 8) | packet[4 + (3 * channel)];
    }

    [Test]
    public void A_marker_goes_out_once_and_neither_it_nor_the_mode_changes_a_channel()
    {
        using var bench = ServerBench.Cyton();
        string registers = bench.Registers(1, 16);
        bench.Say("/0/4");

        byte[][] packets = Packets(bench.Say("b", forMs: 200) + bench.Say("`1", forMs: 40));

        Assert.That(packets.Select(packet => packet[32]), Is.All.EqualTo(0xC1));
        Assert.That(
            packets.Select(packet => (packet[26] << 8) | packet[27]).Where(word => word != 0),
            Is.EqualTo(new[] { 0x31 })
        );
        Assert.That(bench.Registers(1, 16), Is.EqualTo(registers));
    }

    [Test]
    public void On_an_ADS1299_the_registers_are_those_of_a_Cyton()
    {
        using var bench = ServerBench.Cyton(DriverRig.Chips(part: ChipPart.Ads1299));
        Assert.That(bench.Registers(1, 6), Is.EqualTo("96 C0 EC 02 68 68"));
        bench.Say("x1030101X");
        Assert.That((bench.Registers(5), bench.Registers(0x15)), Is.EqualTo(("30", "20")));
        Assert.That(bench.Bus.Violations, Is.Empty);
    }

    [Test]
    public void Codes_clip_at_the_ADS1299s_range_and_absent_channels_and_the_accelerometer_read_zero()
    {
        using var bench = ServerBench.Cyton(DriverRig.Chips(part: ChipPart.Ads1294));
        bench.Bus.Chip.SetInput(1, 0.19);
        bench.Bus.Chip.SetInput(4, -0.19);

        Assert.That(
            Packets(bench.Say("b", forMs: 20)).Single(),
            Is.EqualTo((byte[])[.. Hex.Bytes("A0 00 7FFFFF 000000 000000 800000"), .. new byte[18], 0xC0])
        );
    }

    [TestCase("<", true)]
    [TestCase("<>", false)]
    [TestCase("<v", false)]
    public void A_time_stamp_is_the_boards_milliseconds(string commands, bool isStamped)
    {
        using var bench = ServerBench.Cyton();
        bench.Say(commands);
        double dueMs = bench.Now.TotalMilliseconds + 18;

        byte[] packet = Packets(bench.Say("b", forMs: 20)).Single();

        Assert.That(packet[32], Is.EqualTo(isStamped ? 0xC4 : 0xC0));
        Assert.That(
            (double)BinaryPrimitives.ReadUInt32BigEndian(packet.AsSpan(28)),
            Is.EqualTo(isStamped ? dueMs : 0).Within(1)
        );
    }

    [TestCase("b", "2 3 4 5 6")]
    [TestCase("?<~9x1Xz1Z", "2 3 4 5 6")]
    [TestCase("d", "2")]
    [TestCase("sb", "0")]
    [TestCase("dsb", "0")]
    [TestCase("s", "")]
    public void In_mid_stream_commands_get_no_reply_and_only_a_new_start_zeroes_the_counter(
        string commands,
        string counters
    )
    {
        using var bench = ServerBench.Cyton();
        bench.Say("b", forMs: 24);

        byte[][] packets = Packets(bench.Say(commands, forMs: 20));

        Assert.That(packets, Is.All.Length.EqualTo(33));
        Assert.That(string.Join(' ', packets.Select(packet => packet[1])), Is.EqualTo(counters));
    }

    [TestCase("x1")]
    [TestCase("z11")]
    [TestCase("~4bx")]
    public void A_command_left_half_sent_by_an_earlier_host_does_not_pass_for_the_banner(string leftOver)
    {
        using var bench = ServerBench.Cyton();
        var client = new CytonClient(bench, bench.Time);
        bench.Say(leftOver, forMs: 10);

        client.Connect();

        Assert.That(client.Board.Name, Does.StartWith("OpenBCI"));
    }

    [Test]
    public void A_channel_can_be_changed_in_mid_stream_without_a_reply_or_a_jump()
    {
        using var bench = ServerBench.Cyton();
        bench.Bus.Chip.SetInput(1, 1e-3);
        CytonClient client = new CytonClient(bench, bench.Time).Begin(
            new AcquisitionSettings { SampleRateHz = 1000, Gain = 24 }
        );
        List<Frame> frames = client.ReadFrames(10);

        bench.Write("x1160000X"u8);
        frames.AddRange([.. client.ReadFrames(10), .. client.StopAndRead()]);

        Assert.That(
            new[] { frames[0].Microvolts[0], frames[^1].Microvolts[0] },
            Is.EqualTo(new[] { 1000.0, 0 }).Within(0.1)
        );
        Assert.That((client.Statistics.LostFrames, client.Statistics.SkippedBytes), Is.EqualTo((0L, 0L)));
        Assert.That(bench.Bus.Violations, Is.Empty);
    }

    private static byte[][] Packets(string wire) => [.. Encoding.Latin1.GetBytes(wire).Chunk(33)];
}

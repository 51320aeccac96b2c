using System.Text;
using EmgHil.BoardLink.Chip;

namespace EmgHil.IntegrationTests.HilRunner.Link;

/// <summary>The virtual board as a Cyton.</summary>
public class CytonLinkTests
{
    [Test]
    public void A_host_that_does_as_BrainFlow_shows_true_microvolts()
    {
        using var bench = new VirtualBench("cyton");
        bench.Bus.Chip.SetInput(1, -150e-6);
        bench.Bus.Chip.SetInput(3, 0.15);
        Assert.That(bench.Say("v"), Does.EndWith("$$$").And.Length.LessThan(500));
        Assert.That(bench.Say("d"), Does.Not.StartWith("Failure"));
        Assert.That(bench.Say("x3020110X"), Is.EqualTo("Success: Channel set for 3$$$"));

        byte[][] packets = [.. Encoding.Latin1.GetBytes(bench.Say("b", seconds: 1.2) + bench.Say("s")).Chunk(33)];

        // The first conversion takes 18 ms.
        Assert.That(packets, Has.Length.EqualTo(296));
        Assert.That(packets.Select(packet => (packet[0], packet[1], packet[32])), Is.EqualTo(packets.Select((_, i) => ((byte)0xA0, (byte)i, (byte)0xC0))));
        Assert.That(packets.Select(packet => Code(packet, 0) * 0.02235174), Is.All.EqualTo(-150).Within(0.1));
        Assert.That(packets.Select(packet => Code(packet, 2) * 0.02235174 * 24 / 4), Is.All.EqualTo(150_000).Within(0.1).Percent);
        Assert.That(bench.Bus.Violations, Is.Empty);

        static int Code(byte[] packet, int channel) =>
            ((sbyte)packet[2 + (3 * channel)] << 16) | (packet[3 + (3 * channel)] << 8) | packet[4 + (3 * channel)];
    }

    [TestCase("x1")]
    [TestCase("z11")]
    [TestCase("~0bx")]
    public void A_command_left_half_sent_by_an_earlier_host_does_not_pass_for_the_banner(string leftOver)
    {
        using var bench = new VirtualBench("cyton");
        bench.Say("");
        bench.Say(leftOver, seconds: 0.01);

        bench.Client.Connect();

        Assert.That(bench.Client.Board.Name, Does.StartWith("OpenBCI"));
    }

    [Test]
    public void A_channel_can_be_changed_in_mid_stream_without_a_reply_or_a_jump()
    {
        using var bench = new VirtualBench("cyton");
        bench.Bus.Chip.SetInput(1, 1e-3);
        bench.Client.Connect();
        bench.Client.Configure(new AcquisitionSettings { SampleRateHz = 1000, Gain = 24 });
        bench.Client.Start();
        List<Frame> frames = bench.Read(seconds: 0.05);

        bench.Port.Write("x1160000X"u8);
        frames.AddRange([.. bench.Read(seconds: 0.1), .. bench.StopAndRead()]);

        Assert.That(new[] { frames[0].Microvolts[0], frames[^1].Microvolts[0] }, Is.EqualTo(new[] { 1000.0, 0 }).Within(0.1));
        Assert.That((bench.Client.Statistics.LostFrames, bench.Client.Statistics.SkippedBytes), Is.EqualTo((0L, 0L)));
        Assert.That(bench.Bus.Violations, Is.Empty);
    }
}

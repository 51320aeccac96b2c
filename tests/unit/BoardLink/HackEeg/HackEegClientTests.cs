using EmgHil.BoardLink;
using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.HackEeg;
using EmgHil.BoardLink.Host;

namespace EmgHil.UnitTests.BoardLink;

public class HackEegClientTests
{
    [Test]
    public void Each_mode_streams_from_a_board_left_in_any_mode(
        [Values] HackEegMode mode,
        [Values("text", "messagepack")] string leftIn
    )
    {
        using var link = new ScriptedLink();
        var board = new ScriptedHackEeg(link, leftIn);
        var client = new HackEegClient(link, mode, link.Time);

        client.Connect();
        AcquisitionFormat format = client.Configure(new AcquisitionSettings { SampleRateHz = 500, Gain = 6 });
        client.Start();
        client.Stop();

        List<(long, int, int)> frames = [];
        for (var block = new FrameBlock(capacity: 1); client.Read(block, TimeSpan.Zero); )
        {
            frames.Add((block.FirstConversion, block.Codes[0], block.Codes[7]));
        }

        Assert.That(
            (client.Board.Name, format.SampleRateHz, board.Registers[1], board.Mode),
            Is.EqualTo(("HackEEG v0.3.0", 500.0, (byte)0x86, mode.ToString().ToLowerInvariant()))
        );
        Assert.That(frames, Is.EqualTo(new (long, int, int)[] { (0, 10, -2), (1, 10, -2), (4, 10, -2), (5, 10, -2) }));
        Assert.That((client.Statistics.LostFrames, client.Statistics.SkippedBytes), Is.EqualTo((2L, 0L)));
    }

    [Test]
    public void A_line_with_a_broken_escape_anywhere_is_no_reply() =>
        Assert.That(Reply.Parse("""{"STATUS_CODE":200,"STATUS_TEXT":"Ok","DATA":{"board_name":"\ud800"}}"""), Is.Null);

    [TestCase(0x3E, "ADS1299")]
    [TestCase(0x00, "does not answer")]
    [TestCase(0x49, "SPI mode 1")]
    [TestCase(0x90, "is an ADS1294, but the board says that it has 8 channels")]
    public void A_wrong_ID_is_explained(byte id, string message)
    {
        using var link = new ScriptedLink();
        new ScriptedHackEeg(link, "text").Registers[0] = id;
        var client = new HackEegClient(link, HackEegMode.Text, link.Time);
        client.Connect();

        Assert.That(
            () => client.Configure(new AcquisitionSettings()),
            Throws.TypeOf<BoardException>().With.Message.Contains(message)
        );
    }
}

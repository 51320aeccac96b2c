using System.Text;

namespace EmgHil.UnitTests.BoardLink;

/// <summary>The commands of the Cyton's firmware 3.1: their replies, and the ADS1298 registers that stand for them.</summary>
public class CytonServerCommandTests
{
    private const string Banner =
        "OpenBCI V3 8-16 channel\nOn Board ADS1299 Device ID: 0x3E\nLIS3DH Device ID: 0x33\nFirmware: v3.1.2\n$$$";

    /// <summary>CONFIG1 to LOFF_SENSN: 250 SPS, the highest gain, all channels in the bias.</summary>
    private const string Defaults = "06 00 CC 01 60 60 60 60 60 60 60 60 FF FF 00 00";

    [TestCase("v", Banner)]
    [TestCase("V", "v3.1.2$$$")]
    [TestCase("d", "updating channel settings to default$$$")]
    [TestCase("D", "060110$$$")]
    [TestCase("18!*s", "")]
    [TestCase("9+XZ\n", "")]
    [TestCase("/0", "Success: default$$$")]
    [TestCase("/2//", "Success: analog$$$Success: analog$$$")]
    [TestCase("/9", "Failure: board mode value out of bounds.$$$")]
    [TestCase("/x", "Failure: invalid board mode value.$$$")]
    [TestCase("`0`vc", "")]
    [TestCase("C", "no daisy to attach!8$$$")]
    [TestCase("<", "Time stamp ON$$$")]
    [TestCase(">", "Time stamp OFF$$$")]
    [TestCase("0", "Success: Configured internal test signal.$$$")]
    [TestCase("p", "Success: Configured internal test signal.$$$")]
    [TestCase("~~", "Success: Sample rate is 250Hz$$$")]
    [TestCase("b~~", "Success: Sample rate is 250Hz$$$")]
    [TestCase("~0", "Success: Sample rate is 16000Hz$$$")]
    [TestCase("~6", "Success: Sample rate is 250Hz$$$")]
    [TestCase("~7", "Failure: sample value out of bounds$$$")]
    [TestCase("~/", "Failure: sample value out of bounds$$$")]
    [TestCase("x1000000X", "Success: Channel set for 1$$$")]
    [TestCase("x8167111X", "Success: Channel set for 8$$$")]
    [TestCase("x106011X", "Failure: too few chars$$$")]
    [TestCase("x10601100", "Failure: Err: 9th char not X$$$")]
    [TestCase("z100Z", "Success: Lead off set for 1$$$")]
    [TestCase("z811Z", "Success: Lead off set for 8$$$")]
    [TestCase("z10Z", "Failure: too few chars$$$")]
    [TestCase("z1010", "Failure: Err: 5th char not Z$$$")]
    public void A_command_has_its_reply(string command, string reply)
    {
        using var bench = ServerBench.Cyton();

        Assert.That(bench.Say(command), Is.EqualTo(reply));
    }

    [Test]
    public void A_digit_out_of_range_changes_nothing(
        [Values(
            "x0000000X",
            "x9000000X",
            "x1200000X",
            "x1070000X",
            "x1008000X",
            "x1000200X",
            "x1000020X",
            "x1000002X",
            "z011Z",
            "z911Z",
            "z121Z",
            "z112Z"
        )]
            string command
    )
    {
        using var bench = ServerBench.Cyton();

        Assert.That(
            (bench.Say(command), bench.Registers(1, 16)),
            Is.EqualTo(("Failure: Err: value out of range$$$", Defaults))
        );
    }

    [TestCase("", 0x01, Defaults)]
    [TestCase("~3", 0x01, "84")]
    [TestCase("18", 0x05, "E1 60 60 60 60 60 60 E1 7E 7E")]
    [TestCase("138!*", 0x05, "60 60 E1 60 60 60 60 60 FB FB")]
    [TestCase("12345678", 0x03, "C0")]
    [TestCase("12345678!@#$%^&*", 0x01, Defaults)]
    [TestCase("x1000000Xx2011100Xx3023100Xx4034100Xx5040100Xx6050100Xx7100100X", 0x05, "10 21 43 04 50 60 91 60 BE BE")]
    [TestCase("x2062100X", 0x02, "00 DC 01 60 62")]
    [TestCase("x2162100X", 0x02, "00 CC")]
    [TestCase("x2065100X", 0x02, "10 CC 01 60 65")]
    [TestCase("z110Zz201Zz811Z", 0x0F, "81 82")]
    [TestCase("z111Z1", 0x0F, "00 00")]
    [TestCase("0", 0x02, "00 CC 01 61 61 61 61 61 61 61 61")]
    [TestCase("-", 0x02, "10 CC 01 65 65 65 65 65 65 65 65")]
    [TestCase("=", 0x02, "11")]
    [TestCase("[", 0x02, "14")]
    [TestCase("]", 0x02, "15")]
    [TestCase("p", 0x02, "17")]
    [TestCase("]1z211Zd", 0x01, Defaults)]
    [TestCase("]1z211Z~6", 0x01, Defaults)]
    [TestCase("~3]1bv", 0x01, Defaults)]
    [TestCase("]vx1065110X", 0x02, "10")]
    public void Commands_set_the_chips_registers(string commands, int first, string values)
    {
        using var bench = ServerBench.Cyton();

        bench.Say(commands);

        Assert.That(bench.Registers(first, Hex.Bytes(values).Length), Is.EqualTo(values));
    }

    [Test]
    public void The_board_greets_when_it_boots_and_forgets_half_a_command()
    {
        using var bench = ServerBench.Cyton();
        bench.Say("x1");

        bench.Server.Boot();

        Assert.That(
            (Encoding.ASCII.GetString(bench.Greeting), bench.Say("D")),
            Is.EqualTo((Banner, Banner + "060110$$$"))
        );
    }

    [Test]
    public void A_soft_reset_stops_the_stream_and_resets_the_chip()
    {
        using var bench = ServerBench.Cyton();
        bench.Say("b");
        TimeSpan before = bench.Now;

        Assert.That(bench.Say("v"), Is.EqualTo(Banner));
        Assert.That(
            (bench.Now - before).TotalMilliseconds,
            Is.AtLeast(18 + 150),
            "the last conversion, and the reference's new start"
        );
        Assert.That(bench.Say("", forMs: 50), Is.Empty);
    }

    [Test]
    public void The_dump_has_a_heading_and_a_line_for_each_register()
    {
        using var bench = ServerBench.Cyton();

        string[] lines = bench.Say("?").Split('\n');

        Assert.That(lines[..3], Is.EqualTo(new[] { "", "Board ADS Registers", "ID, 00, 92, 1, 0, 0, 1, 0, 0, 1, 0" }));
        Assert.That(lines[27..], Is.EqualTo(new[] { "WCT2, 19, 00, 0, 0, 0, 0, 0, 0, 0, 0", "$$$" }));
    }

    [Test]
    public void A_command_must_be_complete_within_1_s_of_its_first_character()
    {
        using var bench = ServerBench.Cyton();

        Assert.That(bench.Say("x", forMs: 600) + bench.Say("1", forMs: 399), Is.Empty);
        Assert.That(
            bench.Say("", forMs: 2),
            Does.StartWith("Timeout processing multi byte message").And.EndWith("$$$")
        );
        Assert.That(bench.Say("D", forMs: 2000), Is.EqualTo("060110$$$"));
    }
}

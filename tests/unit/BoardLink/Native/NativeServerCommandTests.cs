using EmgHil.Ads1298Emulator;
using EmgHil.BoardLink.Native;

namespace EmgHil.UnitTests.BoardLink;

/// <summary>The tables of commands and errors in docs/native-protocol.md. An answer is written as its type and payload.</summary>
public class NativeServerCommandTests
{
    [TestCase(0x01, "09 01", "81 09 01 01 00 08 00 00 00 00 40 1F 00 00 00 00 00 00 00 00 00 00 00 FF")]
    [TestCase(0x02, "09", "82 09")]
    [TestCase(0x03, "09 00 00 02", "83 09 92 06")]
    [TestCase(0x03, "09 00 19 01", "83 09 00")]
    [TestCase(0x04, "09 00 19 00", "84 09")]
    [TestCase(0x05, "09 01 09", "85 09")]
    [TestCase(0x06, "09", "86 09 00 02 00 00 00 00")]
    [TestCase(0x07, "09", "87 09 00 02 00 00 00 00")]
    [TestCase(0x00, "09", "FF 09 01 00")]
    [TestCase(0x08, "09", "FF 09 01 08")]
    [TestCase(0x7F, "", "FF 00 01 7F")]
    [TestCase(0x01, "09 02", "FF 09 03 01")]
    [TestCase(0x01, "09 00 05 05", "FF 09 03 01")]
    public void An_idle_board_answers(int type, string payload, string answer)
    {
        using var bench = ServerBench.Native();

        Assert.That(bench.Ask(type, payload), Is.EqualTo(new[] { answer }));
    }

    [TestCase(0x01, "")]
    [TestCase(0x01, "09")]
    [TestCase(0x01, "09 01 00")]
    [TestCase(0x02, "09 00")]
    [TestCase(0x03, "09 00 00")]
    [TestCase(0x03, "09 01 00 01")]
    [TestCase(0x03, "09 FF 00 01")]
    [TestCase(0x03, "09 00 00 00")]
    [TestCase(0x03, "09 00 19 02")]
    [TestCase(0x04, "09 00")]
    [TestCase(0x04, "09 00 01")]
    [TestCase(0x04, "09 01 01 84")]
    [TestCase(0x04, "09 FF 19 00 00")]
    [TestCase(0x05, "09 01")]
    [TestCase(0x05, "09 00 01")]
    [TestCase(0x05, "09 01 00")]
    [TestCase(0x05, "09 01 0A")]
    [TestCase(0x06, "09 00")]
    [TestCase(0x07, "")]
    public void A_bad_length_or_argument_is_error_4(int type, string payload)
    {
        using var bench = ServerBench.Native();

        Assert.That(
            bench.Ask(type, payload),
            Is.EqualTo(new[] { $"FF {(payload.Length == 0 ? "00" : "09")} 04 {type:X2}" })
        );
    }

    [TestCase(0x01, "09 01", "81 09 01")]
    [TestCase(0x02, "09", "FF 09 05 02")]
    [TestCase(0x03, "09 00 00 01", "FF 09 05 03")]
    [TestCase(0x04, "09 00 01 84", "FF 09 05 04")]
    [TestCase(0x04, "09 00 01", "FF 09 04 04")]
    [TestCase(0x05, "09 08 01", "FF 09 05 05")]
    [TestCase(0x05, "09 07 02", "85 09")]
    [TestCase(0x07, "09", "87 09 07 01 01 00 00 00")]
    public void A_streaming_board_answers_and_goes_on_unchanged(int type, string payload, string answer)
    {
        using var bench = ServerBench.Native();
        bench.Ask(0x05, "01 07 01");
        bench.Take(afterMs: 20);

        Assert.That(bench.Ask(type, payload).Single(), Does.StartWith(answer));
        Assert.That(bench.Packets(afterMs: 4).Single(), Does.StartWith("C0 07 01 00 00 00"));
    }

    [TestCase("00", "84", "06")]
    [TestCase("01", "06", "84")]
    [TestCase("FF", "84", "84")]
    public void WRITE_and_READ_reach_the_chip_that_they_name_and_RESET_all(string chip, string first, string second)
    {
        using var bench = ServerBench.Native(DriverRig.Chips(2));

        bench.Ask(0x04, $"01 {chip} 01 84");

        Assert.That((bench.Registers(1), bench.Registers(1, chip: 1)), Is.EqualTo((first, second)));
        Assert.That(bench.Ask(0x03, "02 01 01 01").Single(), Is.EqualTo($"83 02 {second}"));
        bench.Ask(0x02, "03");
        Assert.That((bench.Registers(1), bench.Registers(1, chip: 1)), Is.EqualTo(("06", "06")));
    }

    [Test]
    public void A_daisy_chain_has_only_chip_0()
    {
        using var bench = ServerBench.Native(DriverRig.Chips(2, ChipWiring.DaisyChain));

        Assert.That(bench.Ask(0x03, "09 01 00 01").Single(), Is.EqualTo("FF 09 04 03"));
    }

    [TestCase(16, "85 09")]
    [TestCase(17, "FF 09 04 05")]
    public void Frames_must_fit_the_payload_beside_its_5_bytes(int frames, string answer)
    {
        using var bench = ServerBench.Native(DriverRig.Chips(part: ChipPart.Ads1294));

        Assert.That(bench.Ask(0x05, $"09 01 {frames:X2}").Single(), Is.EqualTo(answer));
    }

    [Test]
    public void Noise_and_echoes_get_no_answer_and_do_no_harm()
    {
        using var bench = ServerBench.Native();

        bench.Write([.. "banner"u8, 0xA5, 0xA5, .. Packet.Build(PacketType.Reply, 1), .. bench.Greeting]);

        Assert.That(bench.Ask(0x02, "09"), Is.EqualTo(new[] { "82 09" }));
    }

    [Test]
    public void An_intact_packet_inside_a_damaged_one_is_answered()
    {
        using var bench = ServerBench.Native();

        bench.Write(Hex.Bytes("A5 04 05 F6  A5 02 01 FC 02 DA 8A 29 83"));

        Assert.That(bench.Packets(), Is.EqualTo(new[] { "FF 00 02 00", "82 02" }));
    }

    [TestCase("A5 02 01", new string[0])]
    [TestCase("A5 02 01 FC", new[] { "FF 00 02 00" })]
    [TestCase("A5 04 20 DB  A5 02 01 FC 02 DA 8A 29 83", new[] { "FF 00 02 00", "82 02" })]
    public void A_packet_that_stops_for_50_ms_is_given_up(string bytes, string[] answers)
    {
        using var bench = ServerBench.Native();

        bench.Write(Hex.Bytes(bytes));

        Assert.That(bench.Packets(afterMs: 49.9), Is.Empty);
        Assert.That(bench.Packets(afterMs: 0.2), Is.EqualTo(answers));
        Assert.That(bench.Server.NextTimer, Is.EqualTo(TimeSpan.MaxValue));
    }

    [Test]
    public void A_command_may_trickle_in()
    {
        using var bench = ServerBench.Native();
        List<string> answers = [];

        foreach (byte next in Packet.Build(PacketType.Reset, 9))
        {
            bench.Write([next]);
            answers.AddRange(bench.Packets(afterMs: 40));
        }

        Assert.That(answers, Is.EqualTo(new[] { "82 09" }));
    }
}

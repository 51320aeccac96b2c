using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Described;
using EmgHil.BoardLink.Host;

namespace EmgHil.UnitTests.BoardLink;

public class DescribedFormatTests
{
    private const string Frame =
        "C00000" + "000001" + "FFFFFF" + "7FFFFF" + "800000" + "000100" + "FFFF00" + "123456" + "000000";
    private static readonly int[] Codes = [1, -1, 8388607, -8388608, 256, -256, 0x123456, 0];
    private static readonly string FrameBytes = Hex.Text(Frame);

    /// <summary>The formats of public sketches, each with one record as that sketch writes it.</summary>
    private static IEnumerable<TestCaseData> PublicFormats() =>
        [
            Case("raw frame", new(WireEncoding.Binary, ["status", "channels 8"]), FrameBytes),
            Case("raw channels", new(WireEncoding.Binary, ["channels 8"]) { After = "\r\n" }, FrameBytes[3..]),
            Case(
                "base64 line",
                new(WireEncoding.Base64, ["status", "channels 8"]),
                "wAAAAAAB////f///gAAAAAEA//8AEjRWAAAA\r\n"
            ),
            Case("hex line", new(WireEncoding.Hex, ["status", "channels 8"]), Frame + "\r\n"),
            Case(
                "tagged hex line",
                new(WireEncoding.Hex, ["status", "channels 8"]) { Prefix = "[go]", Suffix = "[on]" },
                $"[go]{Frame}[on]\n"
            ),
            Case(
                "decimal CSV",
                new(WireEncoding.Text, ["channels 8"]),
                "1, -1, 8388607, -8388608, 256, -256, 1193046, 0, \r\n"
            ),
            Case(
                "hex CSV",
                new(WireEncoding.Text, ["skip 1", "status", "channels 8 hex"]),
                "7, C00000, 1, FFFFFF, 7FFFFF, 800000, 100, FFFFFF00, 123456, 0\r\n"
            ),
            Case("one unsigned value", new(WireEncoding.Text, ["channels 1 unsigned"]), "16777215\r\n", -1),
            Case(
                "volts",
                new(WireEncoding.Text, ["skip 1", "channels 2"]) { MicrovoltsPerCount = 1e6 },
                "0.004\t0.20000000\t-0.00100000\r\n",
                8388607,
                -41943
            ),
            Case("plotter", new(WireEncoding.Text, ["channels 2"]), "a:5,b:-6\n", 5, -6),
            Case(
                "top 16 bits",
                new(WireEncoding.Binary, ["sync AA 55", "channels 2 i16le"]),
                Hex.Text("AA55" + "0100" + "FFFF"),
                256,
                -256
            ),
            Case(
                "floats",
                new(WireEncoding.Binary, ["sync AA 55", "channels 1 f32le"]) { MicrovoltsPerCount = 1 },
                Hex.Text("AA55" + "00007A44"),
                41943
            ),
        ];

    [TestCaseSource(nameof(PublicFormats))]
    public void A_format_decodes_after_a_banner_in_any_chunks(WireFormat format, string record, int[] codes)
    {
        (List<(long Conversion, int[] Codes)> frames, LinkStatistics seen) = Decode(
            format,
            "Firmware v0.0.1\r\n" + string.Concat(Enumerable.Repeat(record, 8))
        );

        Assert.That(frames.Select(frame => frame.Codes), Is.EqualTo(Enumerable.Repeat(codes, 8)));
        Assert.That(seen.SkippedBytes, Is.Zero);
    }

    // The check values of the catalogue of parametrised CRC algorithms, for the text 123456789.
    [TestCase("sum8", "DD")]
    [TestCase("negated-sum8", "23")]
    [TestCase("sum16 be", "01DD")]
    [TestCase("xor8", "31")]
    [TestCase("xor8 from 1", "00")]
    [TestCase("crc8", "F4")]
    [TestCase("crc8-maxim", "A1")]
    [TestCase("crc16-xmodem be", "31C3")]
    [TestCase("crc16-ccitt-false be", "29B1")]
    [TestCase("crc16-kermit be", "2189")]
    [TestCase("crc16-arc be", "BB3D")]
    [TestCase("crc16-modbus le", "374B")]
    [TestCase("crc32 be", "CBF43926")]
    [TestCase("crc 16 1021 init FFFF reflected xor FFFF be", "906E")]
    public void A_checksum_has_its_check_value(string checksum, string value)
    {
        var layout = new RecordLayout(new(WireEncoding.Binary, ["channels 3", $"checksum {checksum}"]));

        Assert.That(layout.Matches([.. "123456789"u8, .. Convert.FromHexString(value)]));
        Assert.That(layout.Matches([.. "123456788"u8, .. Convert.FromHexString(value)]), Is.False);
    }

    [Test]
    public void Raw_frames_do_not_lock_onto_a_channel_that_looks_like_a_status_word()
    {
        var random = new Random(1);
        string[] frames =
        [
            .. Enumerable.Range(0, 20).Select(_ => Hex.Text($"C00000 00C5{random.Next(256):X2} 000007")),
        ];

        (List<(long Conversion, int[] Codes)> decoded, _) = Decode(
            new(WireEncoding.Binary, ["status", "channels 2"]),
            string.Concat(frames)[2..]
        );

        Assert.That(decoded.Select(frame => frame.Codes[1]), Is.EqualTo(Enumerable.Repeat(7, 19)));
    }

    [TestCase("254 255 0 1", "0 1 2 3", 0, Description = "wrap")]
    [TestCase("0 1 5 6", "0 1 5 6", 3, Description = "loss")]
    [TestCase("0 2 4 6 7", "0 2 4 6 7", 3, Description = "every other one lost")]
    [TestCase("0 1 130 3 4", "0 1 3 4", 1, Description = "a damaged counter")]
    [TestCase("0 1 2 1 2 3", "0 1 2 3", 0, Description = "repeats")]
    public void An_8_bit_counter_places_frames(string counters, string conversions, int lost)
    {
        string lines = string.Concat(counters.Split(' ').Select(counter => $"{counter},9\n"));

        (List<(long Conversion, int[] Codes)> frames, LinkStatistics seen) = Decode(
            new(WireEncoding.Text, ["counter 8", "channels 1"]),
            lines
        );

        Assert.That(
            (string.Join(' ', frames.Select(frame => frame.Conversion)), seen.LostFrames),
            Is.EqualTo((conversions, (long)lost))
        );
    }

    [Test]
    public void A_wide_counter_that_starts_again_is_a_restart_and_not_a_loss()
    {
        (List<(long Conversion, int[] Codes)> frames, LinkStatistics seen) = Decode(
            new(WireEncoding.Text, ["counter 32", "channels 1"]),
            "900,9\n901,9\n0,9\n1,9\n"
        );

        Assert.That((frames.Count, seen.Restarts, seen.LostFrames), Is.EqualTo((4, 1, 0L)));
    }

    [TestCase("counter u8", "00 01 03 04")]
    [TestCase("counter u8 frames", "00 02 06 08")]
    public void A_packet_may_hold_several_frames(string counter, string counts)
    {
        (List<(long Conversion, int[] Codes)> frames, _) = Decode(
            new(WireEncoding.Binary, ["sync A55AA5", counter, "repeat 2", "channels 1"]),
            string.Concat(counts.Split(' ').Select(count => Hex.Text($"A55AA5 {count} 000001 000002")))
        );

        Assert.That(
            frames.Select(frame => (frame.Conversion, frame.Codes[0])),
            Is.EqualTo(new (long, int)[] { (0, 1), (1, 2), (2, 1), (3, 2), (6, 1), (7, 2), (8, 1), (9, 2) })
        );
    }

    [Test]
    public void The_first_line_is_dropped_when_the_board_was_already_talking()
    {
        (List<(long Conversion, int[] Codes)> frames, _) = Decode(
            new(WireEncoding.Text, ["channels 2"]),
            "34,5\n1234,5\n",
            alreadyTalking: true
        );

        Assert.That(frames.Single().Codes, Is.EqualTo(new[] { 1234, 5 }));
    }

    [TestCase("status", "needs channels")]
    [TestCase("channels 8 i24", "unknown channel type 'i24'")]
    [TestCase("channels", "number of channels")]
    [TestCase("sync A,channels 8", "1 to 32 bytes in hex")]
    [TestCase("skip 2 channels 8", "'channels 8' is left over")]
    [TestCase("channels 8,checksum crc32", "byte order")]
    [TestCase("checksum sum8,channels 8", "bytes before it")]
    [TestCase("channels 32,channels 1", "at most 4 chips")]
    [TestCase("status,repeat 2,channels 8", "straight after 'repeat'")]
    [TestCase("repeat 64,channels 32 i32le", "at most 4096")]
    public void A_bad_description_says_what_is_wrong(string fields, string message) =>
        Assert.That(
            () => new RecordLayout(new(WireEncoding.Binary, fields.Split(','))),
            Throws.InstanceOf<ArgumentException>().With.Message.Contains(message)
        );

    private static TestCaseData Case(string name, WireFormat format, string record, params int[] codes) =>
        new TestCaseData(format, record, codes.Length > 0 ? codes : Codes).SetArgDisplayNames(name);

    private static (List<(long Conversion, int[] Codes)> Frames, LinkStatistics Seen) Decode(
        WireFormat format,
        string wire,
        bool alreadyTalking = false
    )
    {
        var random = new Random(3);
        using var link = new ScriptedLink { ChunkSize = () => random.Next(1, 20) };
        var client = new DescribedClient(link, format, link.Time);
        client.Connect();
        client.Configure(new AcquisitionSettings { Gain = 12 });
        client.Start();
        link.Pass(TimeSpan.FromSeconds(alreadyTalking ? 0 : 1));
        link.Deliver(wire);

        List<(long, int[])> frames = [];
        for (var block = new FrameBlock(capacity: 1); client.Read(block, TimeSpan.FromSeconds(0.1)); )
        {
            frames.Add((block.FirstConversion, block.Codes.ToArray()));
        }

        return (frames, client.Statistics);
    }
}

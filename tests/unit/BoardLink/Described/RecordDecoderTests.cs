using EmgHil.BoardLink.Described;
using EmgHil.BoardLink.Host;

namespace EmgHil.UnitTests.BoardLink;

/// <summary>Finding records, finding them again after damage, and numbering them.</summary>
public class RecordDecoderTests
{
    [TestCase("sync AA 55 AA,channels 1", "AA55AA 000001", 1)]
    [TestCase("sync AA 55,channels 1", "AA55 000001", 2)]
    [TestCase("sync AA,channels 1", "AA 000001", 3)]
    [TestCase("status,channels 1", "C00000 000001", 6)]
    [TestCase("sync AA,status,channels 1", "AA C00000 000001", 2)]
    [TestCase(
        "repeat 3,status,channels 1,status,channels 1",
        "C00000 000001 C00000 000001 C00000 000001 C00000 000001 C00000 000001 C00000 000001",
        1
    )]
    [TestCase("channels 1", "000001", 1)]
    public void A_binary_stream_is_trusted_after_24_known_bits(string fields, string record, int records)
    {
        string wire = Hex.Text(string.Concat(Enumerable.Repeat(record, records)));

        Assert.That(Decode(Format(WireEncoding.Binary, fields), wire[..^1]).Frames, Is.Empty);
        Assert.That(Decode(Format(WireEncoding.Binary, fields), wire).Frames, Has.Count.AtLeast(records));
    }

    [Test]
    public void Damage_is_one_packet_and_a_lone_sync_inside_it_is_not_trusted()
    {
        (List<Frame> frames, LinkStatistics seen) = Decode(
            Format(WireEncoding.Binary, "sync AA 55,channels 1 i8"),
            Hex.Text("AA5501 AA5502  00 AA5509 00  AA5503 AA5504")
        );

        Assert.That(frames.Select(frame => frame.Codes[0] >> 16), Is.EqualTo(new[] { 1, 2, 3, 4 }));
        Assert.That((seen.DamagedPackets, seen.SkippedBytes), Is.EqualTo((1L, 5L)));
    }

    [TestCase("AA 55 AA", 1, 0)]
    [TestCase("AA 55", 0, 1)]
    public void A_bad_status_word_blames_the_chip_only_behind_24_bits_of_markers(
        string sync,
        int badStatus,
        int damaged
    )
    {
        string Record(string status) => Hex.Text($"{sync} C00000 000001 {status} 000002");

        (List<Frame> frames, LinkStatistics seen) = Decode(
            Format(WireEncoding.Binary, $"sync {sync},status,channels 1,status,channels 1"),
            Record("C00000") + Record("000000") + Record("C00000")
        );

        Assert.That(
            (frames.Count, seen.BadStatusFrames, seen.DamagedPackets),
            Is.EqualTo((2, (long)badStatus, (long)damaged))
        );
    }

    [TestCase(
        "status,channels 1",
        "C00001 000001 C00002 000001 C00003 000001 C00004 000001 C00005 000001 C00006 000001",
        6
    )]
    [TestCase(
        "status,channels 1",
        "C00010 000001 C00000 000001 C00000 000001 C00000 000001 C00000 000001 C00000 000001",
        0
    )]
    [TestCase("sync AA,status,channels 1", "AA C01000 000001 AA C02000 000001", 2)]
    public void Lead_off_bits_must_hold_still_only_where_there_is_no_marker(string fields, string wire, int frames) =>
        Assert.That(Decode(Format(WireEncoding.Binary, fields), Hex.Text(wire)).Frames, Has.Count.EqualTo(frames));

    [Test]
    public void Each_frame_of_a_record_has_its_own_status_words()
    {
        (List<Frame> frames, _) = Decode(
            Format(WireEncoding.Text, "repeat 2,status decimal,channels 1,status,channels 1"),
            "12582913;1;C00002;2 12582915;3;FFC00004;4\n"
        );

        Assert.That(
            frames.Select(frame => (frame.Status, frame.Codes[0], frame.Codes[1])),
            Is.EqualTo(new[] { (0xC00001, 1, 2), (0xC00003, 3, 4) })
        );
    }

    [TestCase(WireEncoding.Text, "<5>", "<6 7>")]
    [TestCase(WireEncoding.Text, "<5>", "<>")]
    [TestCase(WireEncoding.Text, "<5>", "<x>")]
    [TestCase(WireEncoding.Text, "<5>", "(6>")]
    [TestCase(WireEncoding.Text, "<5>", "<6)")]
    [TestCase(WireEncoding.Text, "<5>", "<")]
    [TestCase(WireEncoding.Hex, "<00 00 05>", "<0000>")]
    [TestCase(WireEncoding.Hex, "<0000 05>", "<00000600>")]
    [TestCase(WireEncoding.Hex, "<000005>", "<000006 zz>")]
    [TestCase(WireEncoding.Base64, "<AAAF>", "<AAAG!!!!>")]
    [TestCase(WireEncoding.Base64, "<AAAF>", "<AAAGAAAGAAAG>")]
    public void A_line_that_is_no_record_is_one_damaged_packet_and_an_empty_one_is_none(
        WireEncoding encoding,
        string good,
        string bad
    )
    {
        (List<Frame> frames, LinkStatistics seen) = Decode(
            Format(encoding, "channels 1") with
            {
                Prefix = "<",
                Suffix = ">",
            },
            $"{good}\n{bad}\r\n\r\n{good}\n"
        );

        Assert.That(frames.Select(frame => frame.Codes[0]), Is.EqualTo(new[] { 5, 5 }));
        Assert.That((seen.DamagedPackets, seen.SkippedBytes), Is.EqualTo((1L, bad.Length + 2L)));
    }

    [Test]
    public void A_prefix_cannot_also_be_the_suffix() =>
        Assert.That(
            Decode(Format(WireEncoding.Text, "channels 1") with { Prefix = "|", Suffix = "|" }, "|\n|5|\n").Frames,
            Has.Count.EqualTo(1)
        );

    [TestCase(16383, 0)]
    [TestCase(16384, 16384)]
    public void A_line_that_never_ends_is_dropped(int length, int skipped)
    {
        LinkStatistics seen = Decode(Format(WireEncoding.Text, "channels 1"), "5\n" + new string('7', length)).Seen;

        Assert.That((seen.SkippedBytes, seen.DamagedPackets), Is.EqualTo(((long)skipped, 0L)));
    }

    [Test]
    public void The_end_of_a_banner_is_found_wherever_a_read_splits_it(
        [Values("", "1\n2\n")] string banner,
        [Values(1, 3, 100)] int chunk
    ) =>
        Assert.That(
            Decode(Format(WireEncoding.Text, "channels 1") with { After = "go:\n" }, banner + "go:\n5\n", chunk)
                .Frames.Single()
                .Codes[0],
            Is.EqualTo(5)
        );

    [TestCase(8, "10 11 4 12", "0 1 2", 1, 0, Description = "8 behind is a repeat")]
    [TestCase(8, "10 11 3 12", "0 1 2", 0, 1, Description = "9 behind is a jump that the next denies")]
    [TestCase(8, "10 11 2 3", "0 1 248 249", 0, 0, Description = "246 is the longest loss that shows")]
    [TestCase(8, "10 11 3 4", "0 1", 1, 0, Description = "after 247, the second counter passes for a repeat")]
    [TestCase(4, "10 11 8 12", "0 1 2", 1, 0, Description = "a quarter of a short lap")]
    [TestCase(4, "10 11 7 12", "0 1 2", 0, 1)]
    [TestCase(8, "0 50 50 51", "0 50 51", 0, 1, Description = "the same jump twice")]
    [TestCase(8, "0 50", "0", 0, 0, Description = "still held")]
    public void A_jump_is_believed_when_the_next_counter_agrees(
        int bits,
        string counters,
        string conversions,
        int repeated,
        int damaged
    )
    {
        (List<Frame> frames, LinkStatistics seen) = Count($"counter {bits},channels 1", counters);

        Assert.That(
            (string.Join(' ', frames.Select(frame => frame.Conversion)), seen.RepeatedFrames, seen.DamagedPackets),
            Is.EqualTo((conversions, (long)repeated, (long)damaged))
        );
    }

    [TestCase(15, "0 20000 20001", 0)]
    [TestCase(16, "0 32768 32769", 0)]
    [TestCase(16, "0 32769 32770", 1)]
    public void Half_a_lap_ahead_is_a_restart_for_a_counter_of_16_bits_or_more(int bits, string counters, int restarts)
    {
        LinkStatistics seen = Count($"counter {bits},channels 1", counters).Seen;

        Assert.That((seen.Restarts, seen.ReceivedFrames), Is.EqualTo((restarts, 3L)));
        Assert.That(seen.LastProblem, restarts == 0 ? Is.Null : Does.Contain("counter went back"));
    }

    [TestCase("counter 8", "20 21 14 22")]
    [TestCase("counter 8 frames", "20 22 8 24")]
    public void A_repeat_is_up_to_8_records_behind_however_they_are_counted(string counter, string counters)
    {
        LinkStatistics seen = Count($"{counter},repeat 2,channels 1", counters, values: "9,9").Seen;

        Assert.That((seen.ReceivedFrames, seen.RepeatedFrames, seen.LostFrames), Is.EqualTo((6L, 2L, 0L)));
    }

    private static WireFormat Format(WireEncoding encoding, string fields) => new(encoding, fields.Split(','));

    private static (List<Frame> Frames, LinkStatistics Seen) Count(
        string fields,
        string counters,
        string values = "9"
    ) =>
        Decode(
            Format(WireEncoding.Text, fields),
            string.Concat(counters.Split(' ').Select(counter => $"{counter},{values}\n"))
        );

    private static (List<Frame> Frames, LinkStatistics Seen) Decode(
        WireFormat format,
        string wire,
        int chunk = int.MaxValue
    )
    {
        using var link = new ScriptedLink { ChunkSize = () => chunk };
        DescribedClient client = new DescribedClient(link, format with { StartCommands = ["go"] }, link.Time).Begin();
        link.Deliver(wire);
        return (client.ReadFrames(), client.Statistics);
    }
}

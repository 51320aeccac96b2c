using System.Text;
using EmgHil.BoardLink;
using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Described;
using EmgHil.BoardLink.Host;

namespace EmgHil.UnitTests.BoardLink;

public class DescribedClientTests
{
    private static readonly WireFormat Lines = new(WireEncoding.Text, ["channels 1"]);

    [TestCase("channels 8", null, 0, 0, false, true)]
    [TestCase("counter u16le,status,channels 8 i32le,checksum sum8", null, 16, 8, true, true)]
    [TestCase("channels 1,channels 1 i16le", null, 0, 0, false, false)]
    [TestCase("channels 1 i8", null, 0, 0, false, false)]
    [TestCase("channels 8", 1.0, 0, 0, false, false)]
    public void The_fields_say_what_the_format_can_tell(
        string fields,
        double? scale,
        int counterBits,
        int checksumBits,
        bool hasStatus,
        bool isExact
    )
    {
        using var link = new ScriptedLink();

        Assert.That(
            new DescribedClient(
                link,
                new(WireEncoding.Binary, fields.Split(',')) { MicrovoltsPerCount = scale }
            ).Abilities,
            Is.EqualTo(
                new ProtocolAbilities("described")
                {
                    CounterBits = counterBits,
                    ChecksumBits = checksumBits,
                    HasStatus = hasStatus,
                    CarriesExactCodes = isExact,
                }
            )
        );
    }

    // At gain 12 a code is 23.84 nV, so a microvolt is 41.943 codes.
    [TestCase("channels 1", null, 1)]
    [TestCase("channels 1,channels 1 i16le", null, 256)]
    [TestCase("channels 1 i8", null, 65536)]
    [TestCase("channels 1 i16le", 1.0, 41.943)]
    [TestCase("channels 1", 0.001, 1)]
    [TestCase("channels 1 f32le", 1.0, 1)]
    public void The_step_is_that_of_the_coarsest_channel(string fields, double? scale, double codes)
    {
        using var link = new ScriptedLink();

        Assert.That(
            new DescribedClient(
                link,
                new(WireEncoding.Binary, fields.Split(',')) { MicrovoltsPerCount = scale },
                link.Time
            )
                .Begin()
                .CodeStep,
            Is.EqualTo(codes).Within(0.001)
        );
    }

    [TestCase("0.12345 7 7\n", 41943)]
    [TestCase("0 1.25 7.5\n0 1.5 7\n", 419.43)]
    [TestCase("0 7 .5\n", 4194.3)]
    [TestCase("0 1.2345\n0 1.5 7\n", 4194.3)]
    public void The_step_of_text_is_its_finest_digit_in_a_channel_of_a_whole_record(string lines, double codes)
    {
        using var link = new ScriptedLink();
        var format = new WireFormat(WireEncoding.Text, ["counter 8", "channels 2"])
        {
            MicrovoltsPerCount = 1000,
            StartCommands = ["go"],
        };
        DescribedClient client = new DescribedClient(link, format, link.Time).Begin();

        link.Deliver(lines);
        client.ReadFrames();

        Assert.That(client.CodeStep, Is.EqualTo(codes).Within(0.01).Percent);
    }

    [Test]
    public void Settings_reach_each_chips_channels_and_lead_off_needs_a_status_word()
    {
        using var link = new ScriptedLink();
        var client = new DescribedClient(
            link,
            new(WireEncoding.Binary, ["status", "channels 10"]),
            link.Time,
            new() { ClockHz = 1_024_000 }
        );

        AcquisitionFormat format = client
            .Begin(
                new()
                {
                    LeadOff = LeadOffDetection.Dc,
                    ChannelGains = new Dictionary<int, int> { [9] = 2 },
                }
            )
            .Format;

        Assert.That(format.SampleRateHz, Is.EqualTo(1000));
        Assert.That(
            format.Channels.Skip(7).Select(channel => (channel.Gain, (int)channel.DcSensed)),
            Is.EqualTo(new[] { (12, 3), (12, 0), (2, 0) })
        );
    }

    [TestCase("a b", "x y", 700, "700 x|750 y|850 a|900 b|900 x|950 y")]
    [TestCase("a", "", 0, "0 a")]
    [TestCase("", "µ", 700, "0 µ")]
    public void Commands_wait_for_the_boot_come_50_ms_apart_and_begin_with_a_stop(
        string start,
        string stop,
        int bootMs,
        string writes
    )
    {
        using var link = new ScriptedLink();
        List<string> heard = [];
        link.OnWrite = bytes => heard.Add($"{link.ElapsedMs()} {Encoding.Latin1.GetString(bytes)}");
        WireFormat format = Lines with
        {
            StartCommands = start.Split(' ', StringSplitOptions.RemoveEmptyEntries),
            StopCommands = stop.Split(' ', StringSplitOptions.RemoveEmptyEntries),
            BootTime = TimeSpan.FromMilliseconds(bootMs),
        };

        new DescribedClient(link, format, link.Time).Begin().Stop();

        Assert.That(string.Join('|', heard), Is.EqualTo(writes));
    }

    [Test]
    public void What_comes_before_the_start_is_no_data_and_the_reply_to_stop_is_no_damage()
    {
        using var link = new ScriptedLink();
        link.OnWrite = bytes => link.Deliver(bytes[0] == 'g' ? "2\n" : "1\nstopped\n3");
        var client = new DescribedClient(
            link,
            Lines with
            {
                StartCommands = ["go"],
                StopCommands = ["halt"],
            },
            link.Time
        );

        for (int run = 0; run < 2; run++)
        {
            Assert.That(client.Begin().StopAndRead().Select(frame => frame.Codes[0]), Is.EqualTo(new[] { 2, 1 }));
            Assert.That(client.Statistics.DamagedPackets, Is.Zero);
        }
    }

    [Test]
    public void A_board_that_does_not_stop_is_reported()
    {
        using var link = new ScriptedLink();
        link.ChunkSize = () =>
        {
            link.Pass(TimeSpan.FromMilliseconds(10));
            return 1;
        };
        link.Deliver(new byte[300]);

        Assert.That(
            () =>
                new DescribedClient(
                    link,
                    Lines with
                    {
                        StartCommands = ["go"],
                        StopCommands = ["halt"],
                    },
                    link.Time
                ).Connect(),
            Fails.With<BoardException>("still sending 2 s after it was told to stop")
        );
    }

    [TestCase(WireEncoding.Text, "", 19, "2")]
    [TestCase(WireEncoding.Text, "", 20, "1 2")]
    [TestCase(WireEncoding.Text, "000", 0, "1 2")]
    [TestCase(WireEncoding.Hex, "", 0, "1 2")]
    public void A_first_line_of_numbers_that_comes_within_20_ms_may_be_half_of_one(
        WireEncoding encoding,
        string after,
        int delayMs,
        string codes
    )
    {
        using var link = new ScriptedLink();
        DescribedClient client = new DescribedClient(
            link,
            Lines with
            {
                Encoding = encoding,
                After = after,
            },
            link.Time
        ).Begin();
        link.Pass(TimeSpan.FromMilliseconds(delayMs));

        link.Deliver("000001\n000002\n");

        Assert.That(string.Join(' ', client.ReadFrames().Select(frame => frame.Codes[0])), Is.EqualTo(codes));
    }

    [TestCase(new string[0], 1)]
    [TestCase(new[] { "go" }, 0)]
    public void A_banner_is_awaited_again_only_if_the_board_is_started_again(string[] start, int frames)
    {
        using var link = new ScriptedLink();
        DescribedClient client = new DescribedClient(
            link,
            new(WireEncoding.Binary, ["channels 1"]) { After = "!", StartCommands = start },
            link.Time
        ).Begin();
        link.Deliver("hi!abc");
        Assert.That(client.ReadFrames(), Has.Count.EqualTo(1));
        client.Stop();

        client.Start();
        link.Deliver("abc");

        Assert.That(client.ReadFrames(), Has.Count.EqualTo(frames));
    }

    [Test]
    public void A_format_is_needed_and_the_board_is_not_configured_before_connecting_or_in_mid_stream()
    {
        using var link = new ScriptedLink();
        var client = new DescribedClient(link, Lines, link.Time);

        Assert.That(() => new DescribedClient(link, null!), Throws.ArgumentNullException);
        Assert.That(() => client.Configure(new()), Fails.With<InvalidOperationException>("Call Connect first"));
        Assert.That(() => client.Begin().Configure(new()), Fails.With<InvalidOperationException>("Call Stop first"));
    }
}

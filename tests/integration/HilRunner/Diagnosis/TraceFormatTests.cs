using EmgHil.Harness.Input;
using EmgHil.Harness.Procedures.Diagnosis;
using EmgHil.Harness.Procedures.Diagnosis.Bus;
using EmgHil.Harness.Procedures.Diagnosis.Traces;

namespace EmgHil.IntegrationTests.HilRunner.Diagnosis;

/// <summary>Every analyser's file of the same bus gives the same diagnosis.</summary>
public sealed class TraceFormatTests
{
    /// <summary>Five frames, of which the fourth comes after one that was missed.</summary>
    private static readonly Waveform Stream = Waveform
        .OfScript(
            TraceTests.Setup + "xfer 08\nxfer 10\n" + TraceTests.Reads(3) + "wait drdy\n" + TraceTests.Reads(2),
            "--ideal"
        )
        .Between(303_000_000_000);

    private static readonly Waveform Mistaken = Waveform.OfScript(
        TraceTests.Healthy.Replace("xfer 41 00 84", "xfer 41 00 84\nxfer 45 00 70"),
        "--ideal"
    );

    private static IEnumerable<TestCaseData> SaleaeTables()
    {
        var transfers = Mistaken.Transfers().ToArray();
        string Logic1(Func<int, string> radix) =>
            string.Concat(
                transfers.SelectMany(
                    (transfer, id) =>
                        transfer.Bytes.Select(b =>
                            $"{b.TimePs / 1e12:0.000000000},{id},{radix(b.Sent)},{radix(b.Received)}\n"
                        )
                )
            );
        string Logic2(string duration) =>
            string.Concat(
                transfers.Select(transfer =>
                    $"\"SPI\",\"enable\",{transfer.FromPs / 1e12:0.000000000},{duration},\n"
                    + string.Concat(
                        transfer.Bytes.Select(b =>
                            $"\"SPI\",\"result\",{b.TimePs / 1e12:0.000000000},{duration}0x{b.Sent:X2},0x{b.Received:X2}\n"
                        )
                    )
                    + $"\"SPI\",\"disable\",{transfer.ToPs / 1e12:0.000000000},{duration},\n"
                )
            );
        const string Header = "Time [s],Packet ID,MOSI,MISO\n";
        Waveform raw = Mistaken.Sampled(50e6) with
        {
            Names = ["CSN", "SCK", "MOSI", "MISO", "nDRDY", "START", "RST", "PWDN"],
        };
        yield return new TestCaseData(Header + Logic1(value => $"0x{value:X2}")).SetArgDisplayNames(
            "Logic 1, hexadecimal"
        );
        yield return new TestCaseData(Logic1(value => $"0x{value:X2}")).SetArgDisplayNames("Logic 1, no header");
        yield return new TestCaseData(Header + Logic1(value => $"{value}")).SetArgDisplayNames("Logic 1, decimal");
        yield return new TestCaseData(
            Header + Logic1(value => $"0b  {value >> 4:B4}  {value & 15:B4}")
        ).SetArgDisplayNames("Logic 1, binary");
        yield return new TestCaseData(
            "name,type,start_time,duration,\"mosi\",\"miso\"\n" + Logic2("0.000003,")
        ).SetArgDisplayNames("Logic 2");
        yield return new TestCaseData("name,type,start_time,\"mosi\",\"miso\"\n" + Logic2("")).SetArgDisplayNames(
            "Logic 2, no durations"
        );
        yield return new TestCaseData(
            raw.ToTable("Time[s]", ps => $"{(ps / 1e12m) - 1.25m:0.000000000000000}", ", ")
        ).SetArgDisplayNames("Logic 1, raw");
        yield return new TestCaseData(
            raw.ToTable("Time [s]", ps => $"2026-01-30T14:06:09.{ps / 1000:000000000}+00:00")
        ).SetArgDisplayNames("Logic 2, raw, ISO");
        yield return new TestCaseData(
            "\uFEFF"
                + raw.ToTable("Time [s]", ps => $"{ps / 1e12m:0.000000000}".Replace('.', ','), ";")
                    .ReplaceLineEndings("\r\n")
        ).SetArgDisplayNames("Logic 2, raw, through a German spreadsheet");
    }

    [TestCaseSource(nameof(SaleaeTables))]
    public void Saleaes_exports_show_the_same_mistake_and_samples(string table)
    {
        Diagnosed found = Diagnosed.OfText(table, "--capture");

        Assert.That(found.Rules, Is.EqualTo(["forbidden-value"]), found.Text);
        Assert.That(found.Failed, Is.EqualTo(["rule_violations"]), found.Text);
        Assert.That(
            found.Capture.Skip(1).Select(row => double.Parse(row.Split(',')[1])),
            Is.EqualTo(Enumerable.Repeat(500, 30)).Within(0.05)
        );
    }

    [Test]
    public void What_sigrok_writes_is_read_at_any_rate(
        [Values(8, 24, 100)] int megahertz,
        [Values("srzip", "vcd", "csv", "csv:time=true:label=channel")] string format
    )
    {
        string sigrok = ExternalProgram.Require("sigrok-cli", "sigrok-cli");
        using var folder = new ScratchFolder();
        File.WriteAllBytes(folder.PathOf("raw"), Stream.ToSamples(megahertz * 1e6));
        ExternalProgram.Run(
            sigrok,
            "-I",
            $"binary:numchannels=8:samplerate={megahertz}000000",
            "-i",
            folder.PathOf("raw"),
            "-o",
            folder.PathOf("session.sr")
        );
        ExternalProgram.Run(sigrok, "-i", folder.PathOf("session.sr"), "-O", format, "-o", folder.PathOf("capture"));

        Diagnosed found = Diagnosed.OfFile(folder.PathOf("capture"), "--capture");

        Assert.That(found.Rules, Is.EqualTo(["missed-frame"]), found.Text);
        Assert.That(found.Text, Does.Contain($"sampled at {megahertz} MHz"));

        // 500 uV x 6 x (2^23 - 1) / 2.4 V, and a gap where the frame was missed.
        Assert.That(found.Capture.Skip(1).Select(row => row.Split(',')[1]), Is.EqualTo(Enumerable.Repeat("10486", 5)));
        Assert.That(
            found.Capture.Skip(1).Select(row => double.Parse(row.Split(',')[0])),
            Is.EqualTo([0, 0.0005, 0.001, 0.002, 0.0025]).Within(1e-6)
        );
    }

    [Test]
    public void Real_captures_give_the_bytes_that_sigroks_decoder_gives()
    {
        string sigrok = ExternalProgram.Require("sigrok-cli", "sigrok-cli");
        string[] files = Directory.GetFiles(Repository.OptionalData("sigrok-dumps/spi/allmodes"), "*_ok.sr");
        string[] usable = [.. files.Where(file => !file.Contains("csactivehigh") && !file.Contains("lsbfirst"))];
        Assert.That(usable, Is.Not.Empty);
        foreach (string path in usable)
        {
            int polarity = path.Contains("cpol1") ? 1 : 0;
            int phase = path.Contains("cpha1") ? 1 : 0;
            string theirs = ExternalProgram
                .Run(
                    sigrok,
                    "-i",
                    path,
                    "-P",
                    $"spi:clk=CLK:mosi=MOSI:cs=CS#:cpol={polarity}:cpha={phase}",
                    "-A",
                    "spi=mosi-data"
                )
                .Output;
            using ITrace trace = CaptureDiagnosis.TryOpenTrace(File.OpenRead(path), path)!;
            LevelChange[] changes = [.. trace.Changes()];
            PinMap pins = new PinFinder(trace.ChannelNames, changes, path).Find(new Dictionary<Lines, Word>());

            IEnumerable<string> ours = Burst
                .Split(pins.Edges(changes), csMoves: true)
                .Where(burst => burst.IsSelected)
                .SelectMany(burst => burst.Bytes(Lines.Din, onRise: polarity == phase))
                .Select(value => $"spi-1: {value:X2}");

            Assert.That(ours, Is.EqualTo(theirs.Split('\n', StringSplitOptions.RemoveEmptyEntries)), path);
        }
    }

    [Test]
    public void A_damaged_capture_is_read_or_refused_and_never_a_crash()
    {
        using var folder = new ScratchFolder();
        var random = new Random(1298);
        Waveform brief = Mistaken.Between(149_000_000_000, 151_000_000_000);
        string[] seeds =
        [
            brief.ToVcd(),
            Stream.Between(0, 1_000_000_000).ToVcd(),
            brief.ToTable("Time [s]", ps => $"{ps / 1e12:0.000000000}"),
            .. SaleaeTables().Take(5).Select(table => ((string)table.Arguments[0]!)[..1500]),
            DumpTests.Cyton,
            DumpTests.Frames(frame => frame),
            DumpTests.Frames(frame => frame).Replace('\n', ' '),
        ];
        for (int round = 0; round < 400; round++)
        {
            List<char> text = [.. seeds[round % seeds.Length]];
            for (int edit = random.Next(1, 6); edit > 0; edit--)
            {
                int at = random.Next(random.Next(2) == 0 ? Math.Min(200, text.Count) : text.Count);
                text.RemoveRange(at, Math.Min(text.Count - at - 1, random.Next(random.Next(4) == 0 ? 300 : 3)));
                text.InsertRange(
                    at,
                    Enumerable.Repeat("01#$,9-e \nxF."[random.Next(13)], random.Next(random.Next(6) == 0 ? 25 : 2))
                );
            }

            Diagnosed found = Diagnosed.OfText(string.Concat(text), "--capture", "--rate", "500");

            Assert.That(found.ExitCode, Is.InRange(0, 2), $"round {round}: {found.Text}{found.Run?["error"]}");
        }
    }
}

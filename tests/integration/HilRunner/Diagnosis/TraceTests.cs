namespace EmgHil.IntegrationTests.HilRunner.Diagnosis;

/// <summary>Captures of the bus. The emulator, played by a bus script, stands in for the real board.</summary>
public sealed class TraceTests
{
    /// <summary>500 uV on channel 1 at gain 6 and 2000 SPS, with channel 2 shorted.</summary>
    internal const string Setup = """
        input 1 500uV
        wait 150ms
        xfer 06
        wait 20us
        xfer 11
        xfer 20 00 00
        xfer 41 00 84
        xfer 43 00 C0
        xfer 46 00 01
        xfer 21 05 00 00 00 00 00 00
        wait 151ms

        """;

    internal static readonly string Healthy =
        Setup + "xfer 08\nxfer 10\n" + Reads(30) + "xfer 11\nxfer 0A\nwait 1ms\nxfer 21 00 00\n";

    private static readonly Waveform Clean = Waveform.OfScript(Healthy);

    internal static string Reads(int count, string read = "xfer 00*27") =>
        string.Concat(Enumerable.Repeat($"wait drdy\nwait 3us\n{read}\n", count));

    [Test]
    public void A_healthy_board_passes_and_its_samples_are_saved()
    {
        Diagnosed found = Diagnosed.OfText(Waveform.OfScript(Healthy, "--ideal").Sampled(24e6).ToVcd(100), "--capture");

        Assert.That((found.ExitCode, found.Frames), Is.EqualTo((0, 30)), found.Text);
        Assert.That(
            found.Text,
            Does.Contain("sampled at 24 MHz")
                .And.Contain("2000 times a second")
                .And.Contain("timing finer than 41.666 ns")
        );
        Assert.That(
            found.Capture.Skip(1).Select(row => double.Parse(row.Split(',')[1])),
            Is.EqualTo(Enumerable.Repeat(500, 30)).Within(0.05)
        );
    }

    [TestCase("cs sclk din dout drdy start reset pwdn", false)]
    [TestCase("cs sclk din dout drdy", false)]
    [TestCase("cs sclk din dout", false)]
    [TestCase("cs sclk din", false)]
    [TestCase("sclk din dout drdy", false)]
    [TestCase("drdy dout sclk cs din", true)]
    public void A_clean_trace_cut_at_any_point_raises_nothing(string pins, bool isUnnamed)
    {
        Waveform whole = Clean.Sampled(24e6).Only(pins.Split(' '));
        var random = new Random(15);
        int[] cuts =
        [
            .. Enumerable.Range(0, 560 / 13).Select(cut => cut * 13),
            .. Enumerable.Range(0, 25).Select(_ => random.Next(whole.Steps.Count - 1500)),
        ];
        foreach (int cut in cuts)
        {
            Waveform part = whole.Between(
                whole.Steps[cut].TimePs,
                whole.Steps[Math.Min(whole.Steps.Count - 1, cut + 1400 + random.Next(3000))].TimePs
            );

            Diagnosed found = Diagnosed.OfText((isUnnamed ? part.Unnamed() : part).ToVcd(100), "--fail-on", "advice");

            Assert.That(found.ExitCode, Is.Zero, $"cut at step {cut}: {found.Text}");
        }
    }

    [TestCase("xfer 11\nxfer 20", "xfer 20", "rreg-in-rdatac")]
    [TestCase("wait 20us\n", "", "reset-wait")]
    [TestCase("xfer 06", "mode 0\nxfer 06", "spi-mode")]
    [TestCase("xfer 06", "mode 3\nxfer 06", "spi-mode")]
    [TestCase("xfer 06", "order lsb\nxfer 06", "bit-order")]
    [TestCase("xfer 06", "sclk 6MHz\ngap 0us\nxfer 06", "decode-time")]
    [TestCase("xfer 41 00 84", "xfer 41 01 84", "register-count")]
    [TestCase("xfer 43 00 C0", "", "no-reference")]
    [TestCase("wait 151ms", "", "reference-wait")]
    [TestCase("xfer 10", "sclk 400kHz\nxfer 10", "torn-frame")]
    [TestCase("xfer 00*27", "xfer FF*27", "din-not-low")]
    [TestCase("xfer 00*27", "xfer 00*27\nxfer 00*27", "stale-frame")]
    [TestCase("wait drdy", "wait drdy\nwait drdy", "missed-frame")]
    public void A_mistake_is_named_from_a_trace_at_24_MHz_with_unnamed_pins(string right, string wrong, string rule)
    {
        Waveform trace = Waveform
            .OfScript(Healthy.Replace(right, wrong))
            .Sampled(24e6)
            .Only("dout", "cs", "drdy", "din", "sclk");

        Diagnosed found = Diagnosed.OfText(trace.Unnamed().ToVcd(100), "--fail-on", "advice");

        Assert.That(found.Rules, Does.Contain(rule), found.Text);
        Assert.That(found.ExitCode, Is.EqualTo(1));
        Assert.That(found.Report, Does.Contain($"The bus around the first breach of {rule}"));
    }

    [Test]
    public void A_clock_over_the_limit_is_named_only_where_the_sampling_shows_it()
    {
        Waveform fast = Waveform.OfScript(Healthy.Replace("xfer 10", "xfer 10\nsclk 24MHz"));
        Waveform legal = Waveform.OfScript(
            Healthy.Replace("xfer 10", "xfer 10\nsclk 20MHz").Replace("xfer 11\nxfer 0A", "sclk 2MHz\nxfer 11\nxfer 0A")
        );

        Assert.That(Diagnosed.OfText(fast.Sampled(100e6).ToVcd()).Rules, Does.Contain("sclk-too-fast"));
        foreach (double hz in (double[])[100e6, 50e6, 24e6, 16e6])
        {
            Diagnosed found = Diagnosed.OfText(legal.Sampled(hz).ToVcd());
            Assert.That((found.ExitCode, found.Frames), Is.EqualTo((0, 30)), found.Text);
            Assert.That(found.Text.Contains("half the sample rate"), Is.EqualTo(hz < 40e6), found.Text);
        }
    }

    [Test]
    public void The_rules_of_start_up_apply_only_to_a_capture_that_begins_at_power_up()
    {
        using var folder = new ScratchFolder();
        Tool.Run(
            "spi",
            folder.Write("early.spi", Healthy.Replace("wait 150ms", "wait 100ms")),
            "--vcd",
            folder.PathOf("own.vcd")
        );
        string resampled = Waveform.Parse(File.ReadAllText(folder.PathOf("own.vcd"))).Sampled(24e6).ToVcd();

        Assert.That(Diagnosed.OfFile(folder.PathOf("own.vcd")).Rules, Does.Contain("power-up-wait"));
        Assert.That(Diagnosed.OfText(resampled, "--from-power-up").Rules, Does.Contain("power-up-wait"));
        Assert.That(
            Diagnosed.OfText(resampled),
            Has.Property("ExitCode").Zero.And.Property("Text").Contain("give --from-power-up")
        );
    }

    [TestCase("dout", '0', 0, "answers", "DOUT stayed low: the chip has no clock")]
    [TestCase("dout", '1', 0, "answers", "DOUT stayed high")]
    [TestCase("dout", '1', 300, "status_word", "every byte from the chip is FFh")]
    [TestCase("cs", '1', 0, "chip_selected", "no chip is selected")]
    public void A_stuck_line_is_named(string pin, char level, int fromMs, string check, string cause)
    {
        Diagnosed found = Diagnosed.OfText(Clean.Stuck(pin, level, fromMs * 1_000_000_000L).ToVcd());

        Assert.That(found.Failed, Does.Contain(check), found.Text);
        Assert.That(found.Text, Does.Contain(cause));
    }

    [Test]
    public void A_chip_that_does_not_convert_or_converts_at_another_rate_is_named()
    {
        Waveform waiting = Waveform.OfScript(Setup + "xfer 08\nxfer 10\nwait 60ms\n");

        Assert.That(
            Diagnosed.OfText(waiting.Stuck("drdy", '1').ToVcd()).Text,
            Does.Match("FAIL drdy.*\n.*it has no clock")
        );
        Assert.That(
            Diagnosed.OfText(waiting.Stuck("drdy", '1', 315_000_000_000).ToVcd()).Text,
            Does.Match("FAIL drdy.*\n.*it reset or lost its clock")
        );
        Assert.That(
            Diagnosed.OfText(Clean.Stretched(2).ToVcd()).Text,
            Does.Match("FAIL drdy.* 1000 times.*2000\r?\n.*clock is 1.024 MHz")
        );
        Assert.That(
            Diagnosed.OfText(Clean.Stretched(2).ToVcd(), "--clock", "1.024MHz").Failed,
            Does.Not.Contain("drdy")
        );
    }

    [Test]
    public void The_part_is_taken_from_its_ID_and_held_against_the_one_that_is_named()
    {
        string trace = Waveform
            .OfScript("wait 150ms\nxfer 06\nwait 20us\nxfer 11\nxfer 20 04 00*5\n", "--part", "ADS1299")
            .ToVcd();

        Assert.That(
            Diagnosed.OfText(trace),
            Has.Property("ExitCode").Zero.And.Property("Text").Contain("board: ADS1299")
        );
        Assert.That(
            Diagnosed.OfText(trace, "--part", "ADS1298").Text,
            Does.Match("FAIL answers.*ID reads 3Eh.*\n.*this is an ADS1299")
        );
    }

    [Test]
    public void A_daisy_chain_and_reads_by_RDATA_with_CS_tied_low_are_clean()
    {
        Waveform chain = Waveform.OfScript(Healthy.Replace("xfer 00*27", "xfer 00*55"), "--chips", "2");
        Waveform tied = Waveform.OfScript(Setup + "pin cs low\nxfer 08\n" + Reads(30, "xfer 12 00*27"));

        Assert.That(
            Diagnosed.OfText(chain.ToVcd()),
            Has.Property("ExitCode").Zero.And.Property("Text").Contain("chain of 2")
        );
        Assert.That(
            Diagnosed.OfText(tied.Between(303_700_000_000).ToVcd(), "--fail-on", "advice"),
            Has.Property("ExitCode").Zero.And.Property("Frames").GreaterThan(20)
        );
    }

    [TestCase("cs=nothing", "has no channel 'nothing'. It has 'cs', 'sclk'")]
    [TestCase("mosi=din", "chip pin")]
    [TestCase("cs", "as in cs=D3")]
    public void A_wrong_pin_is_refused(string pin, string advice) =>
        Assert.That(
            Diagnosed.OfText(Clean.ToVcd(), "--pin", pin),
            Has.Property("ExitCode").EqualTo(2).And.Property("Text").Contain(advice)
        );
}

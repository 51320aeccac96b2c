namespace EmgHil.IntegrationTests.HilRunner.Diagnosis;

/// <summary>Dumps of registers and frames, as people paste them.</summary>
public sealed class DumpTests
{
    internal const string Cyton = """
        Board ADS Registers
        ADS_ID, 00, 3E, 0, 0, 1, 1, 1, 1, 1, 0
        CONFIG1, 01, 96, 1, 0, 0, 1, 0, 1, 1, 0
        CONFIG2, 02, C0, 1, 1, 0, 0, 0, 0, 0, 0
        CONFIG3, 03, EC, 1, 1, 1, 0, 1, 1, 0, 0
        LOFF, 04, 02, 0, 0, 0, 0, 0, 0, 1, 0
        CH1SET, 05, 68, 0, 1, 1, 0, 1, 0, 0, 0
        BIAS_SENSP, 0D, FF, 1, 1, 1, 1, 1, 1, 1, 1
        LIS3DH Registers
        0x07 00
        $$$
        """;

    /// <summary>Sixty frames of noise, 20 codes rms, around an offset of 1000 codes for each channel's number.</summary>
    internal static string Frames(Func<byte[], byte[]> change, double noiseCodes = 20)
    {
        var random = new Random(1);
        byte[] Word(int code) => [(byte)(code >> 16), (byte)(code >> 8), (byte)code];
        byte[] Frame() =>
            [
                0xC0,
                0,
                0,
                .. Enumerable
                    .Range(1, 8)
                    .SelectMany(channel =>
                        Word((int)((1000 * channel) + ((random.NextDouble() - 0.5) * Math.Sqrt(12) * noiseCodes)))
                    ),
            ];
        return string.Concat(
            Enumerable.Range(0, 60).Select(_ => string.Join(' ', change(Frame()).Select(value => $"{value:X}")) + "\n")
        );
    }

    [TestCase("ID = 0x92\nCONFIG1 = 0x84\nCONFIG3 = 0xC0\nCH1SET = 0x60")]
    [TestCase("0x00: 92\n0x01: 84\n0x03: C0\n0x05: 60")]
    [TestCase("92 84 40 C0 0 60 0 0 0 0 0 0 0 0 0 0 0 0 0 0 F 0 0 0 0 0")]
    [TestCase("ID: 146\nCONFIG1: 132\nCONFIG3: 192\nCH1SET: 96")]
    [TestCase("12:00:01.123 -> CONFIG1 10000100\r\n12:00:01.124 -> CONFIG3 11000000\r\n12:00:01.125 -> CH1SET 1100000")]
    [TestCase(
        "Register\tAddress\tValue\tD7\nID\t0x00\t0x92\t1\nCONFIG1\t0x01\t0x84\t1\nCONFIG3\t0x03\t0xC0\t1\nCH1SET\t0x05\t0x60\t0"
    )]
    public void Registers_give_the_rate_gain_and_scale(string dump)
    {
        Diagnosed found = Diagnosed.OfText(dump);

        // 2.4 V / 12 / (2^23 - 1)
        Assert.That(found.Text, Does.Contain("the rate is 2000 SPS").And.Match(@"ch1 +12 +0\.023842 +\+-200 mV"));
        Assert.That(found.ExitCode, Is.Zero, found.Text);
        Assert.That(found.Report, Does.Contain("<td>PD_REFBUF</td>"));
    }

    [Test]
    public void A_Cytons_answer_is_of_an_ADS1299()
    {
        Diagnosed found = Diagnosed.OfText(Cyton);

        Assert.That(found.Text, Does.Contain("the rate is 250 SPS").And.Match(@"ch1 +24 +0\.022352"));
        Assert.That(found.ExitCode, Is.Zero, found.Text);
    }

    [TestCase("CONFIG1 = 0x86\nCONFIG3 = 0x40\nCH1SET = 0", "no-reference")]
    [TestCase("ID = 0x92\nCONFIG1 = 0x96", "ads1299-value")]
    [TestCase("CONFIG2 = 0\nCONFIG3 = C0\nCH1SET = 05", "mux-setup")]
    [TestCase("CONFIG3 = 80", "reserved-bits")]
    public void The_rules_that_the_registers_break_are_named(string dump, string rule) =>
        Assert.That(Diagnosed.OfText(dump).Rules, Is.EqualTo([rule]));

    [TestCase("ID = 0x49", "shifted by one bit")]
    [TestCase("ID = 0x73", "ADS1292R")]
    [TestCase("ID = 0\nCONFIG1 = 0\nCONFIG2 = 0\nCONFIG3 = 0", "every register reads 00h")]
    public void A_wrong_answer_says_what_it_suggests(string dump, string cause) =>
        Assert.That(Diagnosed.OfText(dump), Has.Property("ExitCode").EqualTo(1).And.Property("Text").Contain(cause));

    [Test]
    public void Clean_frames_pass_in_any_layout()
    {
        string lines = Frames(frame => frame);
        string words = string.Concat(
            lines
                .Split('\n')[..^1]
                .Select(line =>
                    string.Join(
                        '\t',
                        line.Split(' ')
                            .Chunk(3)
                            .Select(word => string.Concat(word.Select(digits => digits.PadLeft(2, '0'))).TrimStart('0'))
                    ) + "\n"
                )
        );
        string runningOn = string.Join(
            '\n',
            lines.Split([' ', '\n'])[10..].Chunk(16).Select(row => string.Join(' ', row))
        );

        Assert.That(
            new[] { lines, words, runningOn }
                .Select(dump => Diagnosed.OfText(dump))
                .Select(found => (found.ExitCode, found.Frames)),
            Is.EqualTo([(0, 60), (0, 60), (0, 59)])
        );
    }

    [TestCase(1, "1 bit(s) late")]
    [TestCase(-1, "1 bit(s) early")]
    [TestCase(8, "1 byte(s) late")]
    public void A_shift_is_named(int lateBits, string words)
    {
        byte[] Shift(byte[] frame)
        {
            string bits = "00000000" + string.Concat(frame.Select(value => $"{value:B8}")) + "00000000";
            return [.. bits.Substring(8 - lateBits, 216).Chunk(8).Select(part => Convert.ToByte(new string(part), 2))];
        }

        Diagnosed found = Diagnosed.OfText(Frames(Shift));

        Assert.That(found.Failed, Is.EqualTo(["alignment"]), found.Text);
        Assert.That(found.Text, Does.Contain(words));
    }

    [TestCase("torn", "torn_frames", "line 31")]
    [TestCase("repeated", "repeated_frames", "line 31")]
    [TestCase("short", "alignment", "line 32")]
    [TestCase("railed", "railed_channels", "railed: ch2")]
    [TestCase("no status", "status_word", "left out")]
    [TestCase("zeros", "status_word", "every byte from the chip is 00h")]
    public void Damage_to_frames_is_named(string damage, string check, string words)
    {
        int count = 0;
        byte[] last = [];
        byte[] Damage(byte[] frame) =>
            last = (damage, ++count) switch
            {
                ("torn", 31) => [.. frame[..13], .. frame[..14]],
                ("repeated", 31) => last,
                ("short", 31) => frame[1..],
                ("railed", _) => [.. frame[..6], 0x7F, 0xFF, 0xFF, .. frame[9..]],
                ("no status", _) => frame[3..],
                ("zeros", _) => new byte[27],
                _ => frame,
            };

        Diagnosed found = Diagnosed.OfText(Frames(Damage));

        Assert.That(found.Failed, Is.EqualTo([check]), found.Text);
        Assert.That(found.Text, Does.Contain(words));
    }

    [Test]
    public void Lead_off_is_named() =>
        Assert.That(
            Diagnosed.OfText(Frames(frame => [0xC0, 0x40, 0x10, .. frame[3..]])).Text,
            Does.Contain("lead-off on IN1N (100 %), IN3P (100 %)")
        );

    // Table 1 gives 0.6 uV at 500 SPS and gain 6, which is 12.6 codes.
    [TestCase(13, 0)]
    [TestCase(40, 1)]
    public void Shorted_noise_is_held_against_the_datasheet(double noiseCodes, int exitCode)
    {
        Diagnosed found = Diagnosed.OfText(
            Frames(frame => frame, noiseCodes),
            "--shorted",
            "--gain",
            "6",
            "--rate",
            "500"
        );

        Assert.That((found.ExitCode, found.Failed.Length), Is.EqualTo((exitCode, 8 * exitCode)), found.Text);
        Assert.That(found.Text, Does.Contain("the datasheet's is 0.6 uV"));
    }

    [Test]
    public void Info_and_convert_read_frames()
    {
        using var folder = new ScratchFolder();
        string dump = folder.Write(
            "frames.txt",
            "Ready\n" + Frames(frame => [.. frame[..3], 0xFF, 0xFF, 0xFE, .. frame[6..]])
        );

        Assert.That(Tool.Run("info", dump).Errors, Does.Contain("--rate 500"));
        Assert.That(Tool.Run("info", dump, "--rate", "500").Output, Does.Contain("60").And.Contain("ch8"));
        Assert.That(Tool.Run("convert", dump, "--rate", "500", "--out", folder.PathOf("frames.csv")).ExitCode, Is.Zero);
        Assert.That(
            File.ReadLines(folder.PathOf("frames.csv")).Skip(1).Select(row => row.Split(',')[1]),
            Is.EqualTo(Enumerable.Repeat("-2", 60))
        );
    }

    [TestCase("", "empty")]
    [TestCase("time,ch1\n0,1.5\n", "neither 0 nor 1")]
    [TestCase("Dear forum, my board does not work.", "this is not a logic analyser's capture")]
    [TestCase("CONFIG1 = 0x186", "board.txt:1: '0x186' is not a byte")]
    public void What_is_no_capture_is_refused(string text, string cause) =>
        Assert.That(Diagnosed.OfText(text), Has.Property("ExitCode").EqualTo(2).And.Property("Text").Contain(cause));
}

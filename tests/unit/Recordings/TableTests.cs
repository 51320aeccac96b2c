using System.Text;
using EmgHil.Recordings;
using static EmgHil.UnitTests.Recordings.Loaded;

namespace EmgHil.UnitTests.Recordings;

public class TableTests
{
    private const string Clean = "time_s,TA_µV,PL_mV\n0.000,1.5,-0.0007\n0.001,-2.25,0.5\n0.002,3,0.001\n";
    private static readonly double[] CleanValues = [1.5, -0.7, -2.25, 500, 3, 1];

    [TestCase(Clean)]
    [TestCase("Time S,TA U V,PL_mV\ns,-,-\n0.000,1.5,-0.0007\n0.001,-2.25,0.5\n0.002,3,0.001\n")]
    [TestCase("TIME_S;TA_UV;PL_MV;\r0,000;1,5;-0,0007;\r0,001;-2,25;0,5;\r0,002;3;0,001;\r;;;\r")]
    [TestCase(
        "Walk 3, left leg\n\nGain,12\nTime (ms)\tTA (uV)\tPL [mV]\r\n0\t1.5\t-7E-4\r\n\r\n1\t\u22122.25\t.5\r\n2\t+3\t1e-3"
    )]
    [TestCase("time   TA   PL\ns  uV  mV\n  0.000   1.5  -0.0007\n  0.001 -2.25  0.5\n  0.002   3  0.001\n")]
    [TestCase(
        "\"time_s\",\"TA_uV\",\"PL_mV\"\n\"0,000\",\"1,5\",\"-0,0007\"\n\"0,001\",\"-2,25\",\"0,5\"\n\"0,002\",\"3\",\"0,001\"\n"
    )]
    [TestCase("# time_s|TA_uV|PL_mV\n0.000|1.5|-0.0007\n# remark\n0.001|-2.25|0.5\n0.002|3|0.001\n")]
    [TestCase(
        ",subject,TA_uV,accelX,PL_mV,Marker,time_s\n0,al,1.5,9.8,-0.0007,0,7.000\n1,al,-2.25,9.7,0.5,1,7.001\n2,al,3,9.8,0.001,0,7.002\n"
    )]
    public void Ordinary_variation_changes_nothing(string text)
    {
        Loaded read = Text(text, new() { TellsLeftOut = false });
        Assert.That((read.Names, read.RateHz, read.Warnings), Is.EqualTo(("TA|PL", 1000.0, "")));
        Assert.That(read.Values, Is.EqualTo(CleanValues));
    }

    [Test]
    public void Every_encoding_gives_the_same(
        [Values("utf-8", "utf-16", "utf-16BE", "utf-32", "latin1")] string name,
        [Values] bool marked
    )
    {
        var encoding = Encoding.GetEncoding(name);
        byte[] bytes =
        [
            .. marked || name == "utf-32" ? encoding.Preamble : [],
            .. encoding.GetBytes(Clean.Replace("\n", "\r\n")),
        ];
        using var folder = new ScratchFolder();
        File.WriteAllBytes(folder.PathOf("a"), bytes);
        Assert.That(TextFile.Read(folder.PathOf("a")), Is.EqualTo(Clean));
        Assert.That(Bytes(bytes).Values, Is.EqualTo(CleanValues));
    }

    [TestCase("0.001,-2.25,0.5", "0.001,NaN,0.5", ":3: column 2 ('TA') holds 'NaN'")]
    [TestCase("0.001,-2.25,0.5", "0.001,,0.5", ":3: the cell in column 2 ('TA') is empty")]
    [TestCase("0.001,-2.25,0.5", "0.001,-2.25,0,5", ":3: this row has 4 cells")]
    [TestCase("0.001,-2.25,0.5", "RESET", ":3: 'RESET' is text among the samples")]
    [TestCase("0.000,1.5", "#N/A,1.5", ":2: column 1 ('time_s') holds '#N/A'")]
    [TestCase("0.000,1.5", "0.000,(1.5)", ":2: '(1.5)' in column 2 ('TA') is not a number")]
    [TestCase("3,0.001\n", "3", ":4: the last row is cut off")]
    [TestCase("0.002,3", "0.0002,3", ":4: time goes back")]
    [TestCase("time_s", "other", "--rate")]
    [TestCase(Clean, "", "empty")]
    [TestCase(Clean, "time_s,TA\n", "no rows")]
    [TestCase(Clean, "time_s;TA\n0;987\n1;1,024\n", "decimals or thousands")]
    public void Damage_is_named_with_its_place(string good, string bad, string message) =>
        Assert.That(
            () => Text(Clean.Replace(good, bad)),
            Throws.TypeOf<InvalidDataException>().With.Message.Contains(message)
        );

    [Test]
    public void Options_may_not_contradict_the_file()
    {
        Assert.That(
            () => Text(Clean, new() { RateHz = 2000 }),
            Throws.Exception.Message.Contains("rate is 1000 Hz, not 2000")
        );
        Assert.That(
            () => Text(Clean, new() { Unit = SignalUnit.Volts }),
            Throws.Exception.Message.Contains("is in uV, not V")
        );
        Assert.That(
            () => Text(Clean, new() { Channels = ["GM"] }),
            Throws.Exception.Message.Contains("Choose from 'TA', 'PL'")
        );
        Assert.That(Text(Clean, new() { Channels = ["pl", "1"] }).Values[..2], Is.EqualTo(new[] { -0.7, 1.5 }));
    }

    [Test]
    public void With_gaps_allowed_a_row_with_a_NaN_is_a_gap() =>
        Assert.That(
            Text(Clean.Replace("-2.25", "NaN"), new() { AllowGaps = true }).Gaps,
            Is.EqualTo(new[] { (1, 1L) })
        );

    // Model-written samples of each program's layout. In a row, {0} counts, {1} and {2} are signals, and {3} is seconds at 500 Hz.
    [TestCase(
        "Record #:  0\nNotes :\n\n1/2/20203:04:05 PM\nVolts Data\n\nCH1\tCH2\t\n",
        "{1}.5E-6\t{2}.5E-6",
        "CH1|CH2",
        SignalUnit.Volts,
        -100.5,
        true
    )]
    [TestCase(
        "Codes Data\n\nStatus Bits\tCH1\tCH2\t\n",
        "FFFFFFFFFFC00000\t{1:X8}\t{2:X8}",
        "CH1|CH2",
        SignalUnit.Counts,
        -100,
        true
    )]
    [TestCase("ADS1298 ready\nID: 0x92\n7, \n", "{1}, {2}, {1}, ", "ch1|ch2|ch3", SignalUnit.Counts, -100, true)]
    [TestCase("", "{0}, C00000, {4:X}, {4:X}", "ch1|ch2", SignalUnit.Counts, -100, true)]
    [TestCase("", "{4}", "ch1", SignalUnit.Counts, -100, true)]
    [TestCase("", "{3:F3}\t{1}.25\t{2}.5", "ch1|ch2", SignalUnit.Counts, -100.25, false)]
    [TestCase("", "left:{1},right:{2}", "left|right", SignalUnit.Counts, -100, true)]
    [TestCase("", "10:15:{3:00.000} -> {1} {2}", "ch1|ch2", SignalUnit.Counts, -100, false)]
    [TestCase("EMG (mV)\n", "{1},05", "EMG", SignalUnit.Millivolts, -100050, true)]
    [TestCase(
        "# Simple Text Format\n# Sampling Rate (Hz):= 500.00\n# Labels:= EMG\tacc_x\n",
        "{1}\t{2}",
        "EMG",
        SignalUnit.Counts,
        -100,
        false
    )]
    [TestCase(
        "%OpenBCI Raw EEG Data\n%Sample Rate = 500.0 Hz\n",
        "{0}, {1}, {2}, {2}, {2}, 0.1, 0.2, 0.9",
        "ch1|ch2|ch3|ch4",
        SignalUnit.Microvolts,
        -100,
        false
    )]
    [TestCase(
        "# OpenSignals Text File Format\n# {\"a\": {\"sampling rate\": 500, \"sensor\": [\"ACC\", \"EMGBITREV\"], \"column\": [\"nSeq\", \"I1\", \"A1\", \"A2\"]}}\n# EndOfHeader\n",
        "{5}\t0\t{2}\t{1}\t",
        "A2",
        SignalUnit.Counts,
        -100,
        false
    )]
    [TestCase(
        "Devices\n500\n,,Plate - Force,Myon - Voltage\nFrame,Sub Frame,Fz,TA\n,,N,V\n",
        "{0},0,{2},{1}",
        "TA",
        SignalUnit.Volts,
        -1e8,
        false
    )]
    [TestCase(
        "Application:, Trigno Discover (2.0)\nCollection Length (seconds):, 1\nLeft (123), , , \nsensor mode: 65, , , \n"
            + "EMG 1 Time Series (s), EMG 1 (mV), ACC X Time Series (s), ACC X (G)\n, 500 Hz, , 50 Hz\n, 0.002 s, , 0.02 s\n",
        "{3}, {1}, {3}, {2}",
        "Left: EMG 1",
        SignalUnit.Millivolts,
        -1e5,
        false
    )]
    public void Other_programs_layouts_are_understood(
        string header,
        string row,
        string names,
        SignalUnit unit,
        double first,
        bool needsRate
    )
    {
        string text =
            header
            + Rows(300, i =>
                string.Format(row, i % 256, Noise(i), Noise(i + 9), i / 500.0, Noise(i) & 0xFFFFFF, i % 16)
            );
        Loaded read = Text(text, new() { RateHz = needsRate ? 500 : null });
        Assert.That((read.Names, read.RateHz, read.FileUnit, read.Values[0]), Is.EqualTo((names, 500.0, unit, first)));
        Assert.That(read.Values, Has.Length.EqualTo(300 * names.Split('|').Length));
    }

    [Test]
    public void Text_files_are_refused_with_the_cause()
    {
        using var folder = new ScratchFolder();
        Assert.That(() => TextFile.Read(folder.Root), Throws.Exception.Message.Contains("is a folder"));
        Assert.That(() => TextFile.Read(folder.PathOf("none")), Throws.Exception.Message.Contains("no such file"));
        Assert.That(
            () => TextFile.Read(folder.Write("binary", "\u0001\u0002\u0003abc")),
            Throws.Exception.Message.Contains("not a text file")
        );
        Assert.That(
            () => TextFile.Read(folder.Write("long", new string('a', 3000)), 2048),
            Throws.Exception.Message.Contains("limit")
        );
    }
}

using System.IO.Compression;
using EmgHil.Recordings;
using EmgHil.Recordings.Writing;

namespace EmgHil.UnitTests.Recordings;

public class WriterTests
{
    private static readonly WriteOptions Live = new() { CrashSafe = true, FullScale = [8388607] };

    [TestCase("a.csv", false)]
    [TestCase("a.csv", true)]
    [TestCase("a.xlsx", false)]
    [TestCase("a.edf", false)]
    [TestCase("a.bdf", true)]
    public void Gaps_events_names_and_length_come_back(string name, bool live)
    {
        using var folder = new ScratchFolder();
        string[] names = ["=1+1", "tibialis anterior, \"left\" <é>"];
        var leadOff = new RecordingEvent(0.25, 1.5, "lead-off 2P");
        using (var writer = RecordingWriter.Create(folder.PathOf(name), names, 1259.259, live ? Live : null))
        {
            writer.Write(Signal(0, 400));
            writer.Skip(1500);
            writer.Annotate(leadOff);
            writer.Write(Signal(400, 1602));
            writer.Complete();
        }

        Loaded read = Loaded.From(folder.PathOf(name), new() { AllowGaps = true });
        Assert.That(
            (read.Names, read.RateHz, read.Gaps.Single(), read.Events.Single()),
            Is.EqualTo((string.Join('|', names), 1259.259, (200, 1500L), leadOff))
        );
        Assert.That(read.Values, Is.EqualTo(Signal(0, 2002)));
        Assert.That(
            () => Loaded.From(folder.PathOf(name)),
            Throws.Exception.Message.Contains("1500 samples are missing")
        );
    }

    [Test]
    public void A_capture_is_plain_and_a_formula_stays_text()
    {
        using var folder = new ScratchFolder();
        foreach (string name in (string[])["a.csv", "a.xlsx"])
        {
            using var writer = RecordingWriter.Create(folder.PathOf(name), ["=1+1"], 2000, new() { Decimals = 2 });
            writer.Write([-0.004, -1.236]);
            writer.Skip(2);
            writer.Write([70]);
            writer.Complete();
        }

        Assert.That(
            File.ReadAllText(folder.PathOf("a.csv")),
            Is.EqualTo("time_s,'=1+1_uV\n0.000000,0.00\n0.000500,-1.24\n0.002000,70.00\n")
        );
        using ZipArchive zip = ZipFile.OpenRead(folder.PathOf("a.xlsx"));
        using var sheet = new StreamReader(zip.GetEntry("xl/worksheets/sheet1.xml")!.Open());
        Assert.That(sheet.ReadToEnd(), Does.Contain("t=\"inlineStr\"><is><t xml:space=\"preserve\">=1+1_uV<"));
    }

    [Test]
    public void An_unfinished_file_leaves_the_old_one_and_nothing_else([Values("a.csv", "a.edf", "a.xlsx")] string name)
    {
        using var folder = new ScratchFolder();
        string path = folder.Write(name, "old");
        using (var writer = RecordingWriter.Create(path, ["a"], 1000))
        {
            writer.Write(Signal(0, 20000));
            writer.Annotate(new(0, 0, "start"));
        }

        Assert.That(
            () => RecordingWriter.Create(path, ["a"], 1000, new() { Overwrite = false }),
            Throws.Exception.Message.Contains("exists already")
        );
        Assert.That(
            () => RecordingWriter.Create(path, ["a"], 1000, new() { Inputs = [Path.Combine(folder.Root, ".", name)] }),
            Throws.Exception.Message.Contains("also an input")
        );
        Assert.That((File.ReadAllText(path), Directory.GetFiles(folder.Root).Length), Is.EqualTo(("old", 1)));
    }

    // What another process can read while the writer is open is what a kill would leave.
    [Test]
    public void A_recording_opens_at_any_moment([Values("a.csv", "a.bdf")] string name)
    {
        using var folder = new ScratchFolder();
        using var writer = RecordingWriter.Create(folder.PathOf(name), ["a"], 500, Live);
        writer.Write(Signal(0, 300));
        writer.Skip(7);
        writer.Annotate(new(0.5, 0, "lead-off 1N"));
        writer.Write(Signal(300, 200));
        for (int written = 500; written < 1500; written += 77)
        {
            Loaded read = Loaded.From(folder.PathOf(name), new() { AllowGaps = true });
            Assert.That(
                read.Values,
                Is.EqualTo(Signal(0, read.Values.Length)).And.Length.InRange(written - 125, written)
            );
            Assert.That(
                (read.Gaps.Single(), read.Events.Single().Text, read.Warnings),
                Is.EqualTo(((300, 7L), "lead-off 1N", ""))
            );
            writer.Write(Signal(written, 77));
        }
    }

    [Test]
    public void A_full_disk_keeps_what_came_before([Values("a.csv", "a.bdf")] string name)
    {
        using var folder = new ScratchFolder();
        string path = folder.PathOf(name);
        int written = 0;
        using (
            var writer = new RecordingWriter(new RecordingPlan(path, ["a"], 500, Live), () =>
                new Destination(new SmallDisk(path), path)
            )
        )
        {
            Assert.That(
                () =>
                {
                    for (; written < 100_000; written += 10)
                    {
                        writer.Write(Signal(written, 10));
                    }
                },
                Throws.TypeOf<IOException>().With.Message.Contains("What came before is kept")
            );
        }

        Loaded read = Loaded.From(path);
        Assert.That(read.Values, Is.EqualTo(Signal(0, read.Values.Length)).And.Length.InRange(written - 125, written));
        Assert.That(read.Warnings, Is.Empty);
    }

    [Test]
    public void Whatever_a_format_cannot_hold_is_said()
    {
        using var folder = new ScratchFolder();
        List<string> said = [];
        using (
            var writer = RecordingWriter.Create(
                folder.PathOf("a.edf"),
                ["gastrocnemius-medialis"],
                1000,
                new() { Warn = said.Add }
            )
        )
        {
            writer.Write([0, 0.4, 65535]);
            writer.Complete();
        }

        Assert.That(said, Has.One.Contains("at most 0.4 uV").And.One.Contains("16 ASCII characters"));
        using var sheet = RecordingWriter.Create(folder.PathOf("a.xlsx"), ["a"], 1000, new() { Decimals = 0 });
        sheet.Write(new double[1_048_575]);
        Assert.That(() => sheet.Write([0]), Throws.Exception.Message.Contains("a sheet holds 1048575 samples"));
    }

    [Test]
    public void A_discontinuous_or_cut_off_EDF_is_not_read_as_whole()
    {
        using var folder = new ScratchFolder();
        using (var writer = RecordingWriter.Create(folder.PathOf("a.edf"), ["a"], 100))
        {
            writer.Write(Signal(0, 300));
            writer.Complete();
        }

        byte[] bytes = File.ReadAllBytes(folder.PathOf("a.edf"));
        Assert.That(
            () => Loaded.Bytes(bytes[..^5]),
            Throws.Exception.Message.Contains("cut off after 2 of its 3 records")
        );
        bytes[196] = (byte)'D';
        bytes[bytes.AsSpan().LastIndexOf("+2\u0014\u0014"u8) + 1] = (byte)'5';
        Assert.That(Loaded.Bytes(bytes, new() { AllowGaps = true }).Gaps, Is.EqualTo(new[] { (200, 300L) }));
    }

    private static double[] Signal(int start, int count) =>
        [.. Enumerable.Range(start, count).Select(i => (double)Loaded.Noise(i % 1000))];

    private sealed class SmallDisk(string path)
        : FileStream(path, FileMode.Create, FileAccess.Write, FileShare.Read, bufferSize: 0)
    {
        public override void Write(ReadOnlySpan<byte> buffer)
        {
            int room = (int)Math.Min(buffer.Length, 30_011 - Position);
            base.Write(buffer[..room]);
            if (room < buffer.Length)
            {
                throw new IOException("No space left on device");
            }
        }
    }
}

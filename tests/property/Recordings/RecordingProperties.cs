using System.Text;
using EmgHil.Recordings;
using EmgHil.Recordings.Text;

namespace EmgHil.PropertyTests.Recordings;

public class RecordingProperties
{
    private static readonly string[] Formats = ["csv", "txt", "xlsx", "edf", "bdf"];
    private static readonly double[] Rates = [200, 500, 1000, 1259.259, 2000, 2048, 32000, 487.5];

    [FsCheck.NUnit.Property(Replay = "3,5", MaxTest = 80)]
    public void What_is_written_is_read_back(FsCheck.DoNotSize<int> seed)
    {
        var random = new Random(seed.Item);
        using var folder = new ScratchFolder();
        (string path, double rateHz, double[] values) = Write(folder, random);
        using var reader = RecordingReader.Open(path);
        double[] read = new double[values.Length + 10];
        int count = reader.Read(read) * reader.ChannelNames.Count;
        double step =
            (values.Max() - values.Min() + 1) / (path.EndsWith(".edf", StringComparison.Ordinal) ? 65535 : 16777215);
        Assert.That(reader.RateHz, Is.EqualTo(rateHz), path);
        Assert.That(
            read[..count],
            Is.EqualTo(values).Within(path.EndsWith("df", StringComparison.Ordinal) ? step : 0),
            path
        );
    }

    [FsCheck.NUnit.Property(Replay = "7,9", MaxTest = 400)]
    public void Damaged_bytes_give_a_clear_error_or_finite_values(FsCheck.DoNotSize<int> seed)
    {
        var random = new Random(seed.Item);
        using var folder = new ScratchFolder();
        string path = Write(folder, random).Path;
        byte[] bytes = File.ReadAllBytes(path);
        for (int hits = random.Next(1, 6); hits > 0; hits--)
        {
            bytes[random.Next(Math.Min(bytes.Length, random.Next(2) == 0 ? 900 : int.MaxValue))] =
                random.Next(2) == 0 ? (byte)random.Next(256) : "09-e,.;\"\n :#"u8[random.Next(12)];
        }

        File.WriteAllBytes(path, random.Next(4) == 0 ? bytes[..random.Next(bytes.Length)] : bytes);
        long before = GC.GetAllocatedBytesForCurrentThread();
        try
        {
            using var reader = RecordingReader.Open(path, new() { AllowGaps = random.Next(2) == 0 });
            double[] block = new double[reader.ChannelNames.Count * 16];
            for (int count; (count = reader.Read(block)) > 0; )
            {
                Assert.That(block.Take(count * reader.ChannelNames.Count).All(double.IsFinite));
            }
        }
        catch (InvalidDataException error)
        {
            Assert.That(error.Message, Does.StartWith(path));
        }

        Assert.That(GC.GetAllocatedBytesForCurrentThread() - before, Is.LessThan(16 << 20));
    }

    [FsCheck.NUnit.Property(Replay = "1,3", MaxTest = 2000)]
    public void Numbers_are_read_to_the_last_bit(FsCheck.NormalFloat number, byte style)
    {
        string text = (number.Get * Math.Pow(10, (style % 60) - 30)).ToString($"{"FEG"[style % 3]}{style % 19}");
        Assert.That(
            Cell.TryNumber(Encoding.ASCII.GetBytes(text), (byte)'.', 0, out double value) ? value : double.NaN,
            Is.EqualTo(double.Parse(text)),
            text
        );
    }

    private static (string Path, double RateHz, double[] Values) Write(ScratchFolder folder, Random random)
    {
        (int channels, int frames, double rateHz) = (
            random.Next(1, 5),
            random.Next(30, 120),
            Rates[random.Next(Rates.Length)]
        );
        double size = Math.Pow(10, random.Next(-2, 7));
        double[] values = [.. Enumerable.Range(0, channels * frames).Select(_ => (random.NextDouble() - 0.5) * size)];
        string path = folder.PathOf("a." + Formats[random.Next(Formats.Length)]);
        using var writer = RecordingWriter.Create(
            path,
            [.. Enumerable.Range(1, channels).Select(number => $"m{number}")],
            rateHz
        );
        writer.Write(values);
        writer.Complete();
        return (path, rateHz, values);
    }
}

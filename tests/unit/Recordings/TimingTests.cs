using static EmgHil.UnitTests.Recordings.Loaded;

namespace EmgHil.UnitTests.Recordings;

public class TimingTests
{
    [TestCase(1000, "F3", 5000)]
    [TestCase(250, "F3", 2)]
    [TestCase(2000, "F3", 5000)]
    [TestCase(2048, "F3", 5000)]
    [TestCase(2048, "F6", 40)]
    [TestCase(1024, "F3", 5000)]
    [TestCase(800, "F3", 5000)]
    [TestCase(600, "F3", 5000)]
    [TestCase(1000, "F2", 5000)]
    [TestCase(32000, "F4", 5000)]
    [TestCase(1999.5, "R", 3000)]
    [TestCase(1259.259, "F6", 2519)]
    [TestCase(1259.259, "F3", 2519)]
    [TestCase(2000, "G5", 30000)]
    [TestCase(2000, "G6", 210000)]
    public void The_rate_comes_out_round_from_rounded_times(double rateHz, string format, int rows)
    {
        Loaded read = Text("time_s,a\n" + Rows(rows, i => $"{(i / rateHz).ToString(format)},1"));
        Assert.That((read.RateHz, read.Values.Length, read.Warnings), Is.EqualTo((rateHz, rows, "")));
    }

    [TestCase(1000, "F3", 500, 1)]
    [TestCase(1000, "F3", 1, 3)]
    [TestCase(500, "F3", 500, 1)]
    [TestCase(2000, "F4", 25000, 1)]
    [TestCase(2000, "F3", 500, 40)]
    [TestCase(2048, "F6", 500, 100000)]
    public void A_gap_is_an_error_or_is_reported(double rateHz, string format, int at, int missing)
    {
        string text = "time_s,a\n" + Rows(at + 500, i => $"{((i < at ? i : i + missing) / rateHz).ToString(format)},1");
        Assert.That(
            () => Text(text),
            Throws.Exception.Message.Contains($":{at + 2}: there is a gap").And.Message.Contains("--allow-gaps")
        );
        Loaded read = Text(text, new() { AllowGaps = true });
        Assert.That((read.RateHz, read.Gaps.Single().Frame), Is.EqualTo((rateHz, at)));
        Assert.That(read.Gaps[0].Missing, Is.EqualTo(missing).Within(format == "F3" && rateHz > 1000 ? 1 : 0));
    }

    [Test]
    public void A_repeated_row_is_an_error() =>
        Assert.That(
            () => Text("time_s,a\n" + Rows(100, i => $"{(i < 50 ? i : i - 1) / 1000.0:F3},1")),
            Throws.Exception.Message.Contains(":52: time stands still")
        );

    [Test]
    public void Beside_times_of_arrival_the_counter_finds_the_loss()
    {
        string text =
            "Timestamp,Counter,a\n"
            + Rows(3000, i =>
                i is >= 1022 and < 1026 ? null : $"{1.7e9 + (i / 12 * 0.048) + (Noise(i / 12) * 1e-5):F6},{i % 256},1"
            );
        Loaded read = Text(text, new() { AllowGaps = true });
        Assert.That((read.RateHz, read.Gaps.Single()), Is.EqualTo((250.0, (1022, 4L))));
        Assert.That(read.Warnings, Does.Contain("measured 250 Hz"));
    }

    [Test]
    public void Clocks_may_wrap()
    {
        Assert.That(
            Text("micros,a\n" + Rows(100, i => $"{unchecked(4294960000u + (uint)(i * 500))},1")).RateHz,
            Is.EqualTo(2000)
        );
        Assert.That(
            Text(
                "time,a\n"
                    + Rows(100, i =>
                        $"{new TimeOnly(23, 59, 59, 900).Add(TimeSpan.FromMilliseconds(4 * i)):HH:mm:ss.fff},1"
                    )
            ).RateHz,
            Is.EqualTo(250)
        );
    }

    [Test]
    public void A_guessed_unit_of_time_is_stated() =>
        Assert.That(
            Text("time,a\n" + Rows(50, i => $"{2 * i},1")).Warnings,
            Does.Contain("milliseconds, which makes 500 Hz")
        );
}

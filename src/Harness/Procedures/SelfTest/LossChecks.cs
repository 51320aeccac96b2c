using EmgHil.BoardLink;
using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Host;
using EmgHil.Harness.Results;

namespace EmgHil.Harness.Procedures.SelfTest;

/// <summary>Frames lost at each rate. Rates above the one that the board must carry are measured, and not judged.</summary>
internal static class LossChecks
{
    private const double Seconds = 0.5;

    public static void Run(Examination exam)
    {
        List<string> beyond = [];
        foreach (int rateHz in Datasheet.Rates.ToArray())
        {
            var check = new Check(Limits.LostFrames, 0, 0, $"{rateHz}");
            string? refusal = exam.TryConfigure(exam.Gentle with { SampleRateHz = rateHz, Input = ChannelInput.TestSignal, DoubleTestSignal = true });
            if (rateHz <= exam.Options.RateHz)
            {
                // Tried whatever the baud rate, which a USB port ignores.
                (double lost, string cause) = refusal is null ? Measure(exam) : (double.NaN, refusal);
                exam.Judge(check, lost, $"{(refusal ?? exam.Shortfall(rateHz) ?? cause).TrimEnd('.')}. If the board need not carry this rate, give a lower --rate");
            }
            else if ((refusal ?? exam.Shortfall(rateHz)) is { } obstacle)
            {
                exam.Skip(check, obstacle);
            }
            else
            {
                (double lost, string cause) = Measure(exam);
                exam.Readings.Set(Limits.LostFrames, lost, channel: check.Channel);
                beyond.Add(double.IsNaN(lost) ? $"at {rateHz} SPS {cause.TrimEnd('.')}" : $"{lost} at {rateHz} SPS");
            }
        }

        if (beyond.Count > 0)
        {
            exam.Readings.Notes.Add($"frames lost above --rate, not judged: {string.Join("; ", beyond)}.");
        }
    }

    /// <summary>For a board that sets itself up, and so has one rate.</summary>
    public static void Judge(Examination exam, Capture capture)
    {
        var check = new Check(Limits.LostFrames, 0, 0, $"{exam.Options.RateHz}");
        if (exam.Client.Abilities.CounterBits == 0 && capture.Statistics.LostFrames == 0)
        {
            exam.Skip(check, "the protocol has no counter");
        }
        else
        {
            exam.Judge(check, capture.Statistics.LostFrames, CauseOf(capture.Statistics));
        }
    }

    private static (double Lost, string Cause) Measure(Examination exam)
    {
        try
        {
            bool counts = exam.Client.Abilities.CountsConversions;
            Capture capture = exam.Record(counts ? Seconds : SquareWave.SecondsForAPeriod);
            return counts || capture.Statistics.LostFrames > 0 ? (capture.Statistics.LostFrames, CauseOf(capture.Statistics))
                : (Uncounted(exam, capture), "a period of the test signal lacks samples, so the board misses conversions that its counter does not show");
        }
        catch (BoardException error)
        {
            // The next rate needs a board that is not streaming.
            exam.Reconnect();
            return (double.NaN, error.Message);
        }
    }

    // The test signal runs on the chip's clock, so a period holds a known number of conversions, give or take one.
    private static double Uncounted(Examination exam, Capture capture)
    {
        double expected = capture.Format.SampleRateHz * SquareWave.PeriodCycles / exam.Client.Board.ClockHz;
        double missing = Math.Round(expected - SquareWave.Of(capture, exam.LiveChannels.FirstOrDefault()).PeriodSamples);
        return missing <= 1 ? 0 : missing;
    }

    private static string CauseOf(LinkStatistics link) =>
        link.BadStatusFrames > 0 ? $"{link.BadStatusFrames} frames had a status word that does not start with 1100, so the fault is on the SPI side"
        : link.DamagedPackets + link.SkippedBytes > 0 ? $"the link damages or drops bytes: {link.DamagedPackets} packets were refused, and {link.SkippedBytes} bytes skipped"
        : "the board does not read or send its frames as fast as the chip makes them";
}

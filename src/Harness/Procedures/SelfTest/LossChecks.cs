using EmgHil.BoardLink;
using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Host;
using EmgHil.Harness.Results;

namespace EmgHil.Harness.Procedures.SelfTest;

/// <summary>Frames lost at each rate. Rates above the one that the board must carry are measured, and not judged.</summary>
internal static class LossChecks
{
    private const double Seconds = 0.5;

    public static void Run(SelfTestContext test)
    {
        List<string> beyond = [];
        foreach (int rateHz in test.Model.Rates)
        {
            var check = new Check(Limits.LostFrames, 0, 0, $"{rateHz}");
            string? refusal = test.TryConfigure(
                test.Gentle with
                {
                    SampleRateHz = rateHz,
                    Input = ChannelInput.TestSignal,
                    DoubleTestSignal = true,
                }
            );
            if (rateHz <= test.Options.RateHz)
            {
                // Tried whatever the baud rate, which a USB port ignores.
                (double lost, string cause) = refusal is null ? Measure(test) : (double.NaN, refusal);
                test.Judge(
                    check,
                    lost,
                    $"{(refusal ?? test.Shortfall(rateHz) ?? cause).TrimEnd('.')}. If the board need not carry this rate, give a lower --rate"
                );
            }
            else if ((refusal ?? test.Shortfall(rateHz)) is { } obstacle)
            {
                test.Skip(check, obstacle);
            }
            else
            {
                (double lost, string cause) = test.Options.Stress.Overload(() => Measure(test));
                test.Readings.Set(Limits.LostFrames, lost, channel: check.Channel);
                beyond.Add(double.IsNaN(lost) ? $"at {rateHz} SPS {cause.TrimEnd('.')}" : $"{lost} at {rateHz} SPS");
            }
        }

        if (beyond.Count > 0)
        {
            test.Readings.Notes.Add($"frames lost above --rate, not judged: {string.Join("; ", beyond)}.");
        }
    }

    /// <summary>For a board that sets itself up, and so has one rate.</summary>
    public static void Judge(SelfTestContext test, Capture capture)
    {
        var check = new Check(Limits.LostFrames, 0, 0, $"{test.Options.RateHz}");
        if (test.Client.Abilities.CounterBits == 0 && capture.Statistics.LostFrames == 0)
        {
            test.Skip(check, "the protocol has no counter");
        }
        else
        {
            test.Judge(check, capture.Statistics.LostFrames, CauseOf(capture.Statistics));
        }
    }

    private static (double Lost, string Cause) Measure(SelfTestContext test)
    {
        try
        {
            bool counts = test.Client.Abilities.CountsConversions;
            Capture capture = test.Record(counts ? Seconds : SquareWave.SecondsForAPeriod);
            return counts || capture.Statistics.LostFrames > 0
                ? (capture.Statistics.LostFrames, CauseOf(capture.Statistics))
                : (
                    Uncounted(test, capture),
                    "a period of the test signal lacks samples, so the board misses conversions that its counter does not show"
                );
        }
        catch (BoardException error)
        {
            // The next rate needs a board that is not streaming.
            test.Reconnect();
            return (double.NaN, error.Message);
        }
    }

    // The test signal runs on the chip's clock, so a period holds a known number of conversions, give or take one.
    private static double Uncounted(SelfTestContext test, Capture capture)
    {
        double expected = capture.Format.SampleRateHz * SquareWave.PeriodCycles / test.Client.Board.ClockHz;
        double missing = Math.Round(
            expected - SquareWave.Of(capture, test.LiveChannels.FirstOrDefault()).PeriodSamples
        );
        return missing <= 1 ? 0 : missing;
    }

    private static string CauseOf(LinkStatistics link) =>
        link.BadStatusFrames > 0
            ? $"{link.BadStatusFrames} frames had a status word that does not start with 1100, so the fault is on the SPI side"
        : link.DamagedPackets + link.SkippedBytes > 0
            ? $"the link damages or drops bytes: {link.DamagedPackets} packets were refused, and {link.SkippedBytes} bytes skipped"
        : "the board does not read or send its frames as fast as the chip makes them";
}

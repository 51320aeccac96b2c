using EmgHil.Harness.Boards.Physical;
using EmgHil.Harness.Input;
using EmgHil.Harness.Results;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace EmgHil.Harness.Procedures.SelfTest;

/// <summary>One stream with the inputs shorted gives each channel's noise and offset, and the true rate.</summary>
internal static class ShortedChecks
{
    /// <summary>The rate at which 7.5 states its figures.</summary>
    private const int DatasheetRateHz = 500;

    /// <summary>As for the tables of 8.1. A longer record would hold more of the 1/f noise than they do.</summary>
    private const int NoiseSamples = 1000;

    private const double LeastSeconds = 3,
        MostSeconds = 20;

    public static void Run(SelfTestContext test)
    {
        int rateHz =
            test.Options.RateHz >= DatasheetRateHz && test.Shortfall(DatasheetRateHz) is null
                ? DatasheetRateHz
                : SelfTestContext.SlowestRateHz;
        double seconds = (double)NoiseSamples / rateHz;
        Capture[] captures = test.RecordShorted(test.Gentle with { SampleRateHz = rateHz }, seconds, () =>
            JudgeClock(test, seconds)
        );
        double typical = Limits.TypicalNoiseMicrovolts(test.Model, rateHz, test.ReferenceVolts);
        foreach (int channel in test.Channels)
        {
            double[] samples = [.. captures[channel].Samples.Take(NoiseSamples)];
            double[] microvolts = [.. captures[channel][channel].Take(NoiseSamples)];
            Func<double, double> trend = Fit.LineFunc(samples, microvolts);
            double noise = microvolts.Zip(samples, (value, sample) => value - trend(sample)).RootMeanSquare();
            test.OffsetMicrovolts[channel] = microvolts.Average();
            test.Judge(
                new Check(
                    Limits.Noise,
                    typical * Limits.LeastNoiseFactor,
                    typical * Limits.MostNoiseFactor,
                    SelfTestContext.NameOf(channel)
                ),
                noise,
                noise > typical
                    ? $"noisy channel: channel {channel + 1} has {noise / typical:0.0} times the datasheet's {typical} uV rms. If all are noisy, check the supply and the capacitors on VREFP and VCAP1"
                    : $"channel {channel + 1} is quieter than a working converter can be: it is off or stuck, or the firmware filters its codes or drops their low bits"
            );
        }

        foreach (int channel in test.Channels)
        {
            test.Judge(
                new Check(
                    Limits.Offset,
                    -Limits.MostOffsetMicrovolts(test.Model),
                    Limits.MostOffsetMicrovolts(test.Model),
                    SelfTestContext.NameOf(channel)
                ),
                test.OffsetMicrovolts[channel],
                $"channel {channel + 1} is far from zero with its input shorted inside the chip. Check the reference, and how codes are decoded"
            );
        }
    }

    /// <summary>Streams with the settings that the board has, and goes on while the times of arrival leave the rate in doubt.</summary>
    public static Capture JudgeClock(SelfTestContext test, double leastSeconds = 0)
    {
        Capture capture = test.Record(Math.Max(leastSeconds, LeastSeconds), sofar =>
            sofar.Arrivals[^1].Seconds >= MostSeconds || ArrivalLine.RateHz(sofar.Arrivals) is not null
        );
        double rateHz = ArrivalLine.RateHz(capture.Arrivals) ?? double.NaN,
            error = (rateHz / capture.Format.SampleRateHz) - 1;
        string uncounted = test.Client.Abilities.CountsConversions ? "" : ", and that the board misses no conversion";
        test.Readings.Set(Limits.TrueRate, rateHz);
        test.Judge(
            new Check(Limits.ClockDeviation, -Limits.ClockError, Limits.ClockError),
            error,
            double.IsNaN(rateHz)
                ? $"for {MostSeconds} s the frames came too unevenly to show a steady rate. Try again on an idle PC, and check the board's clock"
                : $"{(error < 0 ? "slow" : "fast")} clock: {rateHz:0.0} samples a second came at a setting of {capture.Format.SampleRateHz:0.#}, which means "
                    + $"{test.Client.Board.ClockHz * (1 + error) / 1e6:0.000} MHz. Check CLKSEL and the oscillator{uncounted}"
        );
        if (Math.Abs(error) is > Limits.ClockErrorAt25C and <= Limits.ClockError)
        {
            test.Readings.Notes.Add(
                $"the clock is {Unit.Share.Format(error)} off, and at 25 C the datasheet allows {Unit.Share.Format(Limits.ClockErrorAt25C)}."
            );
        }

        return capture;
    }
}

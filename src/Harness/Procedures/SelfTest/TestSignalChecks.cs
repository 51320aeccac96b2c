using EmgHil.BoardLink.Chip;
using EmgHil.Harness.Input;
using EmgHil.Harness.Results;
using MathNet.Numerics.Statistics;

namespace EmgHil.Harness.Procedures.SelfTest;

/// <summary>The chip's own square wave, through every channel at every gain.</summary>
internal static class TestSignalChecks
{
    /// <summary>A channel that shows less than this share of the signal at every gain is dead.</summary>
    private const double DeadShare = 0.1;

    private const double Ads1299Microvolts = 1875;

    public static void Run(SelfTestContext test)
    {
        double expectedMicrovolts = test.ReferenceVolts * 1e6 / 2400,
            expectedHz = (double)test.Client.Board.ClockHz / SquareWave.PeriodCycles;
        Dictionary<int, SquareWave[]> wavesAtGain = [];
        foreach (int gain in test.Model.GainOfCode.Order())
        {
            Check check = Around(Limits.TestFrequency, expectedHz, Limits.TestFrequencyError, $"gain{gain}");
            if (test.TryConfigure(test.Gentle with { Gain = gain, Input = ChannelInput.TestSignal }) is { } refusal)
            {
                test.Skip(check, refusal);
                continue;
            }

            Capture capture = test.Record(
                SquareWave.SecondsForAPeriod * Datasheet.NominalClockHz / test.Client.Board.ClockHz
            );
            SquareWave[] waves = wavesAtGain[gain] = [
                .. test.Channels.Select(channel => SquareWave.Of(capture, channel)),
            ];
            double[] periods =
            [
                .. waves
                    .Where(wave => wave.AmplitudeMicrovolts > DeadShare * expectedMicrovolts)
                    .Select(wave => wave.PeriodSamples)
                    .Where(double.IsFinite),
            ];
            test.Judge(
                check,
                capture.Format.SampleRateHz / periods.Median(),
                periods.Length == 0
                    ? "no channel shows a whole period of the square wave. Check that CONFIG2 and CHnSET reach the chip"
                    : "a period holds the wrong number of samples: the board skips or repeats conversions, or its rate is not the one that was set"
            );
        }

        foreach (int channel in test.Channels)
        {
            JudgeAmplitude(
                test,
                channel,
                expectedMicrovolts,
                wavesAtGain.ToDictionary(entry => entry.Key, entry => entry.Value[channel].AmplitudeMicrovolts)
            );
        }
    }

    private static void JudgeAmplitude(
        SelfTestContext test,
        int channel,
        double expectedMicrovolts,
        Dictionary<int, double> microvoltsAtGain
    )
    {
        string name = SelfTestContext.NameOf(channel);
        foreach ((int gain, double microvolts) in microvoltsAtGain)
        {
            test.Readings.Set(Limits.TestAmplitude, microvolts, channel: $"{name}.gain{gain}");
        }

        Check check = Around(Limits.TestAmplitude, expectedMicrovolts, Limits.TestSignalError, name);
        string[] wrong =
        [
            .. microvoltsAtGain
                .Where(entry => !check.Holds(entry.Value))
                .Select(entry => $"{Unit.Microvolts.Format(entry.Value)} at gain {entry.Key}"),
        ];
        string cause = $"wrong gain on channel {channel + 1}: {string.Join(", ", wrong)}";
        if (microvoltsAtGain.Values.Max() < DeadShare * expectedMicrovolts)
        {
            test.DeadChannels.Add(channel);
            cause =
                $"dead channel: channel {channel + 1} shows no test signal at any gain. The signal never leaves the chip, so check the firmware, then replace the chip";
        }
        else if (
            !test.Client.Abilities.HasRegisters
            && test.Model.IsAds1298
            && Math.Abs((microvoltsAtGain.Values.Median() / Ads1299Microvolts) - 1) <= Limits.TestSignalError
        )
        {
            cause =
                "wrong scale: this is the signal of an ADS1299, or of codes that were not rescaled for the protocol's 4.5 V. The limits are for an ADS1298: for an ADS1299, give --part ADS1299";
        }

        test.Judge(
            check,
            microvoltsAtGain.Values.MaxBy(microvolts => Math.Abs(microvolts - expectedMicrovolts)),
            cause
        );
    }

    private static Check Around(Measurement measurement, double value, double share, string name) =>
        new(measurement, value * (1 - share), value * (1 + share), name);
}

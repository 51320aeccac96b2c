using EmgHil.BoardLink.Chip;
using EmgHil.Harness.Results;
using MathNet.Numerics.Statistics;

namespace EmgHil.Harness.Procedures.SelfTest;

/// <summary>The supplies and the temperature. Only these show a wrong reference: the test signal is made from the reference, and so hides its error.</summary>
internal static class SupplyChecks
{
    private const double Seconds = 0.06;

    /// <summary>A reading this near full scale may have been clipped.</summary>
    private const double ClippedShare = 0.99;

    /// <summary>The 4 V reference needs this much (7.5).</summary>
    private const double LeastVoltsFor4V = 4.4;

    private const double CelsiusOnABench = 28;

    public static void Run(SelfTestContext test)
    {
        if (!test.LiveChannels.Any())
        {
            test.Skip("no channel works", Limits.AnalogSupply, Limits.DigitalSupply, Limits.Temperature);
            return;
        }

        // Each chip's third and fourth channel show DVDD / 4, and the rest half of AVDD - AVSS (9.3.1.3).
        ILookup<bool, int> showsDigital = test.LiveChannels.ToLookup(channel =>
            test.Client.Format.Channels[channel].IndexInChip is 2 or 3
        );
        double? statedAnalog =
                test.Options.AnalogVolts ?? (test.Client.Board.SupplyVolts is > 0 and var stated ? stated : null),
            statedDigital = test.Options.DigitalVolts;

        // The offset falls with the gain, so that of gain 1 is taken anew.
        Capture[] shorted = test.RecordShorted(test.Gentle with { Gain = 1 }, Seconds);
        foreach (int channel in test.Channels)
        {
            test.OffsetMicrovolts[channel] = shorted[channel][channel].Average();
        }

        double sensorVolts = Read(test, ChannelInput.Temperature, test.LiveChannels, test.Gentle.Reference);
        double digital = 4 * Read(test, ChannelInput.Supply, showsDigital[true], test.Gentle.Reference);
        double? analog = ReadAnalog(test, showsDigital[false], statedAnalog);

        // A wrong reference scales every reading alike, and a wrong supply only its own.
        double scale = analog / statedAnalog ?? digital / statedDigital ?? 1,
            tolerance = Limits.SupplyError + test.Options.SupplyTolerance;
        string? wrongReference =
            Math.Abs(scale - 1) > tolerance && Implausibility(sensorVolts / scale) < Implausibility(sensorVolts)
                ? $"wrong reference: the supply and the temperature sensor both read {(scale < 1 ? "low" : "high")}, as they would with {test.ReferenceVolts / scale:0.00} V "
                    + $"in place of {test.ReferenceVolts} V. Measure VREFP, and check its capacitors"
                : null;

        Judge(
            Limits.AnalogSupply,
            analog,
            statedAnalog,
            Limits.LeastAnalogVolts(test.Model),
            Limits.MostAnalogVolts,
            "AVDD",
            "--supply"
        );
        Judge(
            Limits.DigitalSupply,
            digital,
            statedDigital,
            Limits.LeastDigitalVolts(test.Model),
            Limits.MostDigitalVolts,
            "DVDD",
            "--digital-supply"
        );
        test.Judge(
            new Check(Limits.Temperature, Limits.LeastCelsius, Limits.MostCelsius),
            Limits.CelsiusOf(sensorVolts * 1e6),
            wrongReference
                ?? "the chip is too hot or cold, or its reference is wrong: each 1 % of that moves the reading by 3 C"
        );
        if (analog is null ? statedDigital is null : statedAnalog is null && statedDigital is null)
        {
            test.Readings.Notes.Add(
                "no supply of known voltage was read, so a reference that is up to 15 % off can pass. Give --supply or --digital-supply."
            );
        }

        void Judge(
            Measurement measurement,
            double? volts,
            double? statedVolts,
            double leastVolts,
            double mostVolts,
            string pin,
            string flag
        )
        {
            Check check = statedVolts is null
                ? new(measurement, leastVolts * (1 - Limits.SupplyError), mostVolts * (1 + Limits.SupplyError))
                : new(measurement, statedVolts * (1 - tolerance), statedVolts * (1 + tolerance));
            if (volts is null)
            {
                test.Skip(
                    check,
                    $"half of this supply is beyond the {test.ReferenceVolts} V reference, and no higher one can be chosen"
                );
                return;
            }

            test.Judge(
                check,
                volts.Value,
                double.IsNaN(volts.Value)
                    ? "the channels that show this supply are dead"
                    : wrongReference
                        ?? $"the supply is off, or else the reference. Measure {pin} and VREFP; if {pin} is as it should be, give it with {flag}"
            );
        }
    }

    private static double Implausibility(double sensorVolts) =>
        Math.Abs(Limits.CelsiusOf(sensorVolts * 1e6) - CelsiusOnABench);

    /// <summary>Null if it cannot be brought within range.</summary>
    private static double? ReadAnalog(SelfTestContext test, IEnumerable<int> channels, double? statedVolts)
    {
        bool canRaise =
            test.Client.Abilities.HasRegisters
            && test.Model.IsAds1298
            && !test.HasExternalReference
            && test.Client.Board.SupplyVolts is 0 or >= LeastVoltsFor4V;
        double mostVolts = 2 * test.ReferenceVolts * ClippedShare;
        double volts =
            statedVolts >= mostVolts ? mostVolts : 2 * Read(test, ChannelInput.Supply, channels, test.Gentle.Reference);
        if (volts < mostVolts || double.IsNaN(volts))
        {
            return volts;
        }

        // Full scale is a finding if the supply should lie well below it.
        return canRaise && !(statedVolts < LeastVoltsFor4V)
                ? 2 * Read(test, ChannelInput.Supply, channels, VoltageReference.Internal4V)
            : statedVolts * (1 + Limits.SupplyError + test.Options.SupplyTolerance) < mostVolts ? volts
            : null;
    }

    /// <summary>In volts: the median of the channels, each less its offset.</summary>
    private static double Read(
        SelfTestContext test,
        ChannelInput input,
        IEnumerable<int> channels,
        VoltageReference reference
    )
    {
        Capture capture = test.Record(
            test.Gentle with
            {
                Gain = 1,
                Input = input,
                Reference = reference,
                ActiveChannels = [.. channels],
            },
            Seconds
        );
        return channels.Select(channel => capture[channel].Average() - test.OffsetMicrovolts[channel]).Median() / 1e6;
    }
}

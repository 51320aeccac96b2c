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

    public static void Run(Examination exam)
    {
        if (!exam.LiveChannels.Any())
        {
            exam.Skip("no channel works", Limits.AnalogSupply, Limits.DigitalSupply, Limits.Temperature);
            return;
        }

        // Each chip's third and fourth channel show DVDD / 4, and the rest half of AVDD - AVSS (9.3.1.3).
        ILookup<bool, int> showsDigital = exam.LiveChannels.ToLookup(channel => exam.Client.Format.Channels[channel].IndexInChip is 2 or 3);
        double? statedAnalog = exam.Options.AnalogVolts ?? (exam.Client.Board.SupplyVolts is > 0 and var stated ? stated : null), statedDigital = exam.Options.DigitalVolts;
        double sensorVolts = Read(exam, ChannelInput.Temperature, exam.LiveChannels, exam.Gentle.Reference);
        double digital = 4 * Read(exam, ChannelInput.Supply, showsDigital[true], exam.Gentle.Reference);
        double? analog = ReadAnalog(exam, showsDigital[false], statedAnalog);

        // A wrong reference scales every reading alike, and a wrong supply only its own.
        double scale = analog / statedAnalog ?? digital / statedDigital ?? 1, tolerance = Limits.SupplyError + exam.Options.SupplyTolerance;
        string? wrongReference = Math.Abs(scale - 1) > tolerance && Implausibility(sensorVolts / scale) < Implausibility(sensorVolts)
            ? $"wrong reference: the supply and the temperature sensor both read {(scale < 1 ? "low" : "high")}, as they would with {exam.ReferenceVolts / scale:0.00} V "
                + $"in place of {exam.ReferenceVolts} V. Measure VREFP, and check its capacitors"
            : null;

        Judge(Limits.AnalogSupply, analog, statedAnalog, Limits.LeastAnalogVolts, Limits.MostAnalogVolts, "AVDD", "--supply");
        Judge(Limits.DigitalSupply, digital, statedDigital, Limits.LeastDigitalVolts, Limits.MostDigitalVolts, "DVDD", "--digital-supply");
        exam.Judge(
            new Check(Limits.Temperature, Limits.LeastCelsius, Limits.MostCelsius),
            Limits.CelsiusOf(sensorVolts * 1e6),
            wrongReference ?? "the chip is too hot or cold, or its reference is wrong: each 1 % of that moves the reading by 3 C");
        if (analog is null ? statedDigital is null : statedAnalog is null && statedDigital is null)
        {
            exam.Readings.Notes.Add("no supply of known voltage was read, so a reference that is up to 15 % off can pass. Give --supply or --digital-supply.");
        }

        void Judge(Measurement measurement, double? volts, double? statedVolts, double leastVolts, double mostVolts, string pin, string flag)
        {
            Check check = statedVolts is null
                ? new(measurement, leastVolts * (1 - Limits.SupplyError), mostVolts * (1 + Limits.SupplyError))
                : new(measurement, statedVolts * (1 - tolerance), statedVolts * (1 + tolerance));
            if (volts is null)
            {
                exam.Skip(check, $"half of this supply is beyond the {exam.ReferenceVolts} V reference, and no higher one can be chosen");
                return;
            }

            exam.Judge(check, volts.Value, double.IsNaN(volts.Value) ? "the channels that show this supply are dead"
                : wrongReference ?? $"the supply is off, or else the reference. Measure {pin} and VREFP; if {pin} is as it should be, give it with {flag}");
        }
    }

    private static double Implausibility(double sensorVolts) => Math.Abs(Limits.CelsiusOf(sensorVolts * 1e6) - CelsiusOnABench);

    /// <summary>Null if it cannot be brought within range.</summary>
    private static double? ReadAnalog(Examination exam, IEnumerable<int> channels, double? statedVolts)
    {
        bool canRaise = exam.Client.Abilities.HasRegisters && !exam.HasExternalReference && exam.Client.Board.SupplyVolts is 0 or >= LeastVoltsFor4V;
        double mostVolts = 2 * exam.ReferenceVolts * ClippedShare;
        double volts = statedVolts >= mostVolts ? mostVolts : 2 * Read(exam, ChannelInput.Supply, channels, exam.Gentle.Reference);
        if (volts < mostVolts || double.IsNaN(volts))
        {
            return volts;
        }

        // Full scale is a finding if the supply should lie well below it.
        return canRaise && !(statedVolts < LeastVoltsFor4V) ? 2 * Read(exam, ChannelInput.Supply, channels, VoltageReference.Internal4V)
            : statedVolts * (1 + Limits.SupplyError + exam.Options.SupplyTolerance) < mostVolts ? volts
            : null;
    }

    /// <summary>In volts: the median of the channels, each less its offset.</summary>
    private static double Read(Examination exam, ChannelInput input, IEnumerable<int> channels, VoltageReference reference)
    {
        Capture capture = exam.Record(exam.Gentle with { Gain = 1, Input = input, Reference = reference, ActiveChannels = [.. channels] }, Seconds);
        return channels.Select(channel => capture[channel].Average() - exam.OffsetMicrovolts[channel]).Median() / 1e6;
    }
}

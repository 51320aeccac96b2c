namespace EmgHil.Ads1298Emulator.Analog;

/// <summary>The decimation filter (datasheet 9.3.2.4): three moving averages of one output period each. Ages are in output periods.</summary>
internal static class Sinc3
{
    public const int Periods = 3;

    /// <summary>The weight of the input at an age.</summary>
    public static double Impulse(double age) =>
        age switch
        {
            <= 0 or >= Periods => 0,
            < 1 => age * age / 2,
            < 2 => 0.75 - ((age - 1.5) * (age - 1.5)),
            _ => (Periods - age) * (Periods - age) / 2,
        };

    /// <summary>How much of a step of that age has come through.</summary>
    public static double Step(double age) =>
        age switch
        {
            <= 0 => 0,
            >= Periods => 1,
            < 1 => age * age * age / 6,
            < 2 => 0.5 + ((age - 1.5) * (0.75 - ((age - 1.5) * (age - 1.5) / 3))),
            _ => 1 - Step(Periods - age),
        };

    /// <summary>The gain for a sine, apart from the delay of 1.5 periods. It repeats at multiples of the modulator's rate.</summary>
    public static double Response(double cyclesPerPeriod, int decimation)
    {
        double below = decimation * double.SinPi(cyclesPerPeriod / decimation);
        double once =
            Math.Abs(below) < 1e-12
                ? double.CosPi(cyclesPerPeriod / decimation)
                : double.SinPi(cyclesPerPeriod) / below;
        return once * once * once;
    }
}

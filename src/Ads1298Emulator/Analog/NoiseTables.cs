using EmgHil.Ads1298Emulator.Registers;

namespace EmgHil.Ads1298Emulator.Analog;

/// <summary>Input-referred noise with shorted inputs, in microvolts rms (Tables 1 to 4 of each datasheet).</summary>
internal static class NoiseTables
{
    private static readonly int[] Ads1298Gains = [1, 2, 3, 4, 6, 8, 12];

    // A row for each DR code, a column for each gain. The 4 V high-resolution table misprints DR 3 at gain 3; 2.4 fits its neighbours.
    private static readonly double[,] HighResolution2V4 =
    {
        { 335, 168, 112, 85, 58, 42.5, 28.6 },
        { 56, 28, 18.8, 14.3, 9.7, 7.4, 5.2 },
        { 12.4, 6.5, 4.5, 3.5, 2.6, 2.2, 1.8 },
        { 6.1, 3.2, 2.4, 1.9, 1.5, 1.3, 1.2 },
        { 4.1, 2.2, 1.6, 1.3, 1.1, 1, 0.9 },
        { 2.9, 1.6, 1.2, 1, 0.8, 0.7, 0.6 },
        { 2.1, 1.1, 0.9, 0.7, 0.6, 0.5, 0.5 },
    };

    private static readonly double[,] LowPower2V4 =
    {
        { 333, 166, 111, 84, 56, 42, 28 },
        { 56, 28, 19, 14.3, 9.7, 7.4, 5 },
        { 12.5, 6.5, 4.5, 3.4, 2.4, 2, 1.5 },
        { 6.1, 3.2, 2.3, 1.8, 1.4, 1.2, 1 },
        { 4.1, 2.2, 1.6, 1.3, 1, 0.8, 0.7 },
        { 3, 1.6, 1.1, 0.9, 0.7, 0.6, 0.5 },
        { 2.1, 1.1, 0.8, 0.7, 0.5, 0.5, 0.4 },
    };

    private static readonly double[,] HighResolution4V =
    {
        { 521, 260, 173, 130, 87, 65, 44 },
        { 86, 43, 29, 22, 15, 11, 7 },
        { 17, 9, 6, 4, 3, 3, 2 },
        { 6.4, 3.4, 2.4, 1.9, 1.5, 1.3, 1.1 },
        { 4.2, 2.3, 1.6, 1.3, 1, 0.9, 0.8 },
        { 2.9, 1.6, 1.1, 0.9, 0.7, 0.6, 0.6 },
        { 2, 1.1, 0.8, 0.7, 0.5, 0.5, 0.4 },
    };

    private static readonly double[,] LowPower4V =
    {
        { 526, 263, 175, 132, 88, 66, 44 },
        { 88, 44, 29, 22, 15, 11, 7 },
        { 17, 9, 6, 4, 3, 2, 2 },
        { 6, 3.3, 2.2, 1.8, 1.3, 1.1, 0.9 },
        { 4.1, 2.3, 1.5, 1.2, 0.9, 0.8, 0.7 },
        { 2.9, 1.6, 1.1, 0.9, 0.7, 0.6, 0.5 },
        { 2.1, 1.1, 0.8, 0.6, 0.5, 0.4, 0.4 },
    };

    // Gains 1, 2, 4, 6, 8, 12 and 24.
    private static readonly double[,] Ads1299 =
    {
        { 21.70, 10.85, 5.60, 3.87, 3.05, 2.27, 1.66 },
        { 6.93, 3.65, 1.98, 1.31, 1.11, 0.92, 0.80 },
        { 4.33, 2.28, 1.24, 0.93, 0.79, 0.65, 0.56 },
        { 3.06, 1.61, 0.88, 0.66, 0.56, 0.46, 0.40 },
        { 2.17, 1.14, 0.62, 0.46, 0.39, 0.32, 0.28 },
        { 1.53, 0.81, 0.44, 0.33, 0.28, 0.23, 0.20 },
        { 1.08, 0.57, 0.31, 0.23, 0.20, 0.16, 0.14 },
    };

    public static double OfAds1298(int config1, double referenceVolts, int gain)
    {
        double[,] table = (Fields.HighResolution.Of(config1) == 1, referenceVolts > 3.2) switch
        {
            (true, true) => HighResolution4V,
            (true, false) => HighResolution2V4,
            (false, true) => LowPower4V,
            (false, false) => LowPower2V4,
        };
        return table[ChipFamily.RateCodeOf(config1), Array.IndexOf(Ads1298Gains, gain)];
    }

    public static double OfAds1299(int config1, int gain) =>
        Ads1299[ChipFamily.RateCodeOf(config1), Array.IndexOf(ChipFamily.Ads1299.Gains, gain)];
}

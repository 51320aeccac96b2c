namespace EmgHil.Ads1298Emulator.Analog;

/// <summary>Input-referred noise with shorted inputs, in microvolts rms (datasheet Tables 1 to 4).</summary>
internal static class NoiseTables
{
    private static readonly int[] Gains = [1, 2, 3, 4, 6, 8, 12];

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

    public static double Microvolts(bool highResolution, double referenceVolts, int rateCode, int gain)
    {
        double[,] table =
            referenceVolts > 3.2
                ? (highResolution ? HighResolution4V : LowPower4V)
                : (highResolution ? HighResolution2V4 : LowPower2V4);
        return table[rateCode, Array.IndexOf(Gains, gain)];
    }
}

namespace EmgHil.Ads1298Emulator.Analog;

/// <summary>How this one chip departs from the ideal, drawn from its seed within the limits of datasheet 7.5.</summary>
internal sealed class Specimen
{
    private const double TypicalCommonModeLeak = 1.78e-6; // 115 dB

    public Specimen(ChipOptions options, int chip)
    {
        var random = new SeededRandom(options.Seed, RandomUse.Specimen, chip);
        double share = options.Ideal ? 0 : 1,
            warming = options.TemperatureCelsius - 25;
        ReferenceFactor =
            (1 + (share * (random.NextSpread(0.002) + random.NextSpread(35e-6 * warming))))
            * (1 + options.Defects.ReferenceError);
        double commonGainError = random.NextSpread(0.002) + random.NextSpread(5e-6 * warming);
        for (int channel = 0; channel < 8; channel++)
        {
            // A real chip's offsets were seen to reach 723 uV, against the typical 500.
            OffsetVolts[channel] = share * (random.NextSpread(750e-6) + random.NextSpread(2e-6 * warming));
            GainFactor[channel] = 1 + (share * (commonGainError + random.NextSpread(0.0015)));
            CommonModeLeak[channel] =
                share * TypicalCommonModeLeak * (1 + random.NextSpread(0.4)) * (random.NextUnit() < 0.5 ? -1 : 1);
            BiasSign[channel] = random.NextUnit() < 0.5 ? -1 : 1;
        }
    }

    public double ReferenceFactor { get; }

    public double[] OffsetVolts { get; } = new double[8];

    public double[] GainFactor { get; } = new double[8];

    public double[] CommonModeLeak { get; } = new double[8];

    /// <summary>Which way the input's bias current pushes an open pin.</summary>
    public int[] BiasSign { get; } = new int[8];
}

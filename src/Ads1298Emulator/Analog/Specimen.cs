namespace EmgHil.Ads1298Emulator.Analog;

/// <summary>How this one chip departs from the ideal, drawn from its seed within the limits of datasheet 7.5.</summary>
internal sealed class Specimen
{
    // At gain 6 a real ADS1298's offsets were seen to reach 723 uV, against the typical 500 of 7.5.
    private const double MostOffsetVolts = 750e-6;
    private readonly double[] _offsetAt25CVolts = new double[8];
    private readonly ChipOptions _options;

    public Specimen(ChipOptions options, int chip)
    {
        _options = options;
        ChipFamily family = options.Family;
        var random = new SeededRandom(options.Seed, RandomUse.Specimen, chip);
        double share = options.Ideal ? 0 : 1,
            warming = options.TemperatureCelsius - 25;
        ReferenceFactor =
            (1 + (share * (random.NextSpread(0.002) + random.NextSpread(35e-6 * warming))))
            * (1 + options.Defects.ReferenceError);
        double commonGainError =
            random.NextSpread(family.GainError) + random.NextSpread(family.GainDriftPerDegree * warming);
        for (int channel = 0; channel < 8; channel++)
        {
            double offsetVolts = random.NextSpread(MostOffsetVolts);
            _offsetAt25CVolts[channel] = share * offsetVolts;
            OffsetVolts[channel] =
                share * (offsetVolts + random.NextSpread(family.OffsetDriftVoltsPerDegree * warming));
            GainFactor[channel] = 1 + (share * (commonGainError + random.NextSpread(family.GainMismatch)));
            CommonModeLeak[channel] =
                share * family.CommonModeLeak * (1 + random.NextSpread(0.4)) * (random.NextUnit() < 0.5 ? -1 : 1);
            BiasSign[channel] = random.NextUnit() < 0.5 ? -1 : 1;
        }
    }

    public double ReferenceFactor { get; }

    /// <summary>As an ADS1298 has them at gain 6.</summary>
    public double[] OffsetVolts { get; } = new double[8];

    public double[] GainFactor { get; } = new double[8];

    public double[] CommonModeLeak { get; } = new double[8];

    /// <summary>Which way the input's bias current pushes an open pin.</summary>
    public int[] BiasSign { get; } = new int[8];

    /// <summary>Input-referred. The offsets were drawn for an ADS1298 at gain 6, and scale with the typical curve.</summary>
    public double OffsetAtGain(int channel, int gain)
    {
        ChipFamily family = _options.Family;
        double scale =
            _options.OffsetFollowsGain || family != ChipFamily.Ads1298
                ? family.OffsetMicrovolts(gain) / ChipFamily.Ads1298.OffsetMicrovolts(6)
                : 1;
        return OffsetVolts[channel] + (_offsetAt25CVolts[channel] * (scale - 1));
    }
}

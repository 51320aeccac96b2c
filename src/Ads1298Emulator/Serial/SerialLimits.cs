namespace EmgHil.Ads1298Emulator.Serial;

/// <summary>The limits of datasheet 7.6 and 7.7 that depend on DVDD, in picoseconds.</summary>
internal sealed record SerialLimits(
    long PeriodPs,
    long PulsePs,
    long CsSetupPs,
    long DinSetupPs,
    long DinHoldPs,
    long DoutValidPs
)
{
    private static readonly SerialLimits HighSupply = new(50_000, 15_000, 6_000, 10_000, 10_000, 17_000);
    private static readonly SerialLimits LowSupply = new(66_600, 25_000, 17_000, 10_000, 11_000, 32_000);

    public static SerialLimits At(double digitalSupplyVolts) => digitalSupplyVolts >= 2.7 ? HighSupply : LowSupply;
}

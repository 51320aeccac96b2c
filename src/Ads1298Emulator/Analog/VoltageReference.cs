using EmgHil.Ads1298Emulator.Registers;
using EmgHil.Ads1298Emulator.Timing;

namespace EmgHil.Ads1298Emulator.Analog;

/// <summary>VREFP: the internal reference with its start-up, or the board's (datasheet 9.3.1.6).</summary>
internal sealed class VoltageReference(ChipCore chip, Specimen specimen)
{
    private const long StartUpPs = 150 * Picoseconds.PerMillisecond;
    private const double TimeConstantsInStartUp = 12,
        HeadroomVolts = 0.4;
    private long? _onPs;
    private double _settledVolts;

    /// <summary>What the registers and the board promise; 0 for no reference.</summary>
    public double NominalVolts { get; private set; }

    /// <summary>How long the internal reference has been starting; null if it is settled or off.</summary>
    public long? StartingForPs => chip.NowPs - _onPs < StartUpPs ? chip.NowPs - _onPs : null;

    public double Volts
    {
        get
        {
            if (StartingForPs is not { } agePs)
            {
                return _settledVolts;
            }

            return _settledVolts
                + (
                    (chip.Options.ExternalReferenceVolts - _settledVolts)
                    * Math.Exp(-TimeConstantsInStartUp * agePs / StartUpPs)
                );
        }
    }

    public void Update()
    {
        ChipOptions options = chip.Options;
        bool on = chip.Registers.IsSet(RegisterMap.Config3, Fields.ReferenceOn);
        _onPs = on ? _onPs ?? chip.NowPs : null;
        NominalVolts =
            !on ? options.ExternalReferenceVolts
            : chip.Registers.IsSet(RegisterMap.Config3, Fields.Reference4V) ? 4
            : 2.4;
        _settledVolts = on
            ? Math.Min(NominalVolts, Math.Max(2.4, options.AnalogSupplyVolts - HeadroomVolts))
                * specimen.ReferenceFactor
            : NominalVolts * (1 + options.Defects.ReferenceError);
    }
}

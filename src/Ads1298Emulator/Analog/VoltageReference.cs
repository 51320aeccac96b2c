using System.Runtime.CompilerServices;
using EmgHil.Ads1298Emulator.Registers;
using EmgHil.Ads1298Emulator.Timing;

namespace EmgHil.Ads1298Emulator.Analog;

/// <summary>VREFP: the internal reference with its start-up, or the board's (datasheet 9.3.1.6).</summary>
internal sealed class VoltageReference(ChipCore chip, Specimen specimen)
{
    private const long StartUpPs = 150 * Picoseconds.PerMillisecond;
    private const double TimeConstantsInStartUp = 12;
    private long? _onPs;
    private double _settledVolts;

    /// <summary>What the board feeds to VREFP; 0 for nothing.</summary>
    public double ExternalVolts { get; set; } = chip.Options.ExternalReferenceVolts;

    /// <summary>A fault holds VREFP at 0 V, whatever drives it.</summary>
    public bool IsLost { get; set; }

    /// <summary>What the registers and the board promise; 0 for no reference.</summary>
    public double NominalVolts { get; private set; }

    /// <summary>How long the internal reference has been starting; null if it is settled or off.</summary>
    public long? StartingForPs
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => chip.NowPs - _onPs < StartUpPs ? chip.NowPs - _onPs : null;
    }

    public double Volts
    {
        get
        {
            if (IsLost)
            {
                return 0;
            }

            if (StartingForPs is not { } agePs)
            {
                return _settledVolts;
            }

            return _settledVolts
                + ((ExternalVolts - _settledVolts) * Math.Exp(-TimeConstantsInStartUp * agePs / StartUpPs));
        }
    }

    public void Update()
    {
        ChipOptions options = chip.Options;
        bool on = chip.Registers.IsSet(RegisterMap.Config3, Fields.ReferenceOn);
        _onPs = on ? _onPs ?? chip.NowPs : null;
        NominalVolts = on ? chip.Family.InternalReferenceVolts(chip.Registers[RegisterMap.Config3]) : ExternalVolts;
        _settledVolts = on
            ? Math.Min(NominalVolts, Math.Max(2.4, options.AnalogSupplyVolts - chip.Family.ReferenceHeadroomVolts))
                * specimen.ReferenceFactor
            : NominalVolts * (1 + options.Defects.ReferenceError);
    }
}

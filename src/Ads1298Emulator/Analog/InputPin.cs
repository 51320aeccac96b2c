using System.Numerics;
using EmgHil.Ads1298Emulator.Registers;
using static EmgHil.Ads1298Emulator.Registers.RegisterMap;

namespace EmgHil.Ads1298Emulator.Analog;

/// <summary>One electrode, and what lead-off excitation does to its pin (datasheet 9.3.1.7.4).</summary>
/// <param name="IsOpen">The electrode is off.</param>
/// <param name="SignalShare">How much of the body's voltage reaches the pin.</param>
/// <param name="PullVolts">How far excitation moves the pin from mid-supply, towards the rail that pulls it.</param>
internal readonly record struct InputPin(bool IsOpen, double SignalShare, double PullVolts)
{
    private const double PullUpOhms = 10e6,
        CurrentSourceOhms = 500e6,
        InputOhms = 1000e6;

    // One side of Figure 39. Each 12 pF lies between the two sides, which swing in antiphase, so a side sees it doubled.
    private const double CouplingFarads = 10e-12,
        MidSupplyOhms = 7e6,
        RungOhms = 3.3e6,
        RungFarads = 24e-12;

    /// <param name="chip">Whose registers choose the excitation.</param>
    /// <param name="ohms">The electrode; infinite when it is off.</param>
    /// <param name="sources">How many excitation sources reach the pin: more than one where SRB2 joins pins.</param>
    /// <param name="alternates">Whether they are switched to and fro.</param>
    public static InputPin Of(ChipCore chip, double ohms, int sources, bool alternates = false)
    {
        bool open = !double.IsFinite(ohms);
        double halfSupply = chip.Options.AnalogSupplyVolts / 2;
        if (sources == 0)
        {
            return new(open, ShareOf(InputOhms), 0);
        }

        if (!chip.Registers.UsesLeadOffResistors)
        {
            double amps = sources * chip.Family.LeadOffAmps[chip.Registers.Get(Loff, Fields.LeadOffCurrent)];
            return new(open, ShareOf(CurrentSourceOhms), open ? halfSupply : Math.Clamp(amps * ohms, 0, halfSupply));
        }

        if (alternates && !chip.Options.AcResistorsAreDirect)
        {
            double toneHz = 1e12 / chip.Clock.PeriodPs / chip.Registers.CyclesPerConversion / 4;
            return new(open, ShareOf(MidSupplyOhms + (3 * RungOhms)), halfSupply * LadderGain(toneHz, ohms));
        }

        return new(open, ShareOf(PullUpOhms), halfSupply * (1 - ShareOf(PullUpOhms)));

        double ShareOf(double loadOhms) => open ? 0 : loadOhms / (loadOhms + Math.Max(ohms, 0));
    }

    // Works back from one volt on the pin to the voltage that must drive the coupling capacitor.
    private static double LadderGain(double hz, double electrodeOhms)
    {
        var radians = new Complex(0, 2 * Math.PI * hz);
        Complex volts = 1;
        Complex amps = 1 / Math.Max(electrodeOhms, 1e-3);
        for (int rung = 0; rung < 2; rung++)
        {
            volts += amps * RungOhms;
            amps += volts * radians * RungFarads;
        }

        volts += amps * RungOhms;
        amps += volts / MidSupplyOhms;
        volts += amps / (radians * CouplingFarads);
        return 1 / Math.Sqrt((volts.Real * volts.Real) + (volts.Imaginary * volts.Imaginary));
    }
}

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
        InputOhms = 1000e6,
        CurrentStepAmps = 6e-9;

    public static InputPin Of(ChipCore chip, double ohms, bool excited)
    {
        bool resistor = chip.Registers.IsSet(Loff, Fields.LeadOffResistors),
            open = !double.IsFinite(ohms);
        double halfSupply = chip.Options.AnalogSupplyVolts / 2,
            load = !excited ? InputOhms
            : resistor ? PullUpOhms
            : CurrentSourceOhms;
        double share = open ? 0 : load / (load + Math.Max(ohms, 0)),
            amps = CurrentStepAmps * (chip.Registers.Get(Loff, Fields.LeadOffCurrent) + 1);
        return new(
            open,
            share,
            !excited ? 0
                : resistor || open ? halfSupply * (1 - share)
                : Math.Clamp(amps * ohms, 0, halfSupply)
        );
    }
}

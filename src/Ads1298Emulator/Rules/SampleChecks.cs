using System.Numerics;
using EmgHil.Ads1298Emulator.Analog;
using EmgHil.Ads1298Emulator.Registers;
using EmgHil.Ads1298Emulator.Timing;
using static EmgHil.Ads1298Emulator.Registers.RegisterMap;

namespace EmgHil.Ads1298Emulator.Rules;

/// <summary>What spoils the samples that a host reads. Nothing is judged before a read, so a half-finished configuration is no mistake.</summary>
internal static class SampleChecks
{
    public static void CheckFrame(ChipCore chip, in FrameQuality frame)
    {
        if (chip.Registers.PoweredChannels == 0)
        {
            return;
        }

        if (!frame.HasReference)
        {
            chip.Break(RuleBook.NoReference)
                ?.Say(
                    $"samples were read that were converted with PD_REFBUF = 0 and nothing on VREFP, so every code is railed"
                );
        }
        else if (frame.ReferenceAgePs is { } agePs)
        {
            chip.Break(RuleBook.ReferenceWait)
                ?.Say(
                    $"samples were read that were converted {Picoseconds.Format(agePs)} after the reference was turned on, and it needs 150 ms"
                );
        }
        else if (frame.Clipped != 0)
        {
            int channel = BitOperations.TrailingZeroCount(frame.Clipped),
                gain = chip.Registers.Gain(channel);
            chip.Break(RuleBook.InputRange)
                ?.Say(
                    $"channel {channel + 1} is clipped: at gain {gain} its range is +-{chip.Analog.Reference.NominalVolts / gain * 1e3:0.#} mV"
                );
        }
        else if (frame.Distorted != 0)
        {
            chip.Break(RuleBook.InputRange)
                ?.Say(
                    $"channel {BitOperations.TrailingZeroCount(frame.Distorted) + 1} is distorted: common mode and signal drive its amplifier to within 0.2 V of a supply rail"
                );
        }
    }

    public static void CheckSetup(ChipCore chip, bool anyElectrodeOff)
    {
        RegisterFile registers = chip.Registers;
        if (
            registers.IsSet(Config3, Fields.ReferenceOn)
            && registers.IsSet(Config3, Fields.Reference4V)
            && chip.Options.AnalogSupplyVolts < 4.4
        )
        {
            chip.Break(RuleBook.ReferenceSupply)
                ?.Say(
                    $"VREF_4V is set, but the supply is {chip.Options.AnalogSupplyVolts} V and must be 4.4 V or more"
                );
        }

        if (
            chip.Bus.IsChain
            && chip.Index < chip.Bus.Chips.Length - 1
            && registers.IsSet(Config1, Fields.MultipleReadback)
        )
        {
            chip.Break(RuleBook.DaisyChain)
                ?.Say(
                    $"DAISY_EN = 1 selects multiple readback, so this chip repeats its own frame in place of the next chip's"
                );
        }

        if (chip.Gpio.FloatingInputs != 0)
        {
            chip.Break(RuleBook.GpioFloating)
                ?.Say(
                    $"GPIO{BitOperations.TrailingZeroCount(chip.Gpio.FloatingInputs) + 1} is an input that nothing drives"
                );
        }

        for (int channel = 0; channel < chip.Options.ChannelCount; channel++)
        {
            if (registers.IsPowered(channel) && MuxProblem(chip, channel) is { } problem)
            {
                chip.Break(RuleBook.MuxSetup)?.Say($"channel {channel + 1} {problem}");
                break;
            }
        }

        if (LeadOffProblem(registers, anyElectrodeOff) is { } missing)
        {
            chip.Break(RuleBook.LeadOffSetup)?.Say($"{missing}");
        }
    }

    private static string? MuxProblem(ChipCore chip, int channel)
    {
        RegisterFile registers = chip.Registers;
        int gain = registers.Gain(channel);
        return registers.Input(channel) switch
        {
            MuxInput.TestSignal when !registers.IsSet(Config2, Fields.InternalTest) =>
                "selects the test signal, but INT_TEST = 0 leaves it on the outside test pins",
            MuxInput.RightLeg when !registers.IsSet(Config3, Fields.RightLegMeasure) =>
                "selects the RLD measurement, but RLD_MEAS = 0 leaves its switches open",
            MuxInput.Supply
                when gain > 1
                    && gain * FrontEnd.SupplyVolts(chip.Options, channel) > chip.Analog.Reference.NominalVolts =>
                FormattableString.Invariant($"measures the supply at gain {gain}, which clips"),
            _ => null,
        };
    }

    private static string? LeadOffProblem(RegisterFile registers, bool anyElectrodeOff)
    {
        bool senses = (registers[LoffSensP] | registers[LoffSensN]) != 0,
            compares = registers.IsSet(Config4, Fields.ComparatorsOn);
        return registers.Excitation switch
        {
            Excitation.None when senses =>
                "LOFF_SENSP or LOFF_SENSN selects inputs, but FLEAD_OFF = 0 gives them no excitation",
            Excitation.Dc when senses && !compares =>
                "DC lead-off is selected, but PD_LOFF_COMP = 0 leaves the comparators off",

            // Clearing the SENS bits is also a fair way to turn detection off, so it counts only once it hides something.
            Excitation.Dc when !senses && compares && anyElectrodeOff =>
                "an electrode is off and DC lead-off is on, but LOFF_SENSP and LOFF_SENSN select no input",
            _ => null,
        };
    }
}

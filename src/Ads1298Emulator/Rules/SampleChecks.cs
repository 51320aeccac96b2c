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

        if (frame.Floating != 0)
        {
            chip.Break(RuleBook.OpenInput)
                ?.Say($"{WhyFloating(chip, BitOperations.TrailingZeroCount(frame.Floating))}");
        }

        if (!frame.HasReference)
        {
            string cause =
                chip.Analog.Reference.NominalVolts > 0 ? "VREFP held at 0 V" : "PD_REFBUF = 0 and nothing on VREFP";
            chip.Break(RuleBook.NoReference)
                ?.Say($"samples were read that were converted with {cause}, so every code is railed");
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

        CheckBiasAmplifiers(chip);
        if (chip.HostMistakesFamily)
        {
            return;
        }

        if (registers.PoweredChannels != 0)
        {
            CheckElectrodesAreRead(chip);
        }

        var gravest = (
            from channel in Enumerable.Range(0, chip.Options.ChannelCount)
            where registers.IsPowered(channel)
            let problem = MuxProblem(chip, channel)
            where problem is not null
            select new
            {
                Number = channel + 1,
                problem.Value.Grade,
                problem.Value.Text,
            }
        ).MaxBy(problem => problem.Grade);
        if (gravest is not null)
        {
            chip.Break(RuleBook.MuxSetup, gravest.Grade)?.Say($"channel {gravest.Number} {gravest.Text}");
        }

        if (LeadOffProblem(registers, anyElectrodeOff) is var (leadOffGrade, missing))
        {
            chip.Break(RuleBook.LeadOffSetup, leadOffGrade)?.Say($"{missing}");
        }
    }

    private static string WhyFloating(ChipCore chip, int channel)
    {
        RegisterFile registers = chip.Registers;
        string cause = chip.Options.Electrodes switch
        {
            ElectrodeWiring.Srb1 when !registers.UsesSrb1 =>
                "the reference electrode is on SRB1, whose bit in MISC1 is clear",
            ElectrodeWiring.Srb2 when !registers.UsesSrb2(channel) =>
                "the reference electrode is on SRB2, whose bit in its CHnSET is clear",
            ElectrodeWiring.Pairs or ElectrodeWiring.Srb2 when registers.UsesSrb1 =>
                "SRB1 is set, and nothing is on that pin",
            _ => "an electrode is off, and no lead-off excitation watches it",
        };
        return FormattableString.Invariant(
            $"channel {channel + 1} has an open input, so its samples mean nothing: {cause}"
        );
    }

    // The chips of a daisy chain cannot be set apart, so there the board must join only one amplifier to the body.
    private static void CheckBiasAmplifiers(ChipCore chip)
    {
        ChipCore? first = Array.Find(chip.Bus.Chips, each => each.Registers.IsSet(Config3, Fields.RightLegOn));
        if (!chip.Bus.IsChain && first != chip && first is not null && chip.Registers.IsSet(Config3, Fields.RightLegOn))
        {
            string name = chip.Family.BiasName;
            chip.Break(RuleBook.TwoRldAmplifiers)
                ?.Say(
                    $"PD_{name} powers this chip's {name} amplifier as well as chip {first.Index + 1}'s, and the two fight if they share an electrode"
                );
        }
    }

    // Shorted inputs and the test signal are often meant. They hardly are when a signal waits at the electrodes, or when nothing chose them.
    public static void CheckElectrodesAreRead(ChipCore chip)
    {
        bool hasSignal = chip.Bus.Source is not null || chip.Analog.ManualInputs.HasSignal;
        bool isAsReset = Enumerable
            .Range(Ch1Set, chip.Options.ChannelCount)
            .All(address => chip.Registers[address] == chip.Registers.Map.All[address].Reset);
        if ((hasSignal || isAsReset || chip.Registers.PoweredChannels == 0) && !chip.Bus.Chips.Any(ReadsElectrodes))
        {
            string example = chip.Registers.Map.Describe(Ch1Set, chip.Registers[Ch1Set]);
            chip.Break(RuleBook.NoElectrodes)
                ?.Say(
                    $"samples were read, but no channel reads its electrodes: {example}{(isAsReset ? ", as after a reset" : "")}"
                );
        }
    }

    private static bool ReadsElectrodes(ChipCore chip) =>
        Enumerable
            .Range(0, chip.Options.ChannelCount)
            .Any(channel => chip.Registers.IsPowered(channel) && chip.Registers.Input(channel) == MuxInput.Electrodes);

    private static (RuleGrade Grade, string Text)? MuxProblem(ChipCore chip, int channel)
    {
        RegisterFile registers = chip.Registers;
        int gain = registers.Gain(channel);
        string bias = chip.Family.BiasName;
        string outside = chip.Family == ChipFamily.Ads1298 ? "leaves it on the outside test pins" : "leaves it off";
        return registers.Input(channel) switch
        {
            MuxInput.TestSignal when !registers.IsSet(Config2, Fields.InternalTest) => (
                RuleGrade.Advice,
                $"selects the test signal, but {registers.Map.NameOf(Config2, Fields.InternalTest)} = 0 {outside}"
            ),
            MuxInput.TestSignal when registers.Get(Config2, Fields.TestFrequency) == 3 => (
                RuleGrade.Advice,
                $"selects the test signal, but {registers.Map.NameOf(Config2, Fields.TestFrequency)} = 3 holds it at DC, so it is a flat line and no square wave"
            ),
            MuxInput.RightLeg when !registers.IsSet(Config3, Fields.RightLegMeasure) => (
                RuleGrade.Advice,
                $"selects the {bias} measurement, but {bias}_MEAS = 0 leaves its switches open"
            ),
            MuxInput.Supply
                when gain > 1
                    && gain * FrontEnd.SupplyVolts(chip.Options, channel) > chip.Analog.Reference.NominalVolts => (
                RuleGrade.Limit,
                FormattableString.Invariant($"measures the supply at gain {gain}, which clips")
            ),
            MuxInput.Electrodes when registers.UsesSrb1 && registers.UsesSrb2(channel) => (
                RuleGrade.Advice,
                "has both SRB1 and SRB2 closed, so it reads one reference pin against the other"
            ),
            MuxInput.Electrodes
                when registers.UsesSrb2(channel)
                    && chip.Options.Electrodes is ElectrodeWiring.Pairs or ElectrodeWiring.Srb1 => (
                RuleGrade.Advice,
                "has SRB2 closed, which shorts its P electrode to that of every such channel"
            ),
            _ => null,
        };
    }

    private static (RuleGrade Grade, string Text)? LeadOffProblem(RegisterFile registers, bool anyElectrodeOff)
    {
        bool senses = (registers[LoffSensP] | registers[LoffSensN]) != 0,
            compares = registers.IsSet(Config4, Fields.ComparatorsOn);
        return registers.Excitation switch
        {
            Excitation.None when senses => (
                RuleGrade.Limit,
                "LOFF_SENSP or LOFF_SENSN selects inputs, but FLEAD_OFF = 0 gives them no excitation"
            ),

            // A host may look for railed codes instead (9.3.1.7.4.1).
            Excitation.Dc when senses && !compares => (
                RuleGrade.Advice,
                "DC lead-off is selected, but PD_LOFF_COMP = 0 leaves the comparators off"
            ),

            // Clearing the SENS bits is also a fair way to turn detection off, so it counts only once it hides something.
            Excitation.Dc when !senses && compares && anyElectrodeOff => (
                RuleGrade.Advice,
                "an electrode is off and DC lead-off is on, but LOFF_SENSP and LOFF_SENSN select no input"
            ),
            _ when registers.ExcitesWithAc && senses && compares => (
                RuleGrade.Advice,
                $"the comparators are on, but {registers.Map.Describe(Loff, registers[Loff])} selects AC lead-off, which shows as a tone in the samples and not in the status bits"
            ),
            _ => null,
        };
    }
}

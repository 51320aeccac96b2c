using EmgHil.Ads1298Emulator.Registers;
using static EmgHil.Ads1298Emulator.Registers.RegisterMap;

namespace EmgHil.Ads1298Emulator.Analog;

/// <summary>What a channel's pins and amplifier are joined to, after the ADS1299's SRB switches (SBAS499A, Figure 19).</summary>
/// <param name="Positive">The P pin, which always feeds the amplifier.</param>
/// <param name="NegativePin">The N pin, which its comparator watches.</param>
/// <param name="Negative">The amplifier's other input: the N pin, or SRB1.</param>
/// <param name="Polarity">What the channel's signal is multiplied by: 1, -1, or 0 if no electrode of its own reaches the amplifier.</param>
/// <param name="IsJoined">SRB2 shorts its P electrode to those of other pairs.</param>
internal readonly record struct ChannelInputs(
    InputPin Positive,
    InputPin NegativePin,
    InputPin Negative,
    int Polarity,
    bool IsJoined
)
{
    private const double Open = double.PositiveInfinity;

    public static ChannelInputs Of(ChipCore chip, int channel, in Contact contact, ManualInputs bench)
    {
        RegisterFile registers = chip.Registers;
        ElectrodeWiring wiring = chip.Options.Electrodes;
        bool ac = registers.ExcitesWithAc;
        bool excites = ac || registers.Excitation == Excitation.Dc;
        int sensedPositive = excites ? registers[LoffSensP] : 0;
        int sensedNegative = excites ? registers[LoffSensN] : 0;
        bool srb2 = registers.UsesSrb2(channel);
        bool referenceOnSrb2 = srb2 && wiring is ElectrodeWiring.AsRegisters or ElectrodeWiring.Srb2;

        // The P pins that SRB2 joins are one node, with all of their lead-off sources.
        int node = srb2 ? JoinedBySrb2(chip) : 1 << channel;
        int first = int.TrailingZeroCount(node);
        double positiveOhms = contact.PositiveOhms[channel] + bench.PositiveOhms[channel];
        if (referenceOnSrb2)
        {
            positiveOhms = contact.PositiveOhms[first] + bench.PositiveOhms[first];
        }
        else if (wiring == ElectrodeWiring.Srb2)
        {
            positiveOhms = Open;
        }
        else if (srb2)
        {
            positiveOhms = InParallel(node, contact, bench);
        }

        double negativeOhms =
            wiring == ElectrodeWiring.Srb1 ? Open : contact.NegativeOhms[channel] + bench.NegativeOhms[channel];
        InputPin positive = InputPin.Of(chip, positiveOhms, int.PopCount(sensedPositive & node), ac);
        InputPin negative = InputPin.Of(chip, negativeOhms, sensedNegative >> channel & 1, ac);
        bool isJoined = srb2 && !referenceOnSrb2;
        if (!registers.UsesSrb1)
        {
            return new(positive, negative, negative, referenceOnSrb2 ? -1 : 1, isJoined);
        }

        // The N side's lead-off source lies ahead of the switch, so none reaches SRB1.
        bool referenceOnSrb1 = wiring is ElectrodeWiring.AsRegisters or ElectrodeWiring.Srb1;
        double srb1Ohms = referenceOnSrb1 ? contact.NegativeOhms[0] + bench.NegativeOhms[0] : Open;
        return new(positive, negative, InputPin.Of(chip, srb1Ohms, 0), referenceOnSrb2 ? 0 : 1, isJoined);
    }

    private static int JoinedBySrb2(ChipCore chip) =>
        Enumerable.Range(0, chip.Options.ChannelCount).Where(chip.Registers.UsesSrb2).Sum(channel => 1 << channel);

    private static double InParallel(int channels, in Contact contact, ManualInputs bench)
    {
        double siemens = 0;
        for (int channel = 0; channels >> channel != 0; channel++)
        {
            if ((channels >> channel & 1) != 0)
            {
                siemens += 1 / (contact.PositiveOhms[channel] + bench.PositiveOhms[channel]);
            }
        }

        return 1 / siemens;
    }
}

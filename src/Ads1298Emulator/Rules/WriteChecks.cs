using EmgHil.Ads1298Emulator.Registers;
using static EmgHil.Ads1298Emulator.Registers.RegisterMap;

namespace EmgHil.Ads1298Emulator.Rules;

/// <summary>What is wrong with one register byte, whatever the other registers hold (datasheet 9.6).</summary>
internal static class WriteChecks
{
    /// <summary>Checks one byte of a WREG that covers <paramref name="count"/> registers from <paramref name="first"/>.</summary>
    public static void Check(ChipCore chip, int address, byte value, int first, int count)
    {
        RegisterMap map = chip.Registers.Map;
        if (OtherFamilysMeaning(chip.Family, address, value) is { } meaning)
        {
            Rule rule = chip.Family == ChipFamily.Ads1298 ? RuleBook.Ads1299Value : RuleBook.Ads1298Value;
            string here =
                address < map.Count
                    ? $"it sets reserved bits, and gives {map.Describe(address, value)}"
                    : "there is no such register";
            chip.HostMistakesFamily = !chip.Options.AllowedRules.Contains(rule.Name);
            chip.Break(rule)
                ?.Say($"{map.NameOf(address)} = {value:X2}h {meaning} on an {chip.Family.Other.Name}; here {here}");
            return;
        }

        if (chip.HostMistakesFamily)
        {
            return;
        }

        if (!chip.Registers.IsWritable(address))
        {
            // A block write may run across them, as the datasheet's own Figure 73 does; and a chain's smaller parts must take the writes meant for its larger ones.
            ChipCore[] written = chip.Bus.IsChain ? chip.Bus.Chips : [chip];
            bool reachesRegister = written.Any(each =>
                Enumerable.Range(address, first + count - address).Any(each.Registers.IsWritable)
            );
            if (!reachesRegister && (address == first || !chip.Registers.Exists(address)))
            {
                string why = chip.Registers.Exists(address) ? "is read-only" : $"the {PartName(chip)} does not have";
                chip.Break(RuleBook.ReadOnlyRegister)
                    ?.Say($"WREG wrote {value:X2}h to {map.NameOf(address)}, which {why}");
            }

            return;
        }

        foreach (Field field in map.All[address].Fields)
        {
            if (field.MustBe is { } demanded && field.Of(value) != demanded)
            {
                int mended = (value & ~field.Mask) | (demanded << field.Low);
                chip.Break(RuleBook.ReservedBits, field.IsForgiven ? RuleGrade.Advice : RuleGrade.Limit)
                    ?.Say(
                        $"{map.NameOf(address)} = {value:X2}h, but {field.Position} must be written {Convert.ToString(demanded, 2).PadLeft(demanded == 0 ? 1 : field.High - field.Low + 1, '0')}, as in {mended:X2}h"
                    );
            }
            else if (field.Forbids(value))
            {
                chip.Break(RuleBook.ForbiddenValue)
                    ?.Say(
                        $"{map.NameOf(address)} = {value:X2}h sets {field.Name} to {field.Of(value)}, which is not allowed"
                    );
            }
        }

        if (address == Resp && chip.Family == ChipFamily.Ads1298)
        {
            CheckRespiration(chip, value);
        }
    }

    private static string PartName(ChipCore chip) => chip.Options.Part.Name();

    private static string? OtherFamilysMeaning(ChipFamily family, int address, byte value) =>
        family == ChipFamily.Ads1298 ? Ads1299Meaning(address, value) : Ads1298Meaning(address, value);

    private static string? Ads1298Meaning(int address, byte value) =>
        address switch
        {
            Config1 when (value & 0x18) == 0 && (value & 7) != 7 => FormattableString.Invariant(
                $"means {ChipFamily.Ads1298.RateHz(value)} SPS"
            ),
            Config2 when (value & 0x88) == 0 => "is a usual test-signal setting",
            Config3 when (value & 0xE0) == 0xC0 => "selects the 2.4 V reference",
            Loff when (value & 0x13) == 0x13 => "selects DC lead-off through resistors",
            Resp when (value & 0x20) != 0 => "is a setting of RESP",
            Wct1 or Wct2 when value != 0 => "sets up the Wilson central terminal",
            _ => null,
        };

    private static string? Ads1299Meaning(int address, byte value) =>
        address switch
        {
            Config1 when (value & 0x98) == 0x90 && (value & 7) != 7 => FormattableString.Invariant(
                $"means {16000 >> (value & 7)} SPS"
            ),
            Config2 when (value & 0xE8) == 0xC0 => "is a usual test-signal setting",
            >= Ch1Set and <= Ch8Set when (value & 0x68) == 0x68 && (value & 0x10) == 0 => "means gain 24 with SRB2",
            Pace when value == 0x20 => "closes SRB1 in MISC1",
            _ => null,
        };

    private static void CheckRespiration(ChipCore chip, byte value)
    {
        int mode = Fields.RespirationControl.Of(value);
        if (!chip.Options.HasRespiration && value >= 0x40)
        {
            // TI's evaluation software writes F0h here.
            chip.Break(RuleBook.ReservedBits, RuleGrade.Advice)
                ?.Say($"RESP = {value:X2}h, but bits 7:6 must be written 0 on the {PartName(chip)}");
        }

        if (!chip.Options.HasRespiration && mode >= 2)
        {
            chip.Break(RuleBook.ForbiddenValue)
                ?.Say($"RESP = {value:X2}h selects internal respiration, which the {PartName(chip)} does not have");
        }
        else if (mode == 3 && !chip.Options.ExternalClock)
        {
            chip.Break(RuleBook.ForbiddenValue)
                ?.Say(
                    $"RESP = {value:X2}h selects the user's respiration clocks, which cannot be used with the internal oscillator"
                );
        }
    }
}

namespace EmgHil.Ads1298Emulator.Registers;

/// <summary>A family's registers. Reset values, write masks, write checks, the decoded log and the reference page all come from here.</summary>
internal sealed class RegisterMap(Register[] registers)
{
    public const int Id = 0x00,
        Config1 = 0x01,
        Config2 = 0x02,
        Config3 = 0x03,
        Loff = 0x04,
        Ch1Set = 0x05,
        Ch8Set = 0x0C;
    public const int RldSensP = 0x0D,
        RldSensN = 0x0E,
        LoffSensP = 0x0F,
        LoffSensN = 0x10,
        LoffFlip = 0x11,
        LoffStatP = 0x12,
        LoffStatN = 0x13;
    public const int Gpio = 0x14,
        Pace = 0x15,
        Resp = 0x16,
        Config4 = 0x17,
        Wct1 = 0x18,
        Wct2 = 0x19;

    // The ADS1299 has these in place of PACE and RESP.
    public const int Misc1 = 0x15,
        Misc2 = 0x16;

    /// <summary>By address.</summary>
    public Register[] All => registers;

    public int Count => registers.Length;

    public string NameOf(int address) => address < Count ? All[address].Name : $"address {address:X2}h";

    /// <summary>What this family calls the field that lies where <paramref name="field"/> does.</summary>
    public string NameOf(int address, Field field) => All[address].Fields.First(own => own.Mask == field.Mask).Name;

    /// <summary>A value in words: <c>CONFIG1 = 84h (HR, 2000 SPS)</c>.</summary>
    public string Describe(int address, int value)
    {
        string meaning = MeaningOf(address, value);
        return $"{NameOf(address)} = {value:X2}h{(meaning.Length > 0 ? $" ({meaning})" : "")}";
    }

    /// <summary>A register's fields in words.</summary>
    public string MeaningOf(int address, int value) =>
        address < Count
            ? string.Join(
                ", ",
                All[address].Fields.Select(f => Meaning(All[address], f, value)).Where(text => text.Length > 0)
            )
            : "";

    /// <summary>One field in words; empty where there is nothing worth saying.</summary>
    public static string Meaning(Register register, Field field, int value)
    {
        int code = field.Of(value);
        return field switch
        {
            _ when register.Address == Id => ChipParts.OfId(value)?.Name() ?? "",
            _ when register.BitPerChannel => value == 0
                ? "no channel"
                : $"channel {string.Join(' ', Enumerable.Range(1, 8).Where(n => (value >> (n - 1) & 1) != 0))}",
            _ when field.Forbids(value) => $"forbidden {field.Name} {code}",
            _ when field == Fields.DataRate => $"{(Fields.HighResolution.Of(value) == 1 ? 32000 : 16000) >> code} SPS",
            { Codes.Length: > 0 } => field.Codes[code]!,
            _ => field.Kind == FieldKind.Reserved || code == 0 ? "" : $"{field.Name} {code}",
        };
    }
}

using System.Globalization;

namespace EmgHil.BoardLink.Described;

internal enum NumberKind
{
    Signed,
    Unsigned,
    Float,
    Decimal,

    /// <summary>Decimal text of a 24-bit code that was not sign-extended.</summary>
    UnsignedDecimal,
    Hex,
}

/// <summary>How one number is written: in so many bytes, or as text.</summary>
internal sealed record NumberType(NumberKind Kind, int Bytes = 0, bool IsBigEndian = false)
{
    public static readonly IReadOnlyDictionary<string, NumberType> Binary = new Dictionary<string, NumberType>([
        new("u8", new(NumberKind.Unsigned, 1)),
        new("i8", new(NumberKind.Signed, 1)),
        .. from order in (string[])["be", "le"]
        from type in (string[])["i16", "i24", "i32", "u16", "u24", "u32", "f32"]
        let kind = type[0] switch
        {
            'i' => NumberKind.Signed,
            'u' => NumberKind.Unsigned,
            _ => NumberKind.Float,
        }
        select KeyValuePair.Create(
            type + order,
            new NumberType(kind, int.Parse(type[1..], CultureInfo.InvariantCulture) / 8, order == "be")
        ),
    ]);

    public static readonly IReadOnlyDictionary<string, NumberType> Text = new Dictionary<string, NumberType>
    {
        ["decimal"] = new(NumberKind.Decimal),
        ["unsigned"] = new(NumberKind.UnsignedDecimal),
        ["hex"] = new(NumberKind.Hex),
    };

    public double Read(ReadOnlySpan<byte> bytes)
    {
        uint bits = 0;
        for (int i = 0; i < Bytes; i++)
        {
            bits = (bits << 8) | bytes[IsBigEndian ? i : Bytes - 1 - i];
        }

        int unused = 32 - (8 * Bytes);
        return Kind switch
        {
            NumberKind.Signed => (int)(bits << unused) >> unused,
            NumberKind.Float => BitConverter.UInt32BitsToSingle(bits),
            _ => (double)bits,
        };
    }

    public bool TryParse(ReadOnlySpan<byte> text, out double value)
    {
        if (Kind == NumberKind.Decimal)
        {
            return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value)
                && double.IsFinite(value);
        }

        bool hex = Kind == NumberKind.Hex;
        bool parsed = uint.TryParse(
            hex && text is [(byte)'0', (byte)'x' or (byte)'X', ..] ? text[2..] : text,
            hex ? NumberStyles.AllowHexSpecifier : NumberStyles.None,
            CultureInfo.InvariantCulture,
            out uint whole
        );
        value = whole;
        return parsed;
    }

    /// <summary>Gives a channel's value its sign, where the text has none: it is two's complement of 24 bits, or of 32 if it is longer.</summary>
    public double Signed(double value) =>
        Kind is not (NumberKind.Hex or NumberKind.UnsignedDecimal) ? value
        : value <= 0xFFFFFF ? (int)value << 8 >> 8
        : (int)(uint)value;
}

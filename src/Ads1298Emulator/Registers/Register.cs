namespace EmgHil.Ads1298Emulator.Registers;

internal enum FieldKind
{
    Setting,
    ReadOnly,
    Reserved,
}

/// <summary>Bits <paramref name="High"/> to <paramref name="Low"/> of a register.</summary>
/// <param name="Name">The datasheet's name.</param>
/// <param name="High">The top bit.</param>
/// <param name="Low">The bottom bit.</param>
/// <param name="Help">What it does, for the reference page.</param>
/// <param name="Codes">What each value means in a decoded log: empty for nothing worth saying, null for a forbidden value.</param>
internal sealed record Field(string Name, int High, int Low, string Help, params string?[] Codes)
{
    public FieldKind Kind { get; init; }

    /// <summary>What a write must give a reserved field; null if any value is accepted.</summary>
    public int? MustBe { get; init; }

    /// <summary>TI's own software and reset values differ from <see cref="MustBe"/>, so a wrong value earns only advice.</summary>
    public bool IsForgiven { get; init; }

    public int Mask { get; } = ((1 << (High - Low + 1)) - 1) << Low;

    public string Position => High == Low ? $"bit {Low}" : $"bits {High}:{Low}";

    public static Field Flag(string name, int bit, string help, string? whenSet = null, string whenClear = "") =>
        new(name, bit, bit, help, whenClear, whenSet ?? name);

    public static Field Reserved(int high, int low, int? mustBe) =>
        new("reserved", high, low, "") { Kind = FieldKind.Reserved, MustBe = mustBe };

    public static Field Status(string name, int high, int low, string help) =>
        new(name, high, low, help) { Kind = FieldKind.ReadOnly };

    public int Of(int registerValue) => (registerValue & Mask) >> Low;

    public bool Forbids(int registerValue) => Codes.Length > 0 && Codes[Of(registerValue)] is null;
}

internal sealed record Register(string Name, int Address, byte Reset, Field[] Fields)
{
    /// <summary>Bit n - 1 stands for channel n, so smaller parts lack the top bits.</summary>
    public bool BitPerChannel { get; init; }

    public int WritableBits { get; } = Fields.Where(field => field.Kind != FieldKind.ReadOnly).Sum(field => field.Mask);

    public static Register PerChannel(string name, int address, string meaning, FieldKind kind = FieldKind.Setting) =>
        new(
            name,
            address,
            Reset: 0x00,
            [new(name, 7, 0, $"Bit n - 1 is 1 for channel n if {meaning}.") { Kind = kind }]
        )
        {
            BitPerChannel = true,
        };
}

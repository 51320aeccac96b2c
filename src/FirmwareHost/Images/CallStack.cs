namespace EmgHil.FirmwareHost.Images;

/// <summary>Where an emulated processor is, and then the calls that led there. An engine fills the rest with all ones.</summary>
internal readonly record struct CallStack(
    uint Here,
    uint Caller1,
    uint Caller2,
    uint Caller3,
    uint Caller4,
    uint Caller5
)
{
    public bool IsKnown => Here != uint.MaxValue;

    public uint[] ToArray() =>
        [
            .. ((uint[])[Here, Caller1, Caller2, Caller3, Caller4, Caller5]).TakeWhile(address =>
                address != uint.MaxValue
            ),
        ];
}

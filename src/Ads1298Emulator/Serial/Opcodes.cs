namespace EmgHil.Ads1298Emulator.Serial;

/// <summary>The ten commands (datasheet Table 15).</summary>
internal static class Opcodes
{
    public const byte Wakeup = 0x02,
        Standby = 0x04,
        Reset = 0x06,
        Start = 0x08,
        Stop = 0x0A,
        Rdatac = 0x10,
        Sdatac = 0x11,
        Rdata = 0x12,
        Rreg = 0x20,
        Wreg = 0x40;

    /// <summary>RREG and WREG without their address; any other byte as it is.</summary>
    public static byte CommandOf(byte value) => (value & 0xE0) is Rreg or Wreg ? (byte)(value & 0xE0) : value;

    public static string? NameOf(byte value) =>
        CommandOf(value) switch
        {
            Wakeup => "WAKEUP",
            Standby => "STANDBY",
            Reset => "RESET",
            Start => "START",
            Stop => "STOP",
            Rdatac => "RDATAC",
            Sdatac => "SDATAC",
            Rdata => "RDATA",
            Rreg => "RREG",
            Wreg => "WREG",
            _ => null,
        };

    public static bool IsDecodedOnSeventhEdge(byte value) => value is Wakeup or Standby or Start or Stop or Rdata;
}

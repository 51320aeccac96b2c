namespace EmgHil.BoardLink.Described;

/// <summary>How a record travels.</summary>
public enum WireEncoding
{
    /// <summary>As bytes, back to back.</summary>
    Binary,

    /// <summary>As one line of hex digits, two for each byte.</summary>
    Hex,

    /// <summary>As one line of base64.</summary>
    Base64,

    /// <summary>As one line of numbers, parted by commas, semicolons, tabs or spaces.</summary>
    Text,

    /// <summary>As one COBS packet, ended by a zero.</summary>
    Cobs,

    /// <summary>As one SLIP packet (RFC 1055), ended by C0h.</summary>
    Slip,
}

/// <summary>A board's own stream format, described as in docs/protocols.md. Each character of its strings is one byte.</summary>
/// <param name="Encoding">How a record travels.</param>
/// <param name="Fields">A record's fields in order, such as "sync A0", "counter u8", "status", "channels 8 i24be", "checksum crc16-modbus".</param>
public sealed record WireFormat(WireEncoding Encoding, IReadOnlyList<string> Fields)
{
    /// <summary>What each line starts with.</summary>
    public string Prefix { get; init; } = "";

    /// <summary>What each line ends with, before its line end.</summary>
    public string Suffix { get; init; } = "";

    /// <summary>For a text record of several lines, what each of them starts with. Other lines are ignored.</summary>
    public IReadOnlyList<string> LineStarts { get; init; } = [];

    /// <summary>The channel value that stands for 0 V: one for all channels, or one for each. None if it is 0.</summary>
    public IReadOnlyList<double> OffsetCounts { get; init; } = [];

    /// <summary>The end of a banner. Nothing before it is data.</summary>
    public string After { get; init; } = "";

    /// <summary>What a channel value of 1 stands for, or null if the values are the chip's codes.</summary>
    public double? MicrovoltsPerCount { get; init; }

    /// <summary>How long the board needs before it takes commands.</summary>
    public TimeSpan BootTime { get; init; }

    /// <summary>The commands that start the stream; none if the board streams by itself.</summary>
    public IReadOnlyList<string> StartCommands { get; init; } = [];

    /// <summary>The commands that stop it.</summary>
    public IReadOnlyList<string> StopCommands { get; init; } = [];
}

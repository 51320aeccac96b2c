namespace EmgHil.BoardLink.Host;

/// <summary>What a protocol can tell its host, and so what it cannot.</summary>
/// <param name="Name">The protocol's name.</param>
public sealed record ProtocolAbilities(string Name)
{
    /// <summary>The width of the frame counter, or 0 if loss cannot be seen. A loss of 2^bits frames looks like none.</summary>
    public int CounterBits { get; init; }

    /// <summary>Whether the counter is known to count conversions, so that a frame which the board never read shows as lost.</summary>
    public bool CountsConversions { get; init; }

    /// <summary>Whether the board tells its final count, so that loss at the very end shows.</summary>
    public bool TellsFinalCount { get; init; }

    /// <summary>The width of the checksum, or 0 if damage inside a frame cannot be seen.</summary>
    public int ChecksumBits { get; init; }

    /// <summary>Whether frames carry the status word, with its lead-off bits.</summary>
    public bool HasStatus { get; init; }

    /// <summary>Whether registers can be read and written. If so, rate and scale are read back; if not, they are assumed from the settings.</summary>
    public bool HasRegisters { get; init; }

    /// <summary>Whether the host's settings reach the board. If not, they only say what the board is believed to do.</summary>
    public bool SetsUpBoard { get; init; }

    /// <summary>
    /// Whether codes arrive as the chip gave them.
    /// If not, only their microvolts can be compared, to within <see cref="BoardClient.CodeStep"/>.
    /// </summary>
    public bool CarriesExactCodes { get; init; } = true;
}

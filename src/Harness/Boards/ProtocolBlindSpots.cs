using EmgHil.BoardLink.Host;

namespace EmgHil.Harness.Boards;

/// <summary>What a protocol hides from a run.</summary>
internal static class ProtocolBlindSpots
{
    /// <param name="protocol">What the protocol can tell.</param>
    /// <param name="seesChip">Whether the chip's own frames are known, which show loss and damage without the protocol's help.</param>
    public static IEnumerable<string> Of(ProtocolAbilities protocol, bool seesChip)
    {
        if (!protocol.HasStatus)
        {
            yield return "lead-off bits (the protocol has no status word)";
        }

        if (seesChip)
        {
            yield break;
        }

        if (protocol.CounterBits == 0)
        {
            yield return "single lost frames (the protocol has no counter)";
        }

        if (protocol.ChecksumBits == 0)
        {
            yield return "damage on the link (the protocol has no checksum)";
        }

        if (!protocol.HasRegisters)
        {
            yield return "the gain that the board really set";
        }
    }
}

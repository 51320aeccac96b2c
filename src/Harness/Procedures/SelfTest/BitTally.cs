using EmgHil.Harness.Results;

namespace EmgHil.Harness.Procedures.SelfTest;

/// <summary>Finds bits that never change. Noise turns the low ones, and the test signal, by crossing zero at every gain, the rest.</summary>
internal sealed class BitTally(int channelCount)
{
    private const int CodeBits = 24;

    private readonly int[] _seenHigh = new int[channelCount],
        _seenLow = new int[channelCount];

    public void Add(int channel, int code)
    {
        _seenHigh[channel] = _seenHigh[channel] | code;
        _seenLow[channel] = _seenLow[channel] | ~code;
    }

    public void Judge(SelfTestContext test)
    {
        string? obstacle =
            !test.Client.Abilities.SetsUpBoard ? SelfTestContext.CannotSetUp
            : !test.Client.Abilities.CarriesExactCodes ? "the protocol does not carry the chip's own codes"
            : !test.LiveChannels.Any() ? "no channel shows the test signal"
            : null;
        if (obstacle is not null)
        {
            test.Skip(obstacle, Limits.StuckBits);
            return;
        }

        // A channel whose offset outweighs the test signal never changes sign, and fails for its offset.
        int[] channels = [.. test.LiveChannels.Where(channel => !SitsOnOneSide(channel))];
        string[] stuck =
        [
            .. from bit in Enumerable.Range(0, CodeBits)
            from channel in channels
            where ((_seenHigh[channel] & _seenLow[channel]) >> bit & 1) == 0
            group channel by (Bit: bit, Level: _seenHigh[channel] >> bit & 1) into same
            select $"bit {same.Key.Bit} is stuck at {same.Key.Level} on {SelfTestContext.NamesOf(same)}",
        ];
        test.Judge(
            Check.Zero(Limits.StuckBits),
            stuck.Length,
            $"{string.Join("; ", stuck)}. Check how the firmware reads and packs frames, then replace the chip"
        );

        bool SitsOnOneSide(int channel) => ((_seenHigh[channel] & _seenLow[channel]) >> (CodeBits - 2) & 3) == 0;
    }
}

using EmgHil.Ads1298Emulator;

namespace EmgHil.Harness.Boards.Audit;

internal static class BusTruth
{
    /// <summary>The true scale of each channel, through all chips, by the registers as they are now.</summary>
    public static IEnumerable<double> MicrovoltsPerCode(this Ads1298Bus bus) =>
        bus.Chips.SelectMany(chip =>
            Enumerable.Range(1, chip.ChannelCount).Select(channel => chip.VoltsPerCode(channel) * 1e6)
        );
}

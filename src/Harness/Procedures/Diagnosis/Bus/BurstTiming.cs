using EmgHil.Ads1298Emulator.Timing;

namespace EmgHil.Harness.Procedures.Diagnosis.Bus;

/// <summary>What the edges of a burst show of the host's SPI settings, as far as the sampling can show it.</summary>
internal static class BurstTiming
{
    /// <summary>Half a period of the fastest legal clock. A capture that is finer misses no legal edge.</summary>
    private const double FineEnoughPs = 25_000;

    private const long DinHoldPs = 10_000;

    /// <summary>Whether SCLK is so fast for the sampling that some of its edges are missing.</summary>
    public static bool IsUndersampled(Burst burst, double samplePs, bool othersWere)
    {
        if (samplePs <= FineEnoughPs || !burst.IsSelected)
        {
            return false;
        }

        long[] clockPs = [.. burst.Edges.Where(edge => edge.Moved(Lines.Sclk)).Select(edge => edge.TimePs)];
        long shortestPulsePs = Steps(clockPs, 1).DefaultIfEmpty(long.MaxValue).Min();
        if (
            shortestPulsePs < 1.5 * samplePs
            && clockPs.Length > 2
            && (othersWere || (burst.Clocks % 8 != 0 && burst.Edges[^1].Rose(Lines.Cs)))
        )
        {
            return true;
        }

        // No bit can be shorter than the clock's period.
        double shortestBitPs = Math.Min(
            Steps(clockPs, 2).DefaultIfEmpty(long.MaxValue).Min() - (1.5 * samplePs),
            2.5 * samplePs
        );
        int ShortBits(Lines line) =>
            Steps([.. burst.Edges.Where(edge => edge.Moved(line)).Select(edge => edge.TimePs)], 1)
                .Count(step => step < shortestBitPs);
        return ShortBits(Lines.Dout) + ShortBits(Lines.Din) >= (othersWere || clockPs.Length == 0 ? 1 : 3);
    }

    /// <summary>Whether DIN changes on the very edges on which the chip samples it, as it does in SPI mode 0.</summary>
    public static bool IsMode0(Burst burst)
    {
        long fellPs = Picoseconds.LongAgo;
        int clocks = 0;
        int onFalls = 0;
        foreach (Edge edge in burst.Edges)
        {
            if (edge.Fell(Lines.Sclk))
            {
                fellPs = edge.TimePs;
                clocks++;
            }

            // Between bytes, a host may do what it likes with DIN.
            if (edge.Moved(Lines.Din) && clocks % 8 != 0)
            {
                if (edge.IsHigh(Lines.Sclk) || edge.TimePs - fellPs > DinHoldPs)
                {
                    return false;
                }

                onFalls++;
            }
        }

        return onFalls > 0;
    }

    /// <summary>The least time that seven periods of a byte took. Its error is one sample, not seven.</summary>
    public static long? ShortestSevenPeriodsPs(Burst burst) =>
        Steps([.. burst.Edges.Where(edge => edge.Fell(Lines.Sclk)).Select(edge => edge.TimePs)], 7)
            .Min(step => (long?)step);

    private static IEnumerable<long> Steps(long[] timesPs, int apart) =>
        timesPs.Skip(apart).Zip(timesPs, (later, earlier) => later - earlier);
}

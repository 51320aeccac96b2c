namespace EmgHil.Harness.Boards.Physical;

/// <summary>By <paramref name="Seconds"/> on the PC's clock, <paramref name="Sample"/> samples had come.</summary>
internal readonly record struct Arrival(double Sample, double Seconds);

/// <summary>
/// Finds a rate from times of arrival. A frame can be delayed but never early, so the rate is the slope of the line that lies under all arrivals
/// and nearest to them: the edge of their lower convex hull that spans the middle. Late frames, however many and however late, do not move it.
/// </summary>
internal static class ArrivalLine
{
    /// <summary>The share of the stream's length within which an arrival counts as on the line.</summary>
    private const double Closeness = 0.0005;

    private const int Stretches = 8;

    /// <summary>Null unless the line is borne out by an arrival in each eighth of the stream, but for one that a stall may have taken.</summary>
    public static double? RateHz(IReadOnlyList<Arrival> arrivals)
    {
        if (arrivals.Count < 2 * Stretches)
        {
            return null;
        }

        double first = arrivals[0].Sample;
        double span = arrivals[^1].Sample - arrivals[0].Sample;
        List<Arrival> hull = LowerHull(arrivals);
        int end = hull.FindIndex(corner => corner.Sample > first + (span / 2));
        Arrival from = hull[end];
        double period = Slope(hull[end - 1], hull[end]);
        int stretchesOnLine = arrivals
            .Where(arrival =>
                arrival.Seconds - from.Seconds - ((arrival.Sample - from.Sample) * period) <= Closeness * span * period
            )
            .Select(arrival => Math.Min(Stretches - 1, (int)((arrival.Sample - first) / span * Stretches)))
            .Distinct()
            .Count();
        return period > 0 && stretchesOnLine >= Stretches - 1 ? 1 / period : null;
    }

    private static List<Arrival> LowerHull(IEnumerable<Arrival> arrivals)
    {
        List<Arrival> hull = [];
        foreach (Arrival next in arrivals)
        {
            while (hull.Count >= 2 && Slope(hull[^2], hull[^1]) >= Slope(hull[^1], next))
            {
                hull.RemoveAt(hull.Count - 1);
            }

            hull.Add(next);
        }

        return hull;
    }

    private static double Slope(Arrival from, Arrival to) => (to.Seconds - from.Seconds) / (to.Sample - from.Sample);
}

namespace EmgHil.Harness.Procedures.Latency;

/// <summary>Something that the host came to know about all samples up to one, and when.</summary>
/// <param name="LastSample">From the start of the stream.</param>
/// <param name="Seconds">On the host's clock.</param>
internal readonly record struct Arrival(long LastSample, double Seconds);

/// <summary>When each sample of an unbroken stream was due, on the host's clock.</summary>
internal readonly record struct Timetable(double OriginSeconds, double RateHz)
{
    /// <summary>The datasheet's limit for the chip's oscillator. A stream that is slower still is falling behind, and must show as late.</summary>
    public const double MostClockError = 0.02;

    public double DueSeconds(long sample) => OriginSeconds + (sample / RateHz);

    /// <summary>
    /// For a board whose clock we cannot see: the line that lies closest under all arrivals. Delays only ever raise a point,
    /// so unlike a least-squares fit it is not drawn towards a stall.
    /// </summary>
    public static Timetable Under(IReadOnlyList<Arrival> arrivals, double nominalRateHz)
    {
        List<Arrival> hull = [];
        foreach (Arrival next in arrivals)
        {
            while (hull.Count > 1 && Period(hull[^2], hull[^1]) >= Period(hull[^2], next))
            {
                hull.RemoveAt(hull.Count - 1);
            }

            hull.Add(next);
        }

        double middle = (arrivals[0].LastSample + arrivals[^1].LastSample) / 2.0;
        int edge = hull.FindIndex(corner => corner.LastSample > middle);
        double rateHz =
            edge < 1
                ? nominalRateHz
                : Math.Clamp(
                    1 / Period(hull[edge - 1], hull[edge]),
                    nominalRateHz * (1 - MostClockError),
                    nominalRateHz * (1 + MostClockError)
                );
        return new Timetable(hull.Min(corner => corner.Seconds - (corner.LastSample / rateHz)), rateHz);
    }

    private static double Period(Arrival from, Arrival to) =>
        (to.Seconds - from.Seconds) / (to.LastSample - from.LastSample);
}

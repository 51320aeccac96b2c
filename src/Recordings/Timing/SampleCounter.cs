namespace EmgHil.Recordings.Timing;

/// <summary>A column that counts samples or packets, and may wrap around. It shows where samples were lost.</summary>
/// <param name="Step">How much it rises by: 1, or 2 for a Cyton with Daisy.</param>
/// <param name="Repeats">How many rows share a value: 2 for a Ganglion, more for a camera's frame number.</param>
/// <param name="Lowest">The value to which it wraps.</param>
/// <param name="Highest">The value from which it wraps; null if it was not seen to.</param>
internal sealed record SampleCounter(double Step, int Repeats, double Lowest, double? Highest)
{
    public bool CountsByOne => Step == 1 && Repeats == 1;

    /// <summary>Null unless the values count.</summary>
    public static SampleCounter? Learn(List<double> values)
    {
        if (values.Count < 3 || !values.TrueForAll(value => double.IsInteger(value) && Math.Abs(value) < 1e15))
        {
            return null;
        }

        List<int> changes = [.. Enumerable.Range(1, values.Count - 1).Where(i => values[i] != values[i - 1])];
        List<double> steps = changes.ConvertAll(i => values[i] - values[i - 1]);
        double step = steps.Count == 0 ? 0 : RateFit.Median(steps);
        if (step <= 0 || steps.Count(size => size == step) < 0.75 * steps.Count)
        {
            return null;
        }

        int repeats =
            changes.Count < 2
                ? 1
                : (int)RateFit.Median([.. changes.Zip(changes.Skip(1), (from, to) => (double)(to - from))]);
        List<double> counted = repeats == 2 ? values.FindAll(value => value != 0) : values;
        bool wraps = changes.Exists(i =>
            values[i] < values[i - 1] - ((counted.Max() - counted.Min()) / 2) && (repeats > 1 || values[i] < 16)
        );
        return new SampleCounter(step, repeats, counted.Min(), wraps ? counted.Max() : null);
    }

    /// <summary>How many rows are missing between two values; negative if the counter stands still or goes back.</summary>
    public long MissingBetween(double before, double after)
    {
        double rise = after - before;

        // A Ganglion numbers an occasional packet 0.
        if (rise == Step || (Repeats > 1 && rise == 0) || (Repeats == 2 && (before == 0 || after == 0)))
        {
            return 0;
        }

        if (rise < 0)
        {
            double range =
                Highest is { } highest && before <= highest ? highest - Lowest + Step : LikelyRange(before, after);
            rise = range == 0 ? 0 : Math.Max(rise + range, Step);
        }

        return rise == 0 ? -1 : (long)Math.Clamp((Math.Round(rise / Step) - 1) * Repeats, 0, 1e15);
    }

    // For a wrap that the first rows did not show: a whole number of bytes or digits, or the Ganglion's hundred packets.
    private double LikelyRange(double before, double after) =>
        Repeats == 2 && before <= 200 ? 100
        : after <= 1 && (double.IsPow2(before + Step) || double.IsPow2(before) || (before + Step - after) % 50 == 0)
            ? before + Step - after
        : Array.Find([256, 65536, 16777216, 4294967296.0], range => before < range && before - after > range / 2);
}

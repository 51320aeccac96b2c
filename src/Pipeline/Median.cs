namespace EmgHil.Pipeline;

internal static class Median
{
    /// <summary>The middle value, or the mean of the middle two.</summary>
    public static double OfSorted(ReadOnlySpan<double> sorted) =>
        (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2;
}

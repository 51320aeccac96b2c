namespace EmgHil.Pipeline;

internal static class Median
{
    /// <summary>Sorts the values, and returns the middle one or the mean of the middle two.</summary>
    public static double Of(Span<double> values)
    {
        values.Sort();
        return (values[(values.Length - 1) / 2] + values[values.Length / 2]) / 2;
    }
}

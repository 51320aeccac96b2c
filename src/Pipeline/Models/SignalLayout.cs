namespace EmgHil.Pipeline.Models;

/// <summary>What recordings must have in common for their features to be comparable.</summary>
/// <param name="RateHz">Samples per second of each channel.</param>
/// <param name="Channels">The channels' names, in order.</param>
/// <param name="Unit">uV, or counts when the scale is not known.</param>
public sealed record SignalLayout(double RateHz, IReadOnlyList<string> Channels, string Unit = "uV")
{
    // A rate that was measured from a clock column is never exact.
    private const double RateTolerance = 1e-3;

    /// <summary>How this differs from what is expected, with the fix, in words for the user; null if it does not.</summary>
    /// <param name="expected">The layout to match.</param>
    /// <param name="owner">Whose that is, such as "the model".</param>
    public string? DifferenceFrom(SignalLayout expected, string owner)
    {
        List<string> differences = [];
        if (!(Math.Abs(RateHz / expected.RateHz - 1) <= RateTolerance))
        {
            differences.Add(
                FormattableString.Invariant(
                    $"its rate is {RateHz:G7} Hz, but that of {owner} is {expected.RateHz:G7} Hz: use one rate for both"
                )
            );
        }

        if (!Channels.SequenceEqual(expected.Channels, StringComparer.OrdinalIgnoreCase))
        {
            string[] missing = [.. expected.Channels.Except(Channels, StringComparer.OrdinalIgnoreCase)];
            string fix =
                missing.Length == 0
                    ? $"choose the channels {string.Join(',', expected.Channels)}, in that order"
                    : $"it lacks {string.Join(", ", missing)}";
            differences.Add(
                $"its channels are {string.Join(", ", Channels)}, but those of {owner} are {string.Join(", ", expected.Channels)}: {fix}"
            );
        }

        if (Unit != expected.Unit)
        {
            differences.Add(
                $"it is in {Unit}, but {owner} is in {expected.Unit}: give the unit of the one that is in counts"
            );
        }

        return differences.Count == 0 ? null : string.Join("; ", differences) + ".";
    }
}

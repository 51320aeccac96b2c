namespace EmgHil.Harness.Analysis.Processing;

/// <summary>Notices a threshold that cannot have been meant for a signal of this size, which most often means a wrong unit.</summary>
internal static class ThresholdAdvice
{
    // About one step of a 20-bit converter: no recording is quieter than this share of its peak.
    private const double LeastShareOfPeak = 1e-6;

    /// <summary>The warning, or null. <paramref name="peak"/> is the largest filtered sample; a flat signal has none to judge by.</summary>
    public static string? For(double threshold, double peak, string unit)
    {
        string effect =
            peak == 0 || threshold == 0 ? ""
            : threshold > peak
                ? "is above the whole filtered signal, whose peak is {0}, so ZC, SSC, WAMP and MYOP count next to nothing"
            : threshold < peak * LeastShareOfPeak
                ? "is less than a millionth of the filtered signal's peak of {0}, so it holds back no noise"
            : "";
        return effect.Length == 0
            ? null
            : $"the threshold of {threshold:G4} {unit} {string.Format(effect, $"{peak:G4} {unit}")}.";
    }
}

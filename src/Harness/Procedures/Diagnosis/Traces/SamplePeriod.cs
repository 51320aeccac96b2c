namespace EmgHil.Harness.Procedures.Diagnosis.Traces;

/// <summary>Finds how finely a capture was sampled, when its file does not say.</summary>
internal static class SamplePeriod
{
    private const int LeastEvidence = 12;

    private static readonly double[] UsualMegahertz =
    [
        0.1,
        0.2,
        0.25,
        0.5,
        1,
        2,
        2.5,
        3,
        4,
        5,
        6,
        6.25,
        8,
        10,
        12,
        12.5,
        16,
        20,
        24,
        25,
        32,
        40,
        48,
        50,
        80,
        100,
        125,
        200,
        250,
    ];

    /// <summary>The longest usual period of which every short step is a multiple; else the file's unit of time.</summary>
    public static double Estimate(IReadOnlyList<LevelChange> changes, double unitPs)
    {
        long[] stepsPs =
        [
            .. Enumerable
                .Range(2, Math.Clamp(changes.Count - 3, 0, 20_000))
                .Select(index => changes[index].TimePs - changes[index - 1].TimePs)
                .Where(step => step is > 0 and < 1_000_000_000),
        ];
        foreach (double periodPs in UsualMegahertz.Select(megahertz => 1e6 / megahertz))
        {
            // Times are rounded to the unit unless the period is a multiple of it.
            double slackPs = Math.Abs(Math.IEEERemainder(periodPs, unitPs)) < 1e-6 ? 2 : unitPs + 2;
            if (
                stepsPs.Length >= LeastEvidence
                && periodPs > 3 * slackPs
                && stepsPs.All(step => step > periodPs / 2 && Math.Abs(Math.IEEERemainder(step, periodPs)) <= slackPs)
            )
            {
                return periodPs;
            }
        }

        return unitPs;
    }
}

namespace EmgHil.SignalSynth.Movement;

/// <summary>
/// Gaits and repeated movements. Each burst is (on, peak, off) in % of the cycle and its level in % of full effort.
/// Only the timing of walking is measured, on one person (data/gait/walking). All else is from general knowledge of the gait literature.
/// </summary>
internal static class CyclicActivities
{
    /// <summary>A working limb is never quite slack.</summary>
    public const double ToneBetweenBursts = 0.002;

    public static IReadOnlyList<MotorActivity> All { get; } =
    [
        Cycle(
            "walk",
            ActivityKind.Gait,
            seconds: 1.08,
            impact: 1,
            others: 1,
            Row("gluteus-medius", (0, 7, 26, 32)),
            Row("gluteus-maximus", (94, 4, 11, 27)),
            Row("tensor-fasciae-latae", (99, 9, 16, 32)),
            Row("rectus-femoris", (91, 7, 18, 18), (59, 64, 69, 6)),
            Row("vastus-medialis", (96, 3, 19, 22)),
            Row("vastus-lateralis", (95, 8, 19, 24)),
            Row("semitendinosus", (84, 95, 1, 22), (14, 21, 28, 6)),
            Row("biceps-femoris", (84, 93, 3, 28)),
            Row("tibialis-anterior", (93, 3, 9, 32), (62, 72, 86, 16)),
            Row("fibularis-longus", (29, 41, 59, 35), (97, 2, 8, 12)),
            Row("gastrocnemius-medialis", (23, 42, 49, 45), (76, 81, 86, 8)),
            Row("gastrocnemius-lateralis", (26, 42, 54, 33)),
            Row("soleus", (33, 48, 57, 40), (10, 26, 40, 18)),
            Row("extensor-hallucis-longus", (94, 3, 9, 28), (60, 72, 88, 25))
        ),
        Cycle(
            "run",
            ActivityKind.Gait,
            seconds: 0.73,
            impact: 2.5,
            others: 6,
            Row("gluteus-medius", (90, 7, 24, 60)),
            Row("gluteus-maximus", (87, 5, 22, 55)),
            Row("tensor-fasciae-latae", (94, 9, 26, 50), (42, 52, 64, 25)),
            Row("rectus-femoris", (94, 10, 24, 42), (42, 54, 66, 24)),
            Row("vastus-medialis", (90, 9, 24, 68)),
            Row("vastus-lateralis", (90, 9, 24, 65)),
            Row("semitendinosus", (72, 87, 98, 52), (3, 15, 30, 30)),
            Row("biceps-femoris", (74, 89, 99, 52), (3, 16, 32, 36)),
            Row("tibialis-anterior", (84, 96, 8, 52), (45, 62, 80, 30)),
            Row("fibularis-longus", (98, 16, 32, 62)),
            Row("gastrocnemius-medialis", (97, 18, 32, 78)),
            Row("gastrocnemius-lateralis", (98, 18, 32, 68)),
            Row("soleus", (99, 17, 32, 75)),
            Row("extensor-hallucis-longus", (84, 96, 8, 38), (45, 60, 80, 32))
        ),
        Cycle(
            "stairs-up",
            ActivityKind.Gait,
            seconds: 1.35,
            impact: 0.7,
            others: 2,
            Row("gluteus-medius", (0, 13, 40, 42)),
            Row("gluteus-maximus", (0, 13, 32, 38)),
            Row("tensor-fasciae-latae", (0, 14, 38, 30), (60, 70, 82, 15)),
            Row("rectus-femoris", (0, 13, 30, 28), (68, 78, 88, 8)),
            Row("vastus-medialis", (98, 12, 32, 50)),
            Row("vastus-lateralis", (98, 12, 32, 50)),
            Row("semitendinosus", (2, 18, 42, 16), (60, 70, 82, 25)),
            Row("biceps-femoris", (2, 20, 46, 22), (58, 68, 80, 22)),
            Row("tibialis-anterior", (62, 76, 96, 34), (97, 5, 15, 14)),
            Row("fibularis-longus", (36, 52, 62, 42), (4, 16, 34, 18)),
            Row("gastrocnemius-medialis", (32, 52, 61, 55)),
            Row("gastrocnemius-lateralis", (34, 52, 61, 46)),
            Row("soleus", (36, 52, 61, 48), (4, 16, 36, 26)),
            Row("extensor-hallucis-longus", (62, 76, 98, 30))
        ),
        Cycle(
            "stairs-down",
            ActivityKind.Gait,
            seconds: 1.2,
            impact: 1.6,
            others: 2,
            Row("gluteus-medius", (93, 8, 30, 32)),
            Row("gluteus-maximus", (94, 6, 18, 16)),
            Row("tensor-fasciae-latae", (96, 9, 28, 26)),
            Row("rectus-femoris", (94, 7, 18, 18), (34, 52, 64, 22)),
            Row("vastus-medialis", (92, 7, 20, 28), (30, 50, 62, 32)),
            Row("vastus-lateralis", (92, 7, 20, 28), (30, 50, 62, 32)),
            Row("semitendinosus", (60, 72, 84, 16), (86, 96, 10, 12)),
            Row("biceps-femoris", (60, 72, 84, 13), (86, 97, 12, 15)),
            Row("tibialis-anterior", (54, 66, 80, 20), (0, 10, 24, 14)),
            Row("fibularis-longus", (86, 3, 18, 34), (26, 42, 56, 18)),
            Row("gastrocnemius-medialis", (84, 2, 14, 36), (26, 40, 52, 10)),
            Row("gastrocnemius-lateralis", (85, 2, 14, 30), (26, 40, 52, 9)),
            Row("soleus", (90, 6, 20, 32), (24, 42, 56, 26)),
            Row("extensor-hallucis-longus", (54, 68, 84, 20))
        ),
        // About 10 degrees. Uphill, the extensors of hip, knee and ankle work harder and for longer.
        Cycle(
            "slope-up",
            ActivityKind.Gait,
            seconds: 1.14,
            impact: 0.7,
            others: 2,
            Row("gluteus-medius", (0, 10, 34, 38)),
            Row("gluteus-maximus", (95, 9, 28, 42)),
            Row("tensor-fasciae-latae", (99, 11, 26, 30)),
            Row("rectus-femoris", (94, 10, 24, 24), (58, 65, 72, 6)),
            Row("vastus-medialis", (96, 9, 26, 38)),
            Row("vastus-lateralis", (95, 10, 27, 40)),
            Row("semitendinosus", (86, 97, 8, 24), (4, 18, 38, 24)),
            Row("biceps-femoris", (86, 96, 8, 26), (4, 18, 40, 30)),
            Row("tibialis-anterior", (93, 3, 10, 26), (62, 74, 92, 24)),
            Row("fibularis-longus", (28, 46, 60, 48), (97, 3, 10, 12)),
            Row("gastrocnemius-medialis", (28, 47, 56, 66)),
            Row("gastrocnemius-lateralis", (30, 47, 57, 54)),
            Row("soleus", (33, 50, 59, 58), (8, 24, 40, 22)),
            Row("extensor-hallucis-longus", (94, 3, 9, 24), (60, 74, 92, 32))
        ),
        // Downhill, the knee's extensors brake through most of stance, and the calf pushes off less.
        Cycle(
            "slope-down",
            ActivityKind.Gait,
            seconds: 1.02,
            impact: 1.5,
            others: 2,
            Row("gluteus-medius", (97, 8, 28, 32)),
            Row("gluteus-maximus", (94, 5, 14, 22)),
            Row("tensor-fasciae-latae", (98, 9, 22, 30)),
            Row("rectus-femoris", (93, 9, 22, 30), (30, 50, 64, 18)),
            Row("vastus-medialis", (94, 8, 24, 40), (24, 42, 58, 18)),
            Row("vastus-lateralis", (94, 9, 24, 42), (24, 42, 58, 18)),
            Row("semitendinosus", (84, 95, 4, 18)),
            Row("biceps-femoris", (84, 94, 6, 20)),
            Row("tibialis-anterior", (93, 3, 12, 34), (60, 70, 84, 16)),
            Row("fibularis-longus", (20, 38, 54, 22), (97, 5, 14, 18)),
            Row("gastrocnemius-medialis", (14, 36, 48, 22)),
            Row("gastrocnemius-lateralis", (18, 38, 50, 17)),
            Row("soleus", (30, 44, 54, 22), (4, 16, 34, 24)),
            Row("extensor-hallucis-longus", (94, 3, 11, 28), (60, 71, 86, 23))
        ),
        Cycle(
            "stand-up",
            ActivityKind.Repeated,
            seconds: 2.5,
            impact: 0,
            others: 2,
            Row("gluteus-medius", (30, 48, 72, 18)),
            Row("gluteus-maximus", (30, 48, 72, 30)),
            Row("tensor-fasciae-latae", (14, 28, 48, 15)),
            Row("rectus-femoris", (20, 36, 58, 28)),
            Row("vastus-medialis", (24, 38, 66, 50)),
            Row("vastus-lateralis", (24, 38, 66, 48)),
            Row("semitendinosus", (28, 50, 76, 16)),
            Row("biceps-femoris", (28, 50, 76, 19)),
            Row("tibialis-anterior", (12, 28, 44, 40)),
            Row("fibularis-longus", (24, 44, 76, 14)),
            Row("gastrocnemius-medialis", (46, 66, 84, 12)),
            Row("gastrocnemius-lateralis", (44, 64, 84, 11)),
            Row("soleus", (38, 60, 84, 20)),
            Row("extensor-hallucis-longus", (12, 28, 44, 24))
        ),
        Cycle(
            "sit-down",
            ActivityKind.Repeated,
            seconds: 2.5,
            impact: 0,
            others: 2,
            Row("gluteus-medius", (22, 46, 70, 11)),
            Row("gluteus-maximus", (26, 52, 72, 16)),
            Row("tensor-fasciae-latae", (44, 66, 82, 11)),
            Row("rectus-femoris", (28, 58, 74, 22)),
            Row("vastus-medialis", (22, 56, 72, 36)),
            Row("vastus-lateralis", (22, 56, 72, 35)),
            Row("semitendinosus", (18, 42, 68, 10)),
            Row("biceps-femoris", (18, 42, 68, 12)),
            Row("tibialis-anterior", (26, 60, 80, 32)),
            Row("fibularis-longus", (20, 48, 72, 10)),
            Row("gastrocnemius-medialis", (10, 20, 38, 7)),
            Row("gastrocnemius-lateralis", (10, 20, 38, 7)),
            Row("soleus", (12, 32, 62, 13)),
            Row("extensor-hallucis-longus", (26, 60, 80, 19))
        ),
    ];

    private static MotorActivity Cycle(
        string name,
        ActivityKind kind,
        double seconds,
        double impact,
        double others,
        params (string, MusclePattern)[] rows
    ) =>
        new(name, kind, rows.ToDictionary())
        {
            CycleSeconds = seconds,
            Impact = impact,
            OtherMuscles = others / 100,
        };

    private static (string, MusclePattern) Row(
        string muscle,
        params (double On, double Peak, double Off, double Level)[] bursts
    ) =>
        (
            muscle,
            new MusclePattern(
                ToneBetweenBursts,
                [.. bursts.Select(b => new Burst(b.On / 100, b.Peak / 100, b.Off / 100, b.Level / 100))]
            )
        );
}

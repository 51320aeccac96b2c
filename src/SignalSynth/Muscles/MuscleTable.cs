namespace EmgHil.SignalSynth.Muscles;

/// <summary>The built-in muscles. The figures are round values from general anatomy and physiology, not measurements.</summary>
internal static class MuscleTable
{
    private static readonly Muscle[] Distinct =
    [
        // Name, uV RMS at full effort, depth in mm, conduction velocity in m/s, fibre length in mm, neighbours.
        Row("gluteus-medius", 280, 8, 4.2, 70, "gluteus-maximus", "tensor-fasciae-latae"),
        Row("gluteus-maximus", 260, 11, 4.0, 150, "gluteus-medius"),
        Row("tensor-fasciae-latae", 320, 4, 4.6, 90, "gluteus-medius", "rectus-femoris"),
        Row("rectus-femoris", 320, 8, 4.2, 80, "vastus-lateralis", "vastus-medialis"),
        Row("vastus-medialis", 300, 7, 4.2, 100, "rectus-femoris"),
        Row("vastus-lateralis", 320, 6, 4.3, 100, "rectus-femoris", "biceps-femoris"),
        Row("semitendinosus", 300, 7, 4.2, 180, "biceps-femoris"),
        Row("biceps-femoris", 320, 7, 4.2, 100, "semitendinosus", "vastus-lateralis"),
        Row("tibialis-anterior", 340, 3, 4.4, 70, "fibularis-longus", "extensor-hallucis-longus"),
        Row("fibularis-longus", 280, 4, 4.2, 55, "tibialis-anterior", "soleus"),
        Row("gastrocnemius-medialis", 260, 5, 4.4, 55, "gastrocnemius-lateralis", "soleus"),
        Row("gastrocnemius-lateralis", 240, 5, 4.4, 60, "gastrocnemius-medialis", "soleus"),
        Row("soleus", 240, 4, 4.0, 45, "gastrocnemius-medialis", "gastrocnemius-lateralis", "fibularis-longus"),
        Row("extensor-hallucis-longus", 250, 5, 4.2, 75, "tibialis-anterior"),
        Row("biceps-brachii", 800, 4, 4.2, 140, "triceps-brachii"),
        Row("triceps-brachii", 500, 6, 4.3, 100, "biceps-brachii"),
        Row("pronator-teres", 400, 4, 4.2, 55, "flexor-carpi-radialis"),
        Row("supinator", 200, 9, 4.0, 50, "extensor-carpi-radialis", "extensor-digitorum"),
        Row("flexor-carpi-radialis", 400, 3, 4.2, 60, "pronator-teres", "flexor-digitorum-superficialis"),
        Row("flexor-carpi-ulnaris", 400, 3, 4.2, 50, "flexor-digitorum-superficialis", "extensor-carpi-ulnaris"),
        Row("flexor-digitorum-superficialis", 350, 6, 4.2, 70, "flexor-carpi-radialis", "flexor-carpi-ulnaris"),
        Row("extensor-carpi-radialis", 420, 3, 4.2, 75, "extensor-digitorum", "supinator"),
        Row("extensor-carpi-ulnaris", 400, 3, 4.2, 50, "extensor-digitorum", "flexor-carpi-ulnaris"),
        Row("extensor-digitorum", 400, 3, 4.2, 65, "extensor-carpi-radialis", "extensor-carpi-ulnaris"),
    ];

    public static IReadOnlyList<Muscle> All { get; } =
    [
        .. Distinct,
        OtherName("peroneus-longus", "fibularis-longus"),
        OtherName("extensor-carpi-radialis-longus", "extensor-carpi-radialis"),
        OtherName("biceps", "biceps-brachii"),
        OtherName("triceps", "triceps-brachii"),
    ];

    private static Muscle Row(
        string name,
        double microvolts,
        double depthMm,
        double velocity,
        double fibreMm,
        params string[] neighbours
    ) =>
        new(name)
        {
            FullEffortMicrovolts = microvolts,
            DepthMm = depthMm,
            VelocityMetresPerSecond = velocity,
            FibreLengthMm = fibreMm,
            Neighbours = neighbours,
        };

    private static Muscle OtherName(string name, string usual) =>
        Distinct.First(muscle => muscle.Name == usual) with
        {
            Name = name,
            ActsLike = usual,
        };
}

namespace EmgHil.SignalSynth.Movement;

/// <summary>Postures and held movements, in % of full effort. None is measured: they follow each muscle's textbook action.</summary>
internal static class HeldActivities
{
    private const string Ecr = "extensor-carpi-radialis",
        Ecu = "extensor-carpi-ulnaris",
        Ed = "extensor-digitorum";
    private const string Fcr = "flexor-carpi-radialis",
        Fcu = "flexor-carpi-ulnaris",
        Fds = "flexor-digitorum-superficialis";
    private const string Biceps = "biceps-brachii",
        Triceps = "triceps-brachii",
        Pronator = "pronator-teres",
        Supinator = "supinator";
    private const string Ta = "tibialis-anterior",
        Ehl = "extensor-hallucis-longus",
        Fibularis = "fibularis-longus";
    private const string Gm = "gastrocnemius-medialis",
        Gl = "gastrocnemius-lateralis",
        Soleus = "soleus";

    public static IReadOnlyList<MotorActivity> All { get; } =
    [
        Guided("rest", 0),
        Guided("hold", 0.3),
        Guided("ramp", 0.3),
        Held("plantar-flexion", (Gm, 35), (Gl, 30), (Soleus, 35), (Fibularis, 25), (Ta, 4), (Ehl, 3)),
        Held("dorsiflexion", (Ta, 45), (Ehl, 35), (Fibularis, 7), (Gm, 3), (Gl, 3), (Soleus, 4)),
        Held("eversion", (Fibularis, 40), (Ehl, 10), (Ta, 7), (Gm, 12), (Gl, 14), (Soleus, 10)),
        Held("inversion", (Ta, 30), (Ehl, 14), (Fibularis, 5), (Gm, 8), (Gl, 4), (Soleus, 12)),
        Held(
            "knee-flexion",
            ("biceps-femoris", 35),
            ("semitendinosus", 35),
            (Gm, 15),
            (Gl, 15),
            ("rectus-femoris", 3),
            ("vastus-medialis", 3),
            ("vastus-lateralis", 3)
        ),
        Held(
            "knee-extension",
            ("rectus-femoris", 30),
            ("vastus-medialis", 30),
            ("vastus-lateralis", 30),
            ("tensor-fasciae-latae", 12),
            ("biceps-femoris", 4),
            ("semitendinosus", 3)
        ),
        Held(
            "elbow-flexion",
            (Biceps, 35),
            (Triceps, 4),
            (Pronator, 12),
            (Supinator, 8),
            (Ecr, 12),
            (Fcr, 8),
            (Fds, 4)
        ),
        Held(
            "elbow-extension",
            (Triceps, 35),
            (Biceps, 3),
            (Ecu, 8),
            (Fcu, 6),
            (Ecr, 4),
            (Fcr, 3),
            (Supinator, 4),
            (Pronator, 3)
        ),
        Held(
            "wrist-flexion",
            (Fcr, 35),
            (Fcu, 35),
            (Fds, 18),
            (Pronator, 12),
            (Ecu, 7),
            (Ecr, 3),
            (Ed, 4),
            (Biceps, 3),
            (Supinator, 2)
        ),
        Held(
            "wrist-extension",
            (Ecr, 38),
            (Ecu, 30),
            (Ed, 28),
            (Supinator, 10),
            (Fcr, 3),
            (Fcu, 4),
            (Fds, 3),
            (Biceps, 2),
            (Pronator, 3)
        ),
        Held(
            "supination",
            (Supinator, 40),
            (Biceps, 18),
            (Ecr, 10),
            (Ecu, 8),
            (Ed, 8),
            (Triceps, 4),
            (Pronator, 3),
            (Fcr, 3)
        ),
        Held(
            "pronation",
            (Pronator, 38),
            (Fcr, 15),
            (Ecu, 12),
            (Ecr, 7),
            (Ed, 5),
            (Supinator, 4),
            (Triceps, 3),
            (Biceps, 2)
        ),
        Held("hand-open", (Ed, 35), (Ecu, 20), (Ecr, 12), (Fcu, 10), (Fcr, 7), (Fds, 4), (Supinator, 4), (Biceps, 2)),
        Held("hand-closed", (Fds, 25), (Ecr, 16), (Ecu, 16), (Ed, 14), (Fcu, 14), (Fcr, 8), (Pronator, 5), (Biceps, 2)),
        Grip("soft-grip", 12),
        Grip("medium-grip", 35),
        Grip("hard-grip", 70),
    ];

    private static MotorActivity Guided(string name, double level) =>
        new(name, ActivityKind.Guided, new Dictionary<string, MusclePattern>()) { OtherMuscles = level };

    private static MotorActivity Held(string name, params (string Muscle, double Percent)[] levels) =>
        new(
            name,
            ActivityKind.Held,
            levels.ToDictionary(level => level.Muscle, level => new MusclePattern(level.Percent / 100, []))
        );

    // The wrist's extensors brace it against the pull of the finger flexors.
    private static MotorActivity Grip(string name, double percent) =>
        Held(
            name,
            (Fds, percent),
            (Ecr, 0.8 * percent),
            (Ecu, 0.65 * percent),
            (Fcu, 0.6 * percent),
            (Fcr, 0.55 * percent),
            (Ed, 0.45 * percent),
            (Pronator, 0.25 * percent),
            (Supinator, 0.2 * percent),
            (Biceps, 0.15 * percent),
            (Triceps, 0.1 * percent)
        );
}

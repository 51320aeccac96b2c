using EmgHil.Pipeline.Training;

namespace EmgHil.Pipeline.Evaluation;

/// <summary>The rows to train on and to test on, each rising, and any that are set aside for tuning.</summary>
internal sealed record Fold(int[] Train, int[] Test, int[]? Validation = null);

/// <summary>Ways to divide rows into those that train and those that test.</summary>
public enum FoldScheme
{
    /// <summary>Holds out whole trials.</summary>
    Trials,

    /// <summary>Holds out whole sessions.</summary>
    Sessions,

    /// <summary>Holds out whole subjects.</summary>
    Subjects,

    /// <summary>Trains on the first 80 % of each recording's windows and tests on the rest, which shows the effect of fatigue.</summary>
    EarlyLate,

    /// <summary>Stratified k-fold over shuffled windows.</summary>
    Shuffled,

    /// <summary>Shuffled 2-fold, 3-fold and so on to 10-fold, each counting equally.</summary>
    ShuffledTwoToTen,

    /// <summary>Half of the shuffled windows train, and half test.</summary>
    Shuffled5050,

    /// <summary>Of the shuffled windows, 50 % train, 30 % judge the tuning, and 20 % test.</summary>
    Shuffled503020,
}

/// <summary>How a classifier is tested.</summary>
/// <param name="Scheme">What is held out.</param>
public sealed record Protocol(FoldScheme Scheme = FoldScheme.Trials)
{
    internal const int UsualShuffledFolds = 10;
    private const double EarlyShare = 0.8;

    /// <summary>The most folds; null for one for each trial, session or subject, or 10 of shuffled windows.</summary>
    public int? Folds { get; init; }

    /// <summary>How often a shuffled scheme is repeated, with a new shuffle.</summary>
    public int Repeats { get; init; } = 1;

    /// <summary>How many successive decisions take a majority vote.</summary>
    public int Vote { get; init; } = 1;

    /// <summary>Decides the shuffles.</summary>
    public long Seed { get; init; }

    /// <summary>Whether windows of one trial both train and test, which inflates accuracy.</summary>
    public bool ShufflesWindows => Scheme >= FoldScheme.Shuffled;

    /// <exception cref="ArgumentException">The settings do not go together.</exception>
    internal Protocol Validated()
    {
        Require.That(Folds is null or (> 1 and <= 1000), "the number of folds must be from 2 to 1000.");
        Require.That(Repeats is > 0 and <= 1000, "the number of repeats must be from 1 to 1000.");
        Require.That(
            Repeats == 1 || ShufflesWindows,
            "only shuffled folds can be repeated; the others would come out the same."
        );
        Require.That(
            Vote == 1 || !ShufflesWindows,
            "a vote needs successive windows, so it cannot be used with shuffled folds."
        );
        Require.That(
            Folds is null || Scheme is not (FoldScheme.EarlyLate or > FoldScheme.Shuffled),
            "this scheme has a fixed number of folds."
        );
        return this;
    }

    /// <summary>The folds of each round. A round's accuracy is the mean over its folds.</summary>
    internal Fold[][] Split(LabelledRows rows)
    {
        Validated();
        Fold[][] rounds =
        [
            .. Enumerable.Range(0, Repeats).SelectMany(repeat => RoundsOf(rows, new SeededRandom(Seed, repeat))),
        ];
        Require.That(
            rounds.All(folds => folds.All(IsUsable)),
            "there are too few windows to fill every fold. Use fewer folds, or longer recordings."
        );
        return rounds;
    }

    /// <summary>Whole trials where every class is left something to train on; otherwise early against late windows.</summary>
    internal static Fold[] ForTuning(LabelledRows rows, int count)
    {
        int[] foldOf = new int[rows.Count];
        foreach (int[] members in rows.IndicesByClass())
        {
            int[] groups = Deal(members.Select(row => TrialOf(rows.Origins[row])), count);
            for (int i = 0; i < members.Length; i++)
            {
                foldOf[members[i]] = groups[i];
            }
        }

        int classes = rows.Labels.Distinct().Count();
        Fold[] folds = Array.FindAll(FoldsOf(rows, foldOf), fold =>
            fold.Train.DistinctBy(row => rows.Labels[row]).Count() == classes
        );
        return folds.Length > 0 ? folds : new Protocol(FoldScheme.EarlyLate).Split(rows)[0];
    }

    private static bool IsUsable(Fold fold) =>
        fold.Train.Length > 0 && fold.Test.Length > 0 && fold.Validation is not [];

    private static (int, int, int) TrialOf(RowOrigin origin) => (origin.Subject, origin.Session, origin.Trial);

    private Fold[][] RoundsOf(LabelledRows rows, SeededRandom random) =>
        Scheme switch
        {
            FoldScheme.Trials => [HoldOut(rows, "trial", TrialOf)],
            FoldScheme.Sessions => [HoldOut(rows, "session", origin => (origin.Subject, origin.Session, 0))],
            FoldScheme.Subjects => [HoldOut(rows, "subject", origin => (origin.Subject, 0, 0))],
            FoldScheme.EarlyLate =>
            [
                [
                    Cut(
                        rows.IndicesOf(_ => true)
                            .GroupBy(row => rows.Origins[row].Recording)
                            .Select(group => group.ToArray()),
                        EarlyShare,
                        EarlyShare
                    ),
                ],
            ],
            FoldScheme.Shuffled => [Stratified(rows, Folds ?? UsualShuffledFolds, random)],
            FoldScheme.ShuffledTwoToTen => [.. Enumerable.Range(2, 9).Select(count => Stratified(rows, count, random))],
            FoldScheme.Shuffled5050 =>
            [
                [Cut(ShuffledClasses(rows, random), 0.5, 0.5)],
            ],
            FoldScheme.Shuffled503020 =>
            [
                [Cut(ShuffledClasses(rows, random), 0.5, 0.8)],
            ],
            _ => throw new ArgumentException("unknown fold scheme."),
        };

    private Fold[] HoldOut(LabelledRows rows, string what, Func<RowOrigin, (int, int, int)> groupOf)
    {
        Fold[] folds = FoldsOf(rows, Deal(rows.Origins.Select(groupOf), Folds ?? int.MaxValue));
        Require.That(
            folds.Length > 1,
            $"there is only one {what}, so none can be held out. Add another {what}, or choose other folds."
        );
        return folds;
    }

    // Groups go to the folds in turn, in the order in which they first appear.
    private static int[] Deal(IEnumerable<(int, int, int)> groups, int foldCount)
    {
        Dictionary<(int, int, int), int> numbers = [];
        return
        [
            .. groups.Select(group =>
                (numbers.TryGetValue(group, out int known) ? known : numbers[group] = numbers.Count) % foldCount
            ),
        ];
    }

    private static Fold[] Stratified(LabelledRows rows, int foldCount, SeededRandom random)
    {
        int[] foldOf = new int[rows.Count];
        foreach ((int place, int row) in ShuffledClasses(rows, random).SelectMany(members => members).Index())
        {
            foldOf[row] = place % foldCount;
        }

        return FoldsOf(rows, foldOf);
    }

    private static Fold[] FoldsOf(LabelledRows rows, int[] foldOf) =>
        [
            .. Enumerable
                .Range(0, foldOf.Max() + 1)
                .Select(fold => new Fold(
                    rows.IndicesOf(row => foldOf[row] != fold),
                    rows.IndicesOf(row => foldOf[row] == fold)
                )),
        ];

    private static int[][] ShuffledClasses(LabelledRows rows, SeededRandom random)
    {
        int[][] classes = rows.IndicesByClass();
        Array.ForEach(classes, members => random.Shuffle<int>(members));
        return classes;
    }

    private static Fold Cut(IEnumerable<int[]> groups, double trainEnd, double testStart)
    {
        int[] Part(double from, double to) =>
            [
                .. groups
                    .SelectMany(rows => rows[(int)Math.Round(from * rows.Length)..(int)Math.Round(to * rows.Length)])
                    .Order(),
            ];
        return new(Part(0, trainEnd), Part(testStart, 1), testStart > trainEnd ? Part(trainEnd, testStart) : null);
    }
}

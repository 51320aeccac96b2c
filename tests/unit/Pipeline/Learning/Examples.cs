using EmgHil.Pipeline.Training;

namespace EmgHil.UnitTests.Pipeline.Learning;

/// <summary>Rows for the classifiers' tests.</summary>
internal static class Examples
{
    private static readonly string[][] Table =
    [
        .. File.ReadLines(Repository.PathOf("golden/oracle/classifiers.csv")).Select(line => line.Split(',')),
    ];

    /// <summary>The oracle's rows of one split, or of both.</summary>
    public static LabelledRows Oracle(string split = "") =>
        new(
            Lines(split).Select(cells => new ReadOnlyMemory<double>(Array.ConvertAll(cells[1..5], double.Parse))),
            OracleColumn("label", split)
        );

    public static int[] OracleColumn(string name, string split = "") =>
        [.. Lines(split).Select(cells => int.Parse(cells[Array.IndexOf(Table[0], name)]))];

    public static int[] Decisions(this TrainedClassifier classifier, LabelledRows rows) =>
        [.. Enumerable.Range(0, rows.Count).Select(row => classifier.Predict(rows[row]))];

    public static double Agreement(int[] first, int[] second) =>
        first.Zip(second, (a, b) => a == b ? 1.0 : 0).Average();

    /// <summary>One recording for each trial and class, whose rows are made from its class and a generator.</summary>
    public static LabelledRows Trials(
        int trials,
        int classes,
        int rowsEach,
        Func<int, SeededRandom, Func<double[]>> recording
    )
    {
        var random = new SeededRandom(1);
        var rows = (
            from trial in Enumerable.Range(0, trials)
            from label in Enumerable.Range(0, classes)
            let next = recording(label, random)
            from _ in Enumerable.Range(0, rowsEach)
            select (
                Row: new ReadOnlyMemory<double>(next()),
                label,
                Origin: new RowOrigin(trial * classes + label, trial, trial / 2, trial / 4)
            )
        ).ToArray();
        return new(rows.Select(x => x.Row), rows.Select(x => x.label), rows.Select(x => x.Origin));
    }

    private static IEnumerable<string[]> Lines(string split) =>
        Table.Skip(1).Where(cells => cells[0].StartsWith(split, StringComparison.Ordinal));
}

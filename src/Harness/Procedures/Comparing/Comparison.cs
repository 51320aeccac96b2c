using EmgHil.Harness.Results;

namespace EmgHil.Harness.Procedures.Comparing;

internal enum Agreement
{
    Same,
    Different,
    NotCompared,
}

/// <summary>One measurement or check, in both results.</summary>
internal sealed record ComparedValue(
    string Name,
    double? A,
    double? B,
    double? Allowance,
    Agreement Agreement,
    string Remark = ""
);

/// <summary>One scenario, in both results.</summary>
/// <param name="A">Null if the first result lacks it.</param>
/// <param name="B">Null if the second does.</param>
/// <param name="Values">Empty if there is a <paramref name="Problem"/>.</param>
/// <param name="Problem">Why it cannot be compared, which is a difference.</param>
internal sealed record Comparison(
    ScenarioResult? A,
    ScenarioResult? B,
    IReadOnlyList<ComparedValue> Values,
    string? Problem = null
)
{
    public string Title =>
        A is not null && B is not null && A.Title() != B.Title() ? $"{A.Title()} / {B.Title()}" : (A ?? B)!.Title();

    public int Differences => Count(Agreement.Different) + (Problem is null ? 0 : 1);

    public static IEnumerable<string> NamesIn(ScenarioResult scenario) =>
        scenario.Measurements.Keys.Concat(scenario.Checks.Select(check => check.Name));

    /// <summary>Scenarios are paired by name, and those of one name in order. Two results of one scenario each are always a pair.</summary>
    public static List<Comparison> Of(SuiteResult a, SuiteResult b, Tolerances tolerances)
    {
        if ((a.Scenarios, b.Scenarios) is ([var onlyA], [var onlyB]))
        {
            return [Of(onlyA, onlyB, tolerances)];
        }

        ILookup<string, ScenarioResult> inA = a.Scenarios.ToLookup(scenario => scenario.Title()),
            inB = b.Scenarios.ToLookup(scenario => scenario.Title());
        return
        [
            .. from title in inA.Concat(inB).Select(same => same.Key).Distinct()
            from index in Enumerable.Range(0, Math.Max(inA[title].Count(), inB[title].Count()))
            select Of(inA[title].ElementAtOrDefault(index), inB[title].ElementAtOrDefault(index), tolerances),
        ];
    }

    public int Count(Agreement agreement) => Values.Count(value => value.Agreement == agreement);

    private static Comparison Of(ScenarioResult? a, ScenarioResult? b, Tolerances tolerances)
    {
        if (a is null || b is null)
        {
            return new Comparison(a, b, [], $"it is only in {(a is null ? "B" : "A")}");
        }

        if ((a.Error ?? b.Error) is { } error)
        {
            return new Comparison(a, b, [], $"it did not run in {(a.Error is null ? "B" : "A")}: {error.Message}");
        }

        Side sideA = new(a);
        Side sideB = new(b);
        ComparedValue[] values =
        [
            .. NamesIn(a)
                .Union(NamesIn(b))
                .Order(StringComparer.Ordinal)
                .Select(name => Compare(name, sideA, sideB, tolerances)),
        ];
        return new Comparison(
            a,
            b,
            values,
            values.All(value => value.Agreement == Agreement.NotCompared)
                ? "the two have no measurement in common"
                : null
        );
    }

    private static ComparedValue Compare(string name, Side sideA, Side sideB, Tolerances tolerances)
    {
        double? a = sideA.ValueOf(name);
        double? b = sideB.ValueOf(name);
        Verdict? checkA = sideA.CheckOn(name);
        Verdict? checkB = sideB.CheckOn(name);
        double? allowance =
            a is null || b is null
                ? null
                : tolerances.Allowance(name, Math.Max(Math.Abs(a.Value), Math.Abs(b.Value)), checkA ?? checkB);
        bool failsInA = checkA?.Status == CheckStatus.Failed;
        bool failsInB = checkB?.Status == CheckStatus.Failed;

        // Another kind of board cannot take every measurement; the same kind must not lose one.
        (Agreement agreement, string remark) =
            tolerances.Ignores(name) ? (Agreement.NotCompared, "ignored")
            : failsInA != failsInB ? (Agreement.Different, $"fails only in {(failsInA ? "A" : "B")}")
            : a is null && b is null ? (Agreement.NotCompared, failsInA ? "fails in both" : "measured in neither")
            : allowance is null
                ? (
                    sideA.Kind == sideB.Kind ? Agreement.Different : Agreement.NotCompared,
                    $"measured only in {(a is null ? "B" : "A")}"
                )
            : (
                Math.Abs(a!.Value - b!.Value) <= allowance ? Agreement.Same : Agreement.Different,
                failsInA ? "fails in both" : ""
            );
        return new ComparedValue(name, a, b, allowance, agreement, remark);
    }

    private sealed class Side(ScenarioResult scenario)
    {
        private readonly ILookup<string, Verdict> _checks = scenario.Checks.ToLookup(check => check.Name);

        /// <summary>The board, whichever port it was on.</summary>
        public string? Kind { get; } = scenario.BoardKind;

        public double? ValueOf(string name) => scenario.Measurements.TryGetValue(name, out double value) ? value : null;

        public Verdict? CheckOn(string name) =>
            _checks[name].OrderBy(check => check.Status != CheckStatus.Failed).FirstOrDefault();
    }
}

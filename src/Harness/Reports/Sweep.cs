using EmgHil.Harness.Results;

namespace EmgHil.Harness.Reports;

/// <summary>The runs of one scenario under several settings or seeds.</summary>
internal sealed record Sweep(string Name, IReadOnlyList<SweepRow> Rows)
{
    public int Runs => Rows.Sum(row => row.Runs.Count);

    public int Passed => Runs - Rows.Sum(row => row.Failed.Count());

    public static IEnumerable<Sweep> AllOf(SuiteResult result) =>
        from card in result.Scenarios.Select((run, index) => new RunCard(run, index))
        where card.Run.Variant is not null
        group card by card.Run.File into cards
        select new Sweep(
            cards.First().Run.Name,
            [.. cards.GroupBy(card => card.Run.Setting).Select(row => new SweepRow(row.Key, [.. row]))]
        );
}

/// <summary>The runs of one setting.</summary>
/// <param name="Setting">Null if only the seed varies.</param>
/// <param name="Runs">One for each seed.</param>
internal sealed record SweepRow(string? Setting, IReadOnlyList<RunCard> Runs)
{
    public IEnumerable<ScenarioResult> Failed => Runs.Select(card => card.Run).Where(run => !run.Passed);

    /// <summary>The checks that failed, the commonest first.</summary>
    public string FailedChecks =>
        string.Join(
            ", ",
            Failed
                .SelectMany(Finding.FailuresOf)
                .CountBy(finding => finding.Check)
                .OrderByDescending(check => check.Value)
                .Take(3)
                .Select(check => check.Key)
        );
}

using EmgHil.Harness.Results;

namespace EmgHil.Harness.Runs.Suites;

/// <summary>Decides which runs of a large suite keep their figures, so that neither memory nor the report grows with it.</summary>
internal sealed class FigureQuota(ScenarioResult[] results)
{
    public const int MostRuns = 40;

    private readonly List<int> _kept = [];

    /// <summary>Lower comes first: failures, then single scenarios ahead of a sweep's runs, then the suite's order.</summary>
    public static long RankOf(ScenarioResult result, int index) =>
        ((result.Passed ? 2L : 0) + (result.Variant is null ? 0 : 1)) << 32 | (uint)index;

    /// <summary>Takes in a result that has just been stored. The outcome does not depend on the order in which they come.</summary>
    public void Admit(int index)
    {
        _kept.Add(index);
        if (_kept.Count > MostRuns)
        {
            int last = _kept.MaxBy(kept => RankOf(results[kept], kept));
            _kept.Remove(last);
            results[last] = results[last] with { Figures = [] };
        }
    }
}

using System.Collections.Concurrent;
using EmgHil.HilRunner.Commands;
using EmgHil.HilRunner.Reports;
using EmgHil.HilRunner.Results;
using EmgHil.HilRunner.Runs;

namespace EmgHil.HilRunner.Suites;

/// <summary>Carries out runs side by side, and prints their results in the suite's order as they come in.</summary>
internal static class SuiteRunner
{
    public static ScenarioResult[] Run(IReadOnlyList<PlannedRun> runs, RunOptions options, int jobs, Terminal terminal, ConsoleSummary summary)
    {
        var results = new ScenarioResult[runs.Count];
        var progress = new Progress(terminal, $"{runs.Count} runs");
        var quota = new FigureQuota(results);
        var printing = new Lock();
        int printed = 0;

        // Two names can be one port, boards can share a generator, and a board in real time must not wait for a core.
        jobs = runs.Any(run => run.Scenario.Board.Port is not null) ? 1 : jobs;
        Parallel.ForEach(
            Partitioner.Create(StartingOrder.Of(runs, jobs), EnumerablePartitionerOptions.NoBuffering),
            new ParallelOptions { MaxDegreeOfParallelism = jobs },
            index =>
            {
                ScenarioResult result = ScenarioRun.Execute(runs[index], options, new Progress(terminal, runs[index].Name));
                lock (printing)
                {
                    results[index] = result;
                    quota.Admit(index);
                    for (; printed < results.Length && results[printed] is { } next; printed++)
                    {
                        // Of hundreds of seeds, only the failures are worth reading.
                        if (next.Variant is null || !next.Passed)
                        {
                            summary.Write(next);
                        }
                        else
                        {
                            progress.Report((printed + 1.0) / results.Length);
                        }
                    }
                }
            });
        return results;
    }
}

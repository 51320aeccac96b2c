using System.Collections.Concurrent;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Input;
using EmgHil.Harness.Results;

namespace EmgHil.Harness.Runs.Suites;

/// <summary>Carries out runs side by side, and prints their results in the suite's order as they come in.</summary>
internal static class SuiteRunner
{
    public static ScenarioResult[] Run(
        IReadOnlyList<PlannedRun> runs,
        RunOptions options,
        int jobs,
        IFeedback feedback,
        Action<ScenarioResult> show
    )
    {
        var results = new ScenarioResult[runs.Count];
        var progress = feedback.Track($"{runs.Count} runs");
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
                ScenarioResult result = ScenarioRun.Execute(runs[index], options, feedback.Track(runs[index].Name));
                lock (printing)
                {
                    results[index] = result;
                    quota.Admit(index);
                    for (; printed < results.Length && results[printed] is { } next; printed++)
                    {
                        // Of hundreds of seeds, only the failures are worth reading.
                        if (
                            next.Variant is null
                            || next is { Passed: false, Error: not { Kind: ErrorKind.Interrupted } }
                        )
                        {
                            show(next);
                        }
                        else
                        {
                            progress.Report((printed + 1.0) / results.Length);
                        }
                    }
                }
            }
        );
        return results;
    }
}

using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;

namespace EmgHil.Pipeline.Training;

/// <summary>Runs independent jobs on all cores, with the results and the error that a plain loop would give.</summary>
internal static class InParallel
{
    [ThreadStatic]
    private static bool t_inJob;

    public static TResult[] Map<T, TResult>(IReadOnlyList<T> items, Func<T, TResult> job) =>
        Map(items.Count, index => job(items[index]));

    public static TResult[] Map<TResult>(int count, Func<int, TResult> job)
    {
        // The outermost loop already keeps the cores busy; more jobs at once would only hold more memory.
        if (t_inJob || count == 1 || Environment.ProcessorCount == 1)
        {
            return [.. Enumerable.Range(0, count).Select(job)];
        }

        var results = new TResult[count];
        var errors = new ExceptionDispatchInfo?[count];
        var oneAtATime = Partitioner.Create(Enumerable.Range(0, count), EnumerablePartitionerOptions.NoBuffering);
        Parallel.ForEach(
            oneAtATime,
            new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount },
            (index, loop) =>
            {
                t_inJob = true;
                try
                {
                    results[index] = job(index);
                }
                catch (Exception error)
                {
                    errors[index] = ExceptionDispatchInfo.Capture(error);
                    loop.Break();
                }
                finally
                {
                    t_inJob = false;
                }
            }
        );
        Array.Find(errors, error => error is not null)?.Throw();
        return results;
    }
}

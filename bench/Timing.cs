using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Columns;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Engines;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Perfolizer.Horology;

namespace EmgHil.Benchmarks;

/// <summary>How long each side is measured for. Both report their fastest iteration, which other work on the machine disturbs least.</summary>
internal sealed record Effort(int Iterations, double IterationSeconds, int WholeJobs)
{
    public static readonly Effort Full = new(30, 0.05, 3);
    public static readonly Effort Quick = new(30, 0.002, 1);
}

/// <summary>Times our side with BenchmarkDotNet, in this process, so that it runs the very trial whose values were checked.</summary>
public class Timing
{
    private static Action _current = () => { };
    private readonly Action _run = _current;

    /// <summary>What BenchmarkDotNet calls.</summary>
    [Benchmark]
    public void Run() => _run();

    internal static double SecondsOf(TimedWork trial, Effort effort, Workspace space)
    {
        _current = trial.Run;
        Job job = trial.IsWholeJob
            ? Job.Default.WithStrategy(RunStrategy.ColdStart).WithIterationCount(effort.WholeJobs)
            : Job
                .Default.WithUnrollFactor(1)
                .WithMinInvokeCount(1)
                .WithWarmupCount(3)
                .WithIterationCount(effort.Iterations)
                .WithIterationTime(TimeInterval.FromSeconds(effort.IterationSeconds));
        IConfig config = ManualConfig
            .CreateEmpty()
            .AddJob(job.WithToolchain(InProcessEmitToolchain.Instance))
            .AddLogger(NullLogger.Instance)
            .AddColumnProvider(DefaultColumnProviders.Instance)
            .WithArtifactsPath(space.Folder)
            .WithOptions(ConfigOptions.DisableLogFile);
        Summary summary = BenchmarkRunner.Run<Timing>(config);
        return summary.Reports is [{ ResultStatistics: { } statistics }]
            ? statistics.Min / 1e9
            : throw new IOException(
                $"BenchmarkDotNet gave no result. {string.Join(' ', summary.ValidationErrors.Select(error => error.Message))}"
            );
    }

    /// <summary>What one more run allocates.</summary>
    internal static long AllocatedBytesOf(TimedWork trial)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        trial.Run();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }
}

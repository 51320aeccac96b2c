using System.Diagnostics;

namespace EmgHil.PropertyTests.Fuzzing;

/// <summary>
/// Runs numbered cases, each decided by its number alone. A case fails by throwing, by hanging, or by allocating too much.
/// EMGHIL_FUZZ_SECONDS runs each test for so long, and EMGHIL_FUZZ_FIRST gives the first case's number.
/// </summary>
internal static class Fuzzer
{
    private const long MostAllocatedBytes = 1 << 30;
    private static readonly TimeSpan Timeout = TimeSpan.FromMinutes(2);

    public static void Run(int quickCases, Action<Mutator, ScratchFolder> attempt)
    {
        (int first, int? seconds) = (Setting("EMGHIL_FUZZ_FIRST") ?? 0, Setting("EMGHIL_FUZZ_SECONDS"));
        Dictionary<string, string> findingsByCause = [];
        var clock = Stopwatch.StartNew();
        int count = 0;
        for (
            bool hasHung = false;
            !hasHung && (seconds is null ? count < quickCases : count == 0 || clock.Elapsed.TotalSeconds < seconds);
            count++
        )
        {
            using var folder = new ScratchFolder();
            int number = first + count;
            if (Try(() => attempt(new Mutator(number), folder)) is { } failure)
            {
                hasHung = failure is TimeoutException;
                string cause =
                    $"{failure.GetType()} {failure.StackTrace?.Split('\n').FirstOrDefault(frame => frame.Contains("EmgHil", StringComparison.Ordinal))}";
                if (!findingsByCause.ContainsKey(cause))
                {
                    findingsByCause[cause] = $"Case {number}, whose files are in {Keep(folder, number)}: {failure}";
                }
            }
        }

        TestContext.Out.WriteLine($"{count} cases");
        Assert.That(findingsByCause.Count, Is.Zero, string.Join("\n\n", findingsByCause.Values));
    }

    private static int? Setting(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } text ? int.Parse(text) : null;

    private static Exception? Try(Action attempt)
    {
        long before = GC.GetTotalAllocatedBytes();
        Task running = Task.Run(attempt);
        return Task.WaitAny([running], Timeout) < 0
            ? new TimeoutException("It did not end.")
            : running.Exception?.InnerException
                ?? (
                    GC.GetTotalAllocatedBytes() - before is > MostAllocatedBytes and var bytes
                        ? new InsufficientMemoryException($"It allocated {bytes >> 20} MiB.")
                        : null
                );
    }

    private static string Keep(ScratchFolder folder, int number)
    {
        string kept = Directory
            .CreateDirectory(Repository.PathOf($"artifacts/fuzz/{TestContext.CurrentContext.Test.MethodName}-{number}"))
            .FullName;
        Array.ForEach(Directory.GetFiles(folder.Root), file =>
            File.Copy(file, Path.Combine(kept, Path.GetFileName(file)), overwrite: true)
        );
        return kept;
    }
}

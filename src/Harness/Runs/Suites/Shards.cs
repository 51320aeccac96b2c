using System.Security.Cryptography;
using System.Text;
using EmgHil.Harness.Input;
using EmgHil.Harness.Input.Binding;
using EmgHil.Harness.Results;

namespace EmgHil.Harness.Runs.Suites;

/// <summary>Deals a suite's runs out to shards in turn, like cards, and gathers their results back in the same order.</summary>
internal static class Shards
{
    /// <param name="text">K/N.</param>
    /// <param name="suite">All shards' runs.</param>
    /// <param name="flags">Whatever else decides the verdicts, which must be the same in every shard.</param>
    public static ShardInfo Parse(string text, IReadOnlyList<PlannedRun> suite, IEnumerable<string> flags)
    {
        if (
            text.Split('/') is not [string k, string n]
            || !int.TryParse(k, out int index)
            || !int.TryParse(n, out int count)
            || index < 1
            || index > count
            || count > SuitePlanner.MostRuns
        )
        {
            throw new InputException($"--shard: '{text}' is not K/N with K from 1 to N. Write it like 2/4.");
        }

        if (index > suite.Count)
        {
            throw new InputException(
                $"--shard: {text} would run nothing, since the suite has only {suite.Count} run(s). Use at most {suite.Count} shard(s)."
            );
        }

        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        void Add(string? line) => hash.AppendData(Encoding.UTF8.GetBytes($"{line}\n"));
        Add(SuiteResult.ThisToolVersion);
        Add(string.Join(' ', flags));
        Node? source = null;
        foreach (PlannedRun run in suite)
        {
            Add($"{Path.GetFileName(run.File)} {run.Scenario.Seed} {run.Variant}");
            if (!ReferenceEquals(run.Source, source))
            {
                source = run.Source;
                Add(source is null ? null : NodeOverride.Flow(source));
            }
        }

        byte[] digest = hash.GetHashAndReset();
        return new ShardInfo(index, count, Convert.ToHexStringLower(digest, 0, 8));
    }

    public static List<PlannedRun> ShareOf(ShardInfo shard, IEnumerable<PlannedRun> suite) =>
        [.. suite.Where((_, position) => position % shard.Count == shard.Index - 1)];

    public static SuiteResult Merge(IReadOnlyList<(string File, SuiteResult Result)> parts)
    {
        SortedDictionary<int, (string File, SuiteResult Result)> byIndex = [];
        foreach ((string file, SuiteResult result) in parts)
        {
            ShardInfo shard = result.Shard
                ?? throw new InputException(
                    $"{file}: this is not a shard's result. Merge only results of runs made with --shard."
                );
            if ((shard.Count, shard.Suite) != (parts[0].Result.Shard!.Count, parts[0].Result.Shard!.Suite))
            {
                throw new InputException(
                    $"{file}: this is a shard of another suite than {parts[0].File}. Run every shard with the same scenarios, seeds, flags, N and version of emghil."
                );
            }

            if (!byIndex.TryAdd(shard.Index, (file, result)))
            {
                throw new InputException(
                    $"{file}: shard {shard.Index}/{shard.Count} is also in {byIndex[shard.Index].File}. Leave one out."
                );
            }
        }

        int count = Math.Clamp(parts[0].Result.Shard!.Count, 1, SuitePlanner.MostRuns);
        int[] missing = [.. Enumerable.Range(1, count).Except(byIndex.Keys)];
        if (missing.Length > 0)
        {
            throw new InputException(
                $"no result for shard {string.Join(", ", missing.Take(20).Select(index => $"{index}/{count}"))}. Run it, and merge again."
            );
        }

        return new SuiteResult
        {
            Version = SuiteResult.CurrentVersion,
            Scenarios =
            [
                .. byIndex
                    .Values.SelectMany(part => part.Result.Scenarios.Index())
                    .OrderBy(run => run.Index)
                    .Select(run => run.Item),
            ],
        };
    }
}

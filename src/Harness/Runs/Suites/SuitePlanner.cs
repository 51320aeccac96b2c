using EmgHil.Harness.Input;
using EmgHil.Harness.Input.Binding;
using EmgHil.Harness.Results;
using EmgHil.Harness.Scenarios;

namespace EmgHil.Harness.Runs.Suites;

/// <summary>Lists a suite's runs: each scenario, with each combination of its sweep, with each seed.</summary>
/// <param name="seeds">Empty leaves each scenario its own seed.</param>
/// <param name="pinned">Values set on the command line. They take the place of a sweep over the same key.</param>
/// <param name="otherFlags">Flags that a command needs to repeat a run.</param>
internal sealed class SuitePlanner(
    IReadOnlyList<long> seeds,
    IReadOnlyList<NodeOverride> pinned,
    IReadOnlyList<string> otherFlags
)
{
    public const int MostRuns = 100_000;

    private readonly HashSet<string> _outputNames = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Reads every file before any is run, and reports the mistakes of all of them at once.</summary>
    public List<PlannedRun> Plan(IEnumerable<string> files)
    {
        List<PlannedRun> runs = [];
        var mistakes = new Mistakes();
        foreach (string file in files)
        {
            try
            {
                runs.AddRange(Plan(new ScenarioFile(file), MostRuns - runs.Count));
            }
            catch (Exception error) when (RunError.KindOf(error) is ErrorKind.BadInput)
            {
                mistakes.Add(error);
            }
        }

        mistakes.ThrowIfAny();
        return runs;
    }

    public static string Quoted(string argument) =>
        argument.All(c => char.IsAsciiLetterOrDigit(c) || "-_./=:+%".Contains(c))
            ? argument
            : $"'{argument.Replace("'", @"'\''")}'";

    public IEnumerable<PlannedRun> Plan(ScenarioFile file, int roomForRuns = MostRuns)
    {
        string path = file.Path;
        List<NodeOverride[]> combinations =
        [
            [],
        ];
        foreach ((Word key, IReadOnlyList<Node> values) in SweepAxes.Of(file, pinned, hasSeeds: seeds.Count > 0))
        {
            RefusePast(roomForRuns, (long)combinations.Count * values.Count, key.Place);
            combinations =
            [
                .. combinations.SelectMany(
                    _ => values,
                    (NodeOverride[] others, Node value) => (NodeOverride[])[.. others, new NodeOverride(key, value)]
                ),
            ];
        }

        RefusePast(roomForRuns, (long)combinations.Count * Math.Max(1, seeds.Count), new Place(path));
        foreach (NodeOverride[] swept in combinations)
        {
            ScenarioSection scenario = file.Bind([.. pinned, .. swept]);
            Node source = file.With([.. pinned, .. swept]);
            foreach (long seed in seeds.DefaultIfEmpty(scenario.Seed))
            {
                string[] variant =
                [
                    .. swept.Select(change => change.ToString()),
                    .. seeds.Count > 1 ? [$"seed {seed}"] : Array.Empty<string>(),
                ];
                string[] command =
                [
                    "emghil",
                    "run",
                    path,
                    "--seed",
                    $"{seed}",
                    .. pinned.Concat(swept).SelectMany(change => (string[])["--with", change.ToString()]),
                    .. otherFlags,
                ];
                string name = Path.GetFileNameWithoutExtension(path) + (seeds.Count > 1 ? $".seed-{seed}" : "");
                yield return new PlannedRun(
                    path,
                    scenario with
                    {
                        Seed = seed,
                    },
                    variant.Length == 0 ? null : string.Join(", ", variant),
                    string.Join(' ', command.Select(Quoted)),
                    Unique(name)
                )
                {
                    Swept = swept,
                    Source = source,
                };
            }
        }
    }

    private static void RefusePast(int roomForRuns, long runs, Place place)
    {
        if (runs > roomForRuns)
        {
            throw new InputException(
                place,
                $"this takes the suite past the limit of {MostRuns} runs. Sweep fewer values, or use fewer seeds."
            );
        }
    }

    private string Unique(string name)
    {
        string unique = name;
        for (int copy = 2; !_outputNames.Add(unique); copy++)
        {
            unique = $"{name}.{copy}";
        }

        return unique;
    }
}

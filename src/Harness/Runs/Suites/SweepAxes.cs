using EmgHil.Harness.Input;
using EmgHil.Harness.Input.Binding;
using EmgHil.Harness.Scenarios;

namespace EmgHil.Harness.Runs.Suites;

/// <summary>
/// Finds what is left to sweep once the command line has set some keys. Keys are compared by the value that they reach,
/// since one key has many spellings.
/// </summary>
internal static class SweepAxes
{
    /// <param name="file">The scenario.</param>
    /// <param name="pinned">Values that win over the sweep.</param>
    /// <param name="hasSeeds">Whether the command line gives the seeds.</param>
    public static IEnumerable<(Word Key, IReadOnlyList<Node> Values)> Of(
        ScenarioFile file,
        IReadOnlyList<NodeOverride> pinned,
        bool hasSeeds
    )
    {
        List<NodeOverride> earlier = [];
        foreach ((Word key, IReadOnlyList<Node> values) in file.Bind(pinned).Sweep)
        {
            var axis = new NodeOverride(key, values[0]);
            bool isSeed = Spelling.Find(key.Text, [nameof(ScenarioSection.Seed)]) is not null;
            if ((isSeed && hasSeeds) || IsPinned(file, axis, pinned))
            {
                continue;
            }

            Node? replaced = axis.TargetIn(file.With([.. pinned, .. earlier]), typeof(ScenarioSection));
            if (pinned.Concat(earlier).FirstOrDefault(other => replaced?.Holds(other.Value) == true) is { } undone)
            {
                throw new InputException(
                    key.Place,
                    $"the sweep over {key} would undo {undone.Path}, which is set at {undone.Path.Place}. Set all of {key} there, or sweep single keys."
                );
            }

            earlier.Add(axis);
            yield return (key, values);
        }
    }

    private static bool IsPinned(ScenarioFile file, NodeOverride axis, IReadOnlyList<NodeOverride> pinned)
    {
        for (int count = 1; count <= pinned.Count; count++)
        {
            try
            {
                if (
                    pinned[count - 1].Value.Holds(axis.TargetIn(file.With(pinned.Take(count)), typeof(ScenarioSection)))
                )
                {
                    return true;
                }
            }
            catch (InputException)
            {
                // A later value may make the place that the axis names. If none does, that is reported when it is set.
            }
        }

        return false;
    }
}

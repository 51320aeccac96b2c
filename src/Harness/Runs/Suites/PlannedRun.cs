using EmgHil.Harness.Input.Binding;
using EmgHil.Harness.Scenarios;

namespace EmgHil.Harness.Runs.Suites;

/// <summary>One run of one scenario.</summary>
/// <param name="File">The scenario's file, as the user named it.</param>
/// <param name="Scenario">With the seed and any swept values set.</param>
/// <param name="Variant">What tells this run from others of the same file, if there are any.</param>
/// <param name="Reproduce">The command that repeats this run alone.</param>
/// <param name="OutputName">What the names of this run's own files start with; unique in the suite.</param>
internal sealed record PlannedRun(
    string File,
    ScenarioSection Scenario,
    string? Variant,
    string Reproduce,
    string OutputName
)
{
    /// <summary>What the sweep set for this run.</summary>
    public IReadOnlyList<NodeOverride> Swept { get; init; } = [];

    /// <summary>The YAML that <see cref="Scenario"/> was read from, with every value that was set.</summary>
    public Node? Source { get; init; }

    public string Name => Scenario.Name ?? Path.GetFileNameWithoutExtension(File);
}

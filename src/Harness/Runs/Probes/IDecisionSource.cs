using EmgHil.Harness.Boards;
using EmgHil.Pipeline;

namespace EmgHil.Harness.Runs.Probes;

/// <param name="Label">An index of <see cref="IDecisionSource.Labels"/>.</param>
/// <param name="StartSample">The first sample that it rests on.</param>
/// <param name="EndSample">The sample after the last that it rests on.</param>
internal readonly record struct Decision(int Label, long StartSample, long EndSample);

/// <summary>Whatever turns the host's samples into decisions. Each decision is raised while its last sample is being shown.</summary>
internal interface IDecisionSource
{
    event Action<Decision>? Decided;

    IReadOnlyList<string> Labels { get; }

    /// <summary>What makes its decisions late, to follow "with".</summary>
    string DescribeTiming();

    void OnSamples(SampleBlock block);

    /// <summary>Each window of the scenario's own pipeline.</summary>
    void OnWindow(FeatureWindow window);
}

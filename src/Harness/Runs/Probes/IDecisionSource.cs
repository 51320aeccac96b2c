using EmgHil.Harness.Boards;
using EmgHil.Harness.Results;
using EmgHil.Pipeline;

namespace EmgHil.Harness.Runs.Probes;

/// <param name="Label">An index of <see cref="IDecisionSource.Labels"/>.</param>
/// <param name="StartSample">The first sample that it rests on.</param>
/// <param name="EndSample">The sample after the last that it rests on.</param>
internal readonly record struct Decision(int Label, long StartSample, long EndSample)
{
    /// <summary>For a pipeline whose windows cannot be seen.</summary>
    public static Decision EndingAt(int label, long endSample, double windowSamples) =>
        new(label, Math.Max(0, endSample - Math.Max(1, (long)Math.Round(windowSamples))), endSample);
}

/// <summary>Why a user's pipeline could not be judged, and when that happened.</summary>
internal sealed record SourceFailure(string Cause, double AtSeconds);

/// <summary>Whatever turns the host's samples into decisions. Each decision is raised while its last sample is being shown.</summary>
internal interface IDecisionSource
{
    event Action<Decision>? Decided;

    IReadOnlyList<string> Labels { get; }

    /// <summary>How much signal a decision rests on.</summary>
    double WindowSeconds { get; }

    /// <summary>When its first decision is due.</summary>
    double StartUpSeconds { get; }

    /// <summary>Null while it works.</summary>
    SourceFailure? Failure { get; }

    /// <summary>What makes its decisions late, to follow "with".</summary>
    string DescribeTiming();

    void OnSamples(SampleBlock block);

    /// <summary>Each window of the scenario's own pipeline.</summary>
    void OnWindow(FeatureWindow window);

    /// <summary>Gives its last decisions, and any measurements of its own.</summary>
    void Finish(Readings readings);
}

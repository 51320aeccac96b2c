using EmgHil.Pipeline;
using EmgHil.Pipeline.Steps;

namespace EmgHil.Harness.Analysis.Processing;

/// <summary>What probes may know of the pipeline that makes a run's windows. They can neither feed it nor tell what runs it.</summary>
internal interface IPipelineView
{
    event Action<ActivityChange>? ActivityChanged;

    PipelineSettings Settings { get; }

    IReadOnlyList<FeatureColumn> Columns { get; }

    double RateHz { get; }

    int WindowSamples { get; }

    int StepSamples { get; }

    int SettlingSamples { get; }

    double FilterDelaySeconds { get; }

    /// <summary>The samples that it has been given or told are lost.</summary>
    long Position { get; }

    /// <summary>The largest settled sample, where a feature has a threshold to hold against it; otherwise null.</summary>
    double? PeakAgainstThreshold { get; }
}

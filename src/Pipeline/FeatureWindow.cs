namespace EmgHil.Pipeline;

/// <summary>One window's features. It is a view of buffers that the next window reuses.</summary>
public readonly ref struct FeatureWindow
{
    /// <summary>The number of the window's first sample, from 0. Missing samples are counted.</summary>
    public long StartSample { get; internal init; }

    /// <summary>The number of the first sample after the window.</summary>
    public long EndSample { get; internal init; }

    /// <summary>A value for each of <see cref="FeaturePipeline.Columns"/>. Those that depend on an invalid channel are NaN.</summary>
    public ReadOnlySpan<double> Row { get; internal init; }

    /// <summary>For each channel, whether the window is clear of gaps, of a detached electrode, and of the filters' settling after either.</summary>
    public ReadOnlySpan<bool> ValidChannels { get; internal init; }

    /// <summary>Whether every channel is valid.</summary>
    public bool IsValid => !ValidChannels.Contains(false);

    /// <summary>False while the window may still hold the filters' response to an offset in the first sample.</summary>
    public bool IsSettled { get; internal init; }

    /// <summary>Whether no muscle was active for more than half of a valid window. Always false without <see cref="PipelineSettings.OnsetLevel"/>.</summary>
    public bool IsIdle { get; internal init; }
}

/// <summary>A column of the feature rows.</summary>
/// <param name="Name">Its heading: channel_FEATURE, or the feature alone if it spans the channels.</param>
/// <param name="Channel">The index of its channel, from 0, or -1 if it spans the channels.</param>
/// <param name="Feature">The feature's name.</param>
public sealed record FeatureColumn(string Name, int Channel, string Feature);

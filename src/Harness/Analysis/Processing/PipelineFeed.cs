using EmgHil.Harness.Boards;
using EmgHil.Pipeline;
using EmgHil.Pipeline.Steps;

namespace EmgHil.Harness.Analysis.Processing;

/// <summary>Feeds the host's samples to a pipeline, and tells it of every gap and detached electrode at the very sample.</summary>
internal sealed class PipelineFeed(FeaturePipeline pipeline, int channelCount) : IPipelineView
{
    private readonly bool[] _detached = new bool[channelCount];

    public event Action<ActivityChange>? ActivityChanged
    {
        add => pipeline.ActivityChanged += value;
        remove => pipeline.ActivityChanged -= value;
    }

    public PipelineSettings Settings => pipeline.Settings;

    public IReadOnlyList<FeatureColumn> Columns => pipeline.Columns;

    public double RateHz => pipeline.RateHz;

    public int WindowSamples => pipeline.WindowSamples;

    public int StepSamples => pipeline.StepSamples;

    public int SettlingSamples => pipeline.SettlingSamples;

    public double FilterDelaySeconds => pipeline.FilterDelaySeconds;

    public long Position => pipeline.Position;

    public double? PeakAgainstThreshold => pipeline.UsesThreshold ? pipeline.SettledPeak : null;

    public void Push(SampleBlock block)
    {
        SkipTo(block.FirstSample);
        int pushed = 0;
        bool mayChange = block.HasDetached || _detached.AsSpan().Contains(true);
        for (int frame = 0; mayChange && frame < block.Count; frame++)
        {
            for (int channel = 0; channel < channelCount; channel++)
            {
                if (block.IsDetached(frame, channel) != _detached[channel])
                {
                    pipeline.Push(block.Microvolts[(pushed * channelCount)..(frame * channelCount)]);
                    pushed = frame;
                    _detached[channel] = !_detached[channel];
                    pipeline.SetDetached(channel, _detached[channel]);
                }
            }
        }

        pipeline.Push(block.Microvolts[(pushed * channelCount)..]);
    }

    /// <summary>Says that the samples before this one will never come.</summary>
    public void SkipTo(long sample)
    {
        if (sample > pipeline.Position)
        {
            pipeline.MarkGap(sample - pipeline.Position);
        }
    }
}

using EmgHil.Pipeline;

namespace EmgHil.HilRunner.Runs;

/// <summary>Feeds the host's samples to a pipeline, and tells it of every gap and detached electrode at the very sample.</summary>
internal sealed class PipelineFeed(FeaturePipeline pipeline, int channelCount)
{
    private readonly bool[] _detached = new bool[channelCount];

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

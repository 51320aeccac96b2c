namespace EmgHil.SignalSynth.Streams;

/// <summary>A recording, followed for ever by its last frame.</summary>
internal sealed class ReplayStream(IRecording recording)
    : FrameStream(recording.SampleRateHz, recording.ChannelNames.Count, ResamplingKernel.WidestFlatShare)
{
    private readonly double[] _frame = new double[recording.ChannelNames.Count];
    private bool _ended;

    public override void Next(Span<double> frames, int stride)
    {
        for (int i = 0; i < Tick.Frames; i++)
        {
            _ended = _ended || !recording.TryRead(_frame);
            _frame.CopyTo(frames[(i * stride)..]);
        }
    }
}

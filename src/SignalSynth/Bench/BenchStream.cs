using EmgHil.SignalSynth.Streams;

namespace EmgHil.SignalSynth.Bench;

internal sealed class BenchStream(IReadOnlyList<BenchWave> waves, double rateHz)
    : FrameStream(rateHz, waves.Count, ResamplingKernel.WidestFlatShare)
{
    private long _frame;

    public override void Next(Span<double> frames, int stride)
    {
        for (int i = 0; i < Tick.Frames; i++, _frame++)
        {
            for (int channel = 0; channel < Columns; channel++)
            {
                frames[(i * stride) + channel] = waves[channel].MicrovoltsAt(_frame / RateHz, 1 / RateHz);
            }
        }
    }
}

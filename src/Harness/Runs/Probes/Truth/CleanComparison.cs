using EmgHil.Harness.Boards;
using EmgHil.Pipeline;
using EmgHil.SignalSynth;

namespace EmgHil.Harness.Runs.Probes.Truth;

/// <summary>
/// Takes windows of the clean signal and of what the host received, side by side, behind the scenario's own filters.
/// The clean channels come first in each row.
/// </summary>
internal sealed class CleanComparison
{
    private readonly int _channels;
    private readonly bool _subtractsClean;
    private readonly IdealSinc3 _ideal;
    private readonly FeaturePipeline _pipeline;
    private readonly double[] _frame;
    private readonly bool[] _detached;

    /// <param name="run">The run that is watched.</param>
    /// <param name="windows">The window, step and features.</param>
    /// <param name="subtractsClean">Puts what was added to the clean signal in place of what was received.</param>
    /// <param name="onWindow">Is given each settled window, once for each channel that is valid in it.</param>
    public CleanComparison(RunContext run, PipelineSettings windows, bool subtractsClean, WindowHandler onWindow)
    {
        _channels = run.ChannelNames.Count;
        _subtractsClean = subtractsClean;
        _ideal = new IdealSinc3(_channels, run.Acquisition.Signal.SampleRateHz, run.Clock.RateHz);
        _frame = new double[2 * _channels];
        _detached = new bool[_channels];
        PipelineSettings host = run.Pipeline.Settings;
        PipelineSettings settings = windows with
        {
            Band = host.Band,
            Order = host.Order,
            NotchHz = host.NotchHz,
            NotchHarmonics = host.NotchHarmonics,
        };
        int features = windows.Features.Count;
        _pipeline = new FeaturePipeline(settings, run.RateHz, [.. _frame.Select((_, column) => $"{column}")], window =>
        {
            for (int channel = 0; channel < _channels && window.IsSettled; channel++)
            {
                if (window.ValidChannels[_channels + channel])
                {
                    onWindow(
                        channel,
                        run.Clock.SecondsOf(window.StartSample),
                        window.Row.Slice(channel * features, features),
                        window.Row.Slice((_channels + channel) * features, features)
                    );
                }
            }
        });
    }

    public delegate void WindowHandler(
        int channel,
        double seconds,
        ReadOnlySpan<double> clean,
        ReadOnlySpan<double> received
    );

    public void Add(SignalBlock block) => _ideal.Add(block);

    public void Add(SampleBlock block)
    {
        for (int frame = 0; frame < block.Count; frame++)
        {
            long sample = block.FirstSample + frame;
            if (sample < _pipeline.Position || !_ideal.TryTake(sample, _frame))
            {
                continue;
            }

            _pipeline.MarkGap(sample - _pipeline.Position);
            for (int channel = 0; channel < _channels; channel++)
            {
                _frame[_channels + channel] =
                    block.Microvolts[(frame * _channels) + channel] - (_subtractsClean ? _frame[channel] : 0);
                if (block.IsDetached(frame, channel) != _detached[channel])
                {
                    _pipeline.SetDetached(_channels + channel, _detached[channel] = !_detached[channel]);
                }
            }

            _pipeline.Push(_frame);
        }
    }
}

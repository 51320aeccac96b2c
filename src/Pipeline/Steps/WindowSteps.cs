using System.Numerics;

namespace EmgHil.Pipeline.Steps;

/// <summary>The steps that work on a copy of each window: wavelet denoising, then normalising.</summary>
internal sealed class WindowSteps
{
    private readonly PipelineSettings _settings;
    private readonly int _channels;
    private readonly int _length;
    private readonly VectorBuffer _windows;
    private readonly Vector<double>[] _divisors;
    private readonly WaveletDenoiser? _denoiser;
    private readonly double[] _channel;

    public WindowSteps(PipelineSettings settings, int channels, int windowSamples)
    {
        _settings = settings;
        _channels = channels;
        _length = windowSamples;
        _divisors = new Vector<double>[ChannelGroup.CountFor(channels)];
        _windows = new VectorBuffer(_divisors.Length * windowSamples);
        _denoiser = settings.Denoise ? new WaveletDenoiser(windowSamples) : null;
        _channel = new double[settings.Denoise ? windowSamples : 0];
        Array.Fill(_divisors, Vector<double>.One);
        for (int channel = 0; channel < channels && settings.Normalisation == Normalisation.Reference; channel++)
        {
            ChannelGroup.Elements(_divisors)[channel] = settings.ReferenceAmplitudes[
                channel % settings.ReferenceAmplitudes.Count
            ];
        }
    }

    public static bool AreAskedFor(PipelineSettings settings) =>
        settings.Denoise || settings.Normalisation != Normalisation.None;

    public VectorBuffer Window(int group) => _windows.Slice(group * _length, _length);

    /// <summary>The threshold in the unit of the normalised window, so that it still means the same amplitude at the electrodes.</summary>
    public Vector<double> Threshold(int group) => Vector.Create(_settings.Threshold) / _divisors[group];

    public void Process(SampleHistory history)
    {
        double peak = 0;
        for (int group = 0; group < _divisors.Length; group++)
        {
            history.Newest(group, _length).Span.CopyTo(Window(group).Span);
            Denoise(group);
            peak = Math.Max(peak, ChannelGroup.Largest(ChannelGroup.Peak(Window(group).Span)));
        }

        if (_settings.Normalisation == Normalisation.Window)
        {
            Array.Fill(_divisors, Vector.Create(peak > 0 ? peak : 1));
        }

        for (int group = 0; group < _divisors.Length; group++)
        {
            foreach (ref Vector<double> sample in Window(group).Span)
            {
                sample /= _divisors[group];
            }
        }
    }

    private void Denoise(int group)
    {
        int width = ChannelGroup.Width;
        Span<double> elements = ChannelGroup.Elements(Window(group).Span);
        for (int element = 0; _denoiser is not null && element < Math.Min(width, _channels - group * width); element++)
        {
            ChannelGroup.Extract(Window(group).Span, element, _channel);
            _denoiser.Process(_channel);
            for (int i = 0; i < _channel.Length; i++)
            {
                elements[i * width + element] = _channel[i];
            }
        }
    }
}

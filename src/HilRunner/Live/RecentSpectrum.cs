using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace EmgHil.HilRunner.Live;

/// <summary>The spectrum of a stream's last second, by Welch's method: seven Hann windows that overlap by half.</summary>
internal sealed class RecentSpectrum
{
    private const int Segments = 7;
    private const double HighestHz = 1000;

    private readonly int _channelCount,
        _capacity;
    private readonly double _rateHz;
    private readonly double[] _window,
        _frames;
    private long _count;

    public RecentSpectrum(int channelCount, double rateHz)
    {
        _window = Window.HannPeriodic((int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(16, rateHz / 4)));
        _channelCount = channelCount;
        _rateHz = rateHz;
        _capacity = _window.Length * (Segments + 1) / 2;
        _frames = new double[_capacity * channelCount];
    }

    public double BinHz => _rateHz / _window.Length;

    public void Add(ReadOnlySpan<double> frames)
    {
        for (; !frames.IsEmpty; frames = frames[_channelCount..])
        {
            frames[.._channelCount].CopyTo(_frames.AsSpan((int)(_count++ % _capacity) * _channelCount));
        }
    }

    /// <summary>Microvolts per root hertz, from 0 to 1 kHz or half the rate. Null until there are enough samples.</summary>
    public float[]? Of(int channel)
    {
        if (_count < _capacity)
        {
            return null;
        }

        int length = _window.Length;
        double[] power = new double[Math.Min(length / 2, (int)Math.Ceiling(HighestHz / BinHz)) + 1],
            segment = new double[length + 2];
        for (long start = _count - _capacity; start + length <= _count; start += length / 2)
        {
            double mean = 0;
            for (int i = 0; i < length; i++)
            {
                mean += (segment[i] = _frames[((start + i) % _capacity * _channelCount) + channel]) / length;
            }

            for (int i = 0; i < length; i++)
            {
                segment[i] = (segment[i] - mean) * _window[i];
            }

            Fourier.ForwardReal(segment, length, FourierOptions.NoScaling);
            for (int bin = 0; bin < power.Length; bin++)
            {
                power[bin] += (segment[2 * bin] * segment[2 * bin]) + (segment[(2 * bin) + 1] * segment[(2 * bin) + 1]);
            }
        }

        double scale = 2 / (Segments * _rateHz * _window.Sum(weight => weight * weight));
        return Array.ConvertAll(power, value => (float)Math.Sqrt(value * scale));
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using EmgHil.Pipeline.Filters;

namespace EmgHil.Pipeline.Steps;

/// <summary>Replaces one <see cref="ChannelGroup"/>'s signal by its <see cref="Envelope"/>, starting from zeros.</summary>
internal sealed class EnvelopeFollower
{
    private const int LowPassOrder = 2;

    private readonly bool _isRms;
    private readonly FilterDesign? _design;
    private readonly Cascade? _lowPass;
    private readonly Vector<double>[] _recent = [];
    private Vector<double> _sum;
    private int _oldest;

    public EnvelopeFollower(Envelope envelope, double rateHz)
    {
        _isRms = envelope.Kind == EnvelopeKind.Rms;
        if (envelope.Kind == EnvelopeKind.LowPass)
        {
            _design = LowPassOf(envelope, rateHz);
            _lowPass = new Cascade(_design);
        }
        else
        {
            _recent = new Vector<double>[(int)SettingsRules.Samples(envelope.Seconds, rateHz)];
        }
    }

    public double DelaySamples => _design?.Delay(0) ?? (_recent.Length - 1) / 2.0;

    public static FilterDesign LowPassOf(Envelope envelope, double rateHz) =>
        FilterDesign.Butterworth(new(0, envelope.CutoffHz), LowPassOrder, rateHz);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Rectify(Span<Vector<double>> samples)
    {
        foreach (ref Vector<double> sample in samples)
        {
            sample = Vector.Abs(sample);
        }
    }

    public int SettlingSamples(double share) => _design?.SettlingSamples(share) ?? _recent.Length - 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Process(Span<Vector<double>> samples)
    {
        Rectify(samples);
        if (_lowPass is not null)
        {
            _lowPass.Process(samples);
            return;
        }

        foreach (ref Vector<double> sample in samples)
        {
            Vector<double> newest = _isRms ? sample * sample : sample;
            _sum += newest - _recent[_oldest];
            _recent[_oldest] = newest;
            if (++_oldest == _recent.Length)
            {
                // A running sum would keep the rounding errors of a large artefact for ever.
                _oldest = 0;
                _sum = default;
                foreach (Vector<double> value in _recent)
                {
                    _sum += value;
                }
            }

            Vector<double> mean = Vector.Max(_sum, Vector<double>.Zero) / _recent.Length;
            sample = _isRms ? Vector.SquareRoot(mean) : mean;
        }
    }
}

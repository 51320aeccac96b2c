using EmgHil.BoardLink.Chip;

namespace EmgHil.BoardLink.Host;

/// <summary>
/// Estimates electrode impedance from the tone that <see cref="LeadOffDetection.Ac"/> puts at a quarter of the rate, or from an ADS1299's slow tones.
/// The chip's current is good to 20 %, and so is the estimate. Muscle activity at that frequency averages out as more frames are added.
/// </summary>
public sealed class ImpedanceEstimator
{
    // A square wave of amplitude 1 and four samples' period leaves the sinc3 (taps 1/6, 4/6, 1/6) as 2/3, 2/3, -2/3, -2/3.
    private static readonly double QuarterRateTone = Math.Sqrt(2) * 2 / 3;

    private long[] _counts = [];
    private long[,] _sums = new long[0, 0];
    private AcquisitionFormat? _format;
    private int _segment;

    /// <summary>Adds frames to the average. Gaps do no harm; a restart or a new format begins a new average.</summary>
    public void Add(FrameBlock block)
    {
        ArgumentNullException.ThrowIfNull(block);
        if (!ReferenceEquals(block.Format, _format) || block.Segment != _segment)
        {
            _format = block.Format;
            _segment = block.Segment;
            _counts = new long[_format.Channels.Max(channel => channel.AcPeriodSamples)];
            _sums = new long[_counts.Length, block.ChannelCount];
        }

        for (int frame = 0; frame < block.Count; frame++)
        {
            int phase = (int)((block.FirstConversion + frame) % _counts.Length);
            ReadOnlySpan<int> codes = block.CodesOf(frame);
            _counts[phase]++;
            for (int channel = 0; channel < codes.Length; channel++)
            {
                _sums[phase, channel] += codes[channel];
            }
        }
    }

    /// <summary>Begins a new average.</summary>
    public void Clear()
    {
        Array.Clear(_counts);
        Array.Clear(_sums);
    }

    /// <summary>The impedance of a channel's two electrodes together. A detached electrode clips the channel, and reads as tens of megohms.</summary>
    /// <returns>False if the channel has no AC lead-off current, or too few frames have come.</returns>
    public bool TryEstimate(int channel, out double ohms)
    {
        if (_format?.Channels[channel] is not { AcNanoamps: > 0 } format || _counts.Contains(0))
        {
            ohms = double.NaN;
            return false;
        }

        int phases = _counts.Length;
        double inPhase = 0;
        double quadrature = 0;
        for (int phase = 0; phase < phases; phase++)
        {
            (double sine, double cosine) = double.SinCosPi(2.0 * phase / phases);
            double mean = (double)_sums[phase, channel] / _counts[phase];
            inPhase += mean * cosine;
            quadrature += mean * sine;
        }

        double toneCodes = double.Hypot(inPhase, quadrature) * 2 / phases;
        ohms = toneCodes * format.MicrovoltsPerCode * 1e-6 / ToneOfUnitSquareWave(phases) / (format.AcNanoamps * 1e-9);
        return true;
    }

    // Slower waves have no harmonic that aliases onto the fundamental, so that and the sinc3's droop are all.
    private static double ToneOfUnitSquareWave(int periodSamples) =>
        periodSamples == 4
            ? QuarterRateTone
            : 4 / Math.PI * Math.Pow(double.SinPi(1.0 / periodSamples) * periodSamples / Math.PI, 3);
}

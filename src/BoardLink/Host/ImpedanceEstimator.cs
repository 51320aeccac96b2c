using EmgHil.BoardLink.Chip;

namespace EmgHil.BoardLink.Host;

/// <summary>
/// Estimates electrode impedance from the tone that <see cref="LeadOffDetection.Ac"/> puts at a quarter of the rate.
/// The chip's current is good to 20 %, and so is the estimate. Muscle activity at that frequency averages out as more frames are added.
/// </summary>
public sealed class ImpedanceEstimator
{
    private const int Phases = 4;

    // A square wave of amplitude 1 and four samples' period leaves the sinc3 (taps 1/6, 4/6, 1/6) as 2/3, 2/3, -2/3, -2/3.
    private static readonly double ToneOfUnitSquareWave = Math.Sqrt(2) * 2 / 3;

    private readonly long[] _counts = new long[Phases];
    private long[,] _sums = new long[Phases, 0];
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
            _sums = new long[Phases, block.ChannelCount];
            Clear();
        }

        for (int frame = 0; frame < block.Count; frame++)
        {
            int phase = (int)((block.FirstConversion + frame) % Phases);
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

        double toneCodes = double.Hypot(Mean(0) - Mean(2), Mean(1) - Mean(3)) / 2;
        ohms = toneCodes * format.MicrovoltsPerCode * 1e-6 / ToneOfUnitSquareWave / (format.AcNanoamps * 1e-9);
        return true;

        double Mean(int phase) => (double)_sums[phase, channel] / _counts[phase];
    }
}

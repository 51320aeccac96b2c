using System.Runtime.CompilerServices;
using EmgHil.SignalSynth;

namespace EmgHil.Harness.Runs.Probes;

/// <summary>
/// What a perfect converter would make of the clean signal: three moving averages of one period each, which is a quadratic B-spline
/// (datasheet 9.3.2.4). It shares nothing with the emulator, so that it can check it.
/// </summary>
internal sealed class IdealSinc3(int channels, double signalRateHz, double outputRateHz)
{
    private const int OutputsOpen = 4;
    private const double LongestWaitSeconds = 60;

    private readonly double[] _sums = new double[OutputsOpen * channels];
    private readonly double[] _weights = new double[OutputsOpen];
    private readonly Queue<double> _outputs = [];
    private long _finished;
    private long _taken;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(SignalBlock block)
    {
        for (int i = 0; i < block.Length; i++)
        {
            double periods = (block.StartSample + i) * outputRateHz / signalRateHz;
            while (_finished <= periods)
            {
                FinishOutput();
            }

            for (long output = _finished; output < periods + 3; output++)
            {
                double age = output - periods,
                    fromCentre = Math.Abs(age - 1.5);
                double weight =
                    fromCentre < 0.5 ? 0.75 - (fromCentre * fromCentre) : (1.5 - fromCentre) * (1.5 - fromCentre) / 2;
                int slot = (int)(output % OutputsOpen);
                _weights[slot] += weight;
                for (int channel = 0; channel < channels; channel++)
                {
                    _sums[(slot * channels) + channel] += weight * block.CleanMicrovolts(channel)[i];
                }
            }
        }

        Discard(_finished - (long)(LongestWaitSeconds * outputRateHz));
    }

    /// <summary>Takes an output, and forgets those before it.</summary>
    public bool TryTake(long sample, Span<double> frame)
    {
        Discard(Math.Min(sample, _finished));
        if (sample != _taken || sample == _finished)
        {
            return false;
        }

        for (int channel = 0; channel < channels; channel++)
        {
            frame[channel] = _outputs.Dequeue();
        }

        _taken++;
        return true;
    }

    private void FinishOutput()
    {
        int slot = (int)(_finished++ % OutputsOpen);
        foreach (ref double sum in _sums.AsSpan(slot * channels, channels))
        {
            _outputs.Enqueue(_weights[slot] > 0 ? sum / _weights[slot] : 0);
            sum = 0;
        }

        _weights[slot] = 0;
    }

    private void Discard(long upToSample)
    {
        for (; _taken < upToSample; _taken++)
        {
            for (int channel = 0; channel < channels; channel++)
            {
                _outputs.Dequeue();
            }
        }
    }
}

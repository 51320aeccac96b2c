using EmgHil.Ads1298Emulator;
using EmgHil.BoardLink.Chip;
using EmgHil.Harness.Scenarios;
using EmgHil.SignalSynth;

namespace EmgHil.Harness.Boards.Simulated;

/// <summary>Wires a signal to the chip's inputs, and takes electrodes off when the scenario says so.</summary>
internal sealed class ElectrodeFeed(
    SignalSource signal,
    IReadOnlyList<Detachment> detachments,
    Action<SignalBlock> onPlayed,
    InputOrder? order = null
) : IElectrodeSource
{
    private const double VoltsPerMicrovolt = 1e-6;

    private readonly Queue<long> _edges = new(
        detachments
            .SelectMany(d => (double[])[d.FromSeconds, d.ToSeconds])
            .Select(time => SampleAt(time, signal))
            .Order()
    );
    private readonly int[] _timesOff = new int[2 * signal.ChannelNames.Count];
    private readonly int[] _inputs = (order ?? InputOrder.Natural).InputsOf(signal.ChannelNames.Count);
    private SignalBlock? _block;

    public double SampleRateHz => signal.SampleRateHz;

    public int ChannelCount => _inputs.Max() + 1;

    public int Read(ElectrodeBlock block)
    {
        while (_edges.TryPeek(out long edge) && edge <= signal.Position)
        {
            _edges.Dequeue();
            FindDetached();
        }

        _block ??= new SignalBlock(_inputs.Length, block.Capacity);
        signal.Read(
            _block,
            (int)Math.Min(block.Capacity, _edges.TryPeek(out long next) ? next - signal.Position : long.MaxValue)
        );
        ToVolts(_block.CommonModeMicrovolts, block.CommonModeVolts);
        for (int channel = 0; channel < _inputs.Length; channel++)
        {
            int input = _inputs[channel];
            ToVolts(_block.DifferentialMicrovolts(channel), block.DifferentialVolts(input));
            block.CommonModeToDifferential[input] = _block.CommonModeShare(channel)[0];
            block.PositiveOhms[input] =
                _timesOff[2 * channel] > 0 ? double.PositiveInfinity : _block.PositiveOhms(channel)[0];
            block.NegativeOhms[input] =
                _timesOff[(2 * channel) + 1] > 0 ? double.PositiveInfinity : _block.NegativeOhms(channel)[0];
        }

        onPlayed(_block);
        return _block.Length;
    }

    private static long SampleAt(double seconds, SignalSource signal) =>
        (long)Math.Round(seconds * signal.SampleRateHz);

    private static void ToVolts(ReadOnlySpan<double> microvolts, Span<double> volts) =>
        System.Numerics.Tensors.TensorPrimitives.Multiply(microvolts, VoltsPerMicrovolt, volts);

    private void FindDetached()
    {
        Array.Clear(_timesOff);
        foreach (Detachment off in detachments)
        {
            if (
                SampleAt(off.FromSeconds, signal) <= signal.Position
                && signal.Position < SampleAt(off.ToSeconds, signal)
            )
            {
                _timesOff[(2 * off.Channel) + (off.Side == Electrodes.Negative ? 1 : 0)]++;
            }
        }
    }
}

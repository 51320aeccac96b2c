using EmgHil.Harness.Boards;
using EmgHil.Harness.Results;
using EmgHil.Pipeline;
using EmgHil.Pipeline.Filters;
using EmgHil.SignalSynth;

namespace EmgHil.Harness.Runs.Probes;

/// <summary>Compares what the host received with the clean signal, once that has been through an ideal sinc3.</summary>
internal sealed class FidelityProbe : Probe
{
    private const double LowEdgeHz = 20;
    private const double SettlingSeconds = 0.25;

    private readonly RunContext _run;
    private readonly int _channels;
    private readonly IdealSinc3 _ideal;
    private readonly SignalFilter? _filter;

    // The clean channels, then the received ones.
    private readonly double[] _pair;
    private readonly (double Clean, double Received, double Product)[] _sums;
    private long _goodInARow;

    public FidelityProbe(RunContext run)
    {
        _run = run;
        _channels = run.ChannelNames.Count;
        _ideal = new IdealSinc3(_channels, run.Acquisition.Signal.SampleRateHz, run.Clock.RateHz);
        _filter = IsWanted
            ? new SignalFilter(
                new PipelineSettings
                {
                    Band = new(LowEdgeHz, run.RateHz / 5),
                    Order = 4,
                    NotchHz = null,
                },
                run.RateHz,
                2 * _channels
            )
            : null;
        _pair = new double[2 * _channels];
        _sums = new (double, double, double)[_channels];
    }

    public override bool IsWanted => _run.Expects(Measured.SourceCorrelation, Measured.AmplitudeError);

    public override void OnSignal(SignalBlock block) => _ideal.Add(block);

    public override void OnSamples(SampleBlock block)
    {
        _goodInARow = block.MissingBefore > 0 ? 0 : _goodInARow;
        for (int frame = 0; frame < block.Count; frame++)
        {
            bool good = _ideal.TryTake(block.FirstSample + frame, _pair.AsSpan(0, _channels));
            for (int channel = 0; channel < _channels; channel++)
            {
                good &= !block.IsDetached(frame, channel);
            }

            block.Microvolts.Slice(frame * _channels, _channels).CopyTo(_pair.AsSpan(_channels));
            _filter!.Process(_pair);
            _goodInARow = good ? _goodInARow + 1 : 0;
            for (int channel = 0; _goodInARow > SettlingSeconds * _run.RateHz && channel < _channels; channel++)
            {
                double clean = _pair[channel];
                double received = _pair[_channels + channel];
                _sums[channel] = (
                    _sums[channel].Clean + (clean * clean),
                    _sums[channel].Received + (received * received),
                    _sums[channel].Product + (clean * received)
                );
            }
        }
    }

    public override void Finish(Readings readings)
    {
        foreach ((string name, (double clean, double received, double product)) in _run.ChannelNames.Zip(_sums))
        {
            string cause =
                clean > 0
                    ? "noise, hum, a wrong scale or frames out of place"
                    : "there was no unbroken stretch of signal in the band to compare";
            readings.Set(Measured.SourceCorrelation, product / Math.Sqrt(clean * received), cause, name);
            readings.Set(Measured.AmplitudeError, Math.Abs(Math.Sqrt(received / clean) - 1), cause, name);
        }
    }
}

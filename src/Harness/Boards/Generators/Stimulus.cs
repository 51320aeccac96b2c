using EmgHil.Harness.Input;
using EmgHil.Harness.Scenarios;
using EmgHil.SignalSynth;

namespace EmgHil.Harness.Boards.Generators;

/// <summary>
/// What a generator plays: a pause, the marker, a pause, the scenario's signal, a pause, the marker.
/// Each channel's DC level is removed, since an electrode's offset would take all of the generator's range.
/// </summary>
internal sealed class Stimulus
{
    public const double PauseSeconds = 0.5;

    /// <summary>The marker is never smaller, so that it stands out of the noise.</summary>
    private const double LeastPeakMicrovolts = 200;

    private readonly ScenarioSection _scenario;
    private readonly double[] _means;
    private readonly double _signalSeconds;

    public Stimulus(ScenarioSection scenario, double sampleRateHz)
    {
        _scenario = scenario;
        SampleRateHz = sampleRateHz;
        Marker = new SyncMarker(scenario.Chip.RateHz);
        using SignalSource signal = scenario.OpenSignal(sampleRateHz);
        Channels = scenario.Generator!.FedChannels(signal.ChannelNames);
        _signalSeconds = signal.DurationSeconds;
        UnalignedCapture.RequireRoom(scenario, _signalSeconds);
        _means = new double[Channels.Count];
        double[] lows = [.. Channels.Select(_ => double.MaxValue)],
            highs = [.. Channels.Select(_ => double.MinValue)];
        ForEachSample(signal, (output, _, microvolts) =>
            (_means[output], lows[output], highs[output]) = (
                _means[output] + (microvolts / signal.SampleCount),
                Math.Min(lows[output], microvolts),
                Math.Max(highs[output], microvolts)
            )
        );
        PeakMicrovolts = _means
            .Select((mean, output) => Math.Max(highs[output] - mean, mean - lows[output]))
            .Append(LeastPeakMicrovolts)
            .Max();
    }

    public double SampleRateHz { get; }

    public SyncMarker Marker { get; }

    /// <summary>The signal's channel on each output.</summary>
    public IReadOnlyList<int> Channels { get; }

    /// <summary>At the board's inputs. The marker reaches it too.</summary>
    public double PeakMicrovolts { get; }

    /// <summary>From the first marker's start to the signal's.</summary>
    public double LeadSeconds => (SignalStart / SampleRateHz) - PauseSeconds;

    /// <summary>From the first marker's start to the second's.</summary>
    public double SpanSeconds => LeadSeconds + _signalSeconds + PauseSeconds;

    public int SampleCount => (int)((SpanSeconds + Marker.Seconds + (2 * PauseSeconds)) * SampleRateHz);

    private int SignalStart => (int)Math.Round((Marker.Seconds + (2 * PauseSeconds)) * SampleRateHz);

    /// <summary>Refuses an attenuator that asks more of the generator than it has.</summary>
    /// <returns>The generator's peak voltage.</returns>
    public double RequirePeakWithin(double mostVolts)
    {
        GeneratorSection section = _scenario.Generator!;
        double volts = PeakMicrovolts * section.Attenuation / 1e6;
        return volts <= mostVolts
            ? volts
            : throw section.Error(
                nameof(section.Attenuation),
                $"the signal peaks at {Unit.Microvolts.Format(PeakMicrovolts)}, which takes {volts:G3} V, and the generator gives {mostVolts:G3} V. "
                    + $"Fit an attenuator of {Math.Floor(mostVolts * 1e6 / PeakMicrovolts)} or less."
            );
    }

    /// <summary>Each output's samples, with 32767 standing for <paramref name="fullScaleMicrovolts"/> at the board.</summary>
    public short[][] Render(double fullScaleMicrovolts)
    {
        short Code(double microvolts) => (short)Math.Round(microvolts / fullScaleMicrovolts * short.MaxValue);
        short[] markers = new short[SampleCount];
        for (int i = 0; i < markers.Length; i++)
        {
            double seconds = (i / SampleRateHz) - PauseSeconds;
            markers[i] = Code(PeakMicrovolts * (Marker.At(seconds) + Marker.At(seconds - SpanSeconds)));
        }

        short[][] outputs = [.. Channels.Select(_ => markers.ToArray())];
        using SignalSource signal = _scenario.OpenSignal(SampleRateHz);
        int start = SignalStart;
        ForEachSample(signal, (output, sample, microvolts) =>
            outputs[output][start + sample] = Code(microvolts - _means[output])
        );
        return outputs;
    }

    private void ForEachSample(SignalSource signal, Action<int, long, double> take)
    {
        var block = new SignalBlock(signal.ChannelNames.Count, 1024);
        while (signal.Position < signal.SampleCount)
        {
            signal.Read(block, (int)Math.Min(block.Capacity, signal.SampleCount - signal.Position));
            foreach ((int output, int channel) in Channels.Index())
            {
                ReadOnlySpan<double> microvolts = block.DifferentialMicrovolts(channel);
                for (int i = 0; i < microvolts.Length; i++)
                {
                    take(output, block.StartSample + i, microvolts[i]);
                }
            }
        }
    }
}

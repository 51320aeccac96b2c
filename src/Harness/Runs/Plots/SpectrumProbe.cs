using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Input;
using EmgHil.Harness.Results;
using EmgHil.Harness.Results.Parts;
using EmgHil.Pipeline.Features.Passes;

namespace EmgHil.Harness.Runs.Plots;

/// <summary>
/// Draws each channel's mean spectrum, and its median frequency over time, from Hann-windowed segments of about half a second.
/// A long run is sampled evenly, so the cost does not grow with it.
/// </summary>
internal sealed class SpectrumProbe : Probe
{
    private const int MostMedians = 120,
        SegmentsPerMedian = 4,
        MostPoints = 512;
    private const double LowHz = 20,
        HighHz = 450,
        WorkingMicrovolts = 10;

    private readonly RunContext _run;
    private readonly int _channels,
        _length;
    private readonly long _stride,
        _samplesPerMedian;
    private readonly Periodogram _periodogram;
    private readonly double[] _taper,
        _segment;
    private readonly Vector<double>[] _lanes;
    private readonly Sum[] _whole,
        _recent;
    private readonly double[][] _mediansHz;
    private readonly long[] _goodFromSample;
    private long _nextSample,
        _median;
    private int _filled;

    public SpectrumProbe(RunContext run)
    {
        _run = run;
        _channels = run.ChannelNames.Count;
        _length = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(64, run.RateHz / 2));
        long samples = run.Acquisition.SampleCount,
            even = (samples / MostMedians) + 1;
        _samplesPerMedian = Math.Max(2 * _length, even);

        // Segments overlap by half, or the taper would hide a burst that falls between two.
        _stride = even / SegmentsPerMedian >= _length ? even / SegmentsPerMedian : _length / 2;
        _periodogram = new Periodogram(_length, run.RateHz);
        _taper = new double[_length];
        _segment = new double[_length * _channels];
        _lanes = new Vector<double>[_length];
        _goodFromSample = new long[_channels];
        for (int index = 0; index < _length; index++)
        {
            // Scaled to a mean square of 1, so that the spectrum keeps the signal's power.
            _taper[index] = (1 - Math.Cos(2 * Math.PI * index / _length)) / Math.Sqrt(1.5);
        }

        _whole = [.. run.ChannelNames.Select(_ => new Sum((_length / 2) + 1))];
        _recent = [.. run.ChannelNames.Select(_ => new Sum((_length / 2) + 1))];
        _mediansHz =
        [
            .. run.ChannelNames.Select(_ =>
                Enumerable.Repeat(double.NaN, (int)(samples / _samplesPerMedian) + 1).ToArray()
            ),
        ];
    }

    private double BinHz => _run.RateHz / _length;

    public override void OnSamples(SampleBlock block)
    {
        _filled = block.MissingBefore == 0 ? _filled : 0;
        for (int frame = (int)Math.Clamp(_nextSample - block.FirstSample, 0, block.Count); frame < block.Count; frame++)
        {
            ReadOnlySpan<double> microvolts = block.Microvolts.Slice(frame * _channels, _channels);
            for (int channel = 0; channel < microvolts.Length; channel++)
            {
                _segment[(channel * _length) + _filled] = microvolts[channel];
            }

            for (int channel = 0; block.HasDetached && channel < _channels; channel++)
            {
                _goodFromSample[channel] = block.IsDetached(frame, channel)
                    ? block.FirstSample + frame + 1
                    : _goodFromSample[channel];
            }

            if (++_filled == _length)
            {
                long start = block.FirstSample + frame + 1 - _length;
                Analyse(start);
                _filled = (int)Math.Max(0, _length - _stride);
                _nextSample = start + _stride;
                _segment.AsSpan(_filled).CopyTo(_segment);
                frame += (int)Math.Clamp(_stride - _length, 0, block.Count);
            }
        }
    }

    public override void Illustrate(Figures figures)
    {
        FinishMedian();
        if (_run.ChannelNames.Where((_, channel) => _whole[channel].Segments == 0).ToArray() is [_, ..] missing)
        {
            string needed = Unit.Seconds.Format(_length / _run.RateHz);
            figures.Add(
                Topic.Spectra,
                new Paragraph(
                    $"There is no spectrum of {string.Join(", ", missing)}: it needs {needed} without a lost frame, a detached electrode or clipping."
                )
            );
        }
        else if (!_mediansHz.Any(medians => Array.Exists(medians, double.IsFinite)))
        {
            figures.Add(
                Topic.Spectra,
                new Paragraph(
                    $"There is no plot of the median frequency: no channel was above {WorkingMicrovolts} uV for long enough."
                )
            );
        }

        double duration = _run.Acquisition.Signal.DurationSeconds,
            each = _samplesPerMedian / _run.RateHz;
        double[] seconds =
        [
            .. _mediansHz[0].Select((_, index) => ((index * each) + Math.Min((index + 1) * each, duration)) / 2),
        ];
        foreach (
            int[] channels in Enumerable
                .Range(0, _channels)
                .Where(channel => _whole[channel].Segments > 0)
                .Chunk(Plot.Colours)
        )
        {
            var frequency = new Axis("frequency, Hz") { Min = 0, Max = _run.RateHz / 2 };
            figures.Add(
                Topic.Spectra,
                new Plot(
                    "Spectra, unfiltered",
                    frequency,
                    new Axis("power density, dB re 1 uV²/Hz"),
                    [.. channels.Select(Spectrum)]
                )
            );
            if (channels.Any(channel => Array.Exists(_mediansHz[channel], double.IsFinite)))
            {
                Series[] series =
                [
                    .. channels.Select(channel => new Series(_run.ChannelNames[channel], seconds, _mediansHz[channel])),
                ];
                string title =
                    $"Median frequency of {LowHz} to {Math.Min(HighHz, _run.RateHz / 2)} Hz, while above {WorkingMicrovolts} uV";
                figures.Add(
                    Topic.Spectra,
                    new Plot(
                        title,
                        new Axis("time, s") { Min = 0, Max = duration },
                        new Axis("median frequency, Hz") { Min = 0 },
                        series
                    )
                    {
                        HasDots = true,
                    }
                );
            }
        }
    }

    private void Analyse(long start)
    {
        long median = Math.Clamp((start + (_length / 2)) / _samplesPerMedian, 0, _mediansHz[0].Length - 1);
        if (median != _median)
        {
            FinishMedian();
            _median = median;
        }

        // The transform takes several channels at once, one in each element of a vector.
        int width = Vector<double>.Count;
        Span<double> elements = MemoryMarshal.Cast<Vector<double>, double>(_lanes.AsSpan());
        for (int first = 0; first < _channels; first += width)
        {
            int count = Math.Min(width, _channels - first);
            for (int lane = 0; lane < count; lane++)
            {
                Taper(_segment.AsSpan((first + lane) * _length, _length), elements[lane..], width);
            }

            ReadOnlySpan<double> power = MemoryMarshal.Cast<Vector<double>, double>(_periodogram.Load(_lanes).Power);
            for (int lane = 0; lane < count; lane++)
            {
                if (_goodFromSample[first + lane] <= start)
                {
                    _whole[first + lane].Add(power[lane..], width);
                    _recent[first + lane].Add(power[lane..], width);
                }
            }
        }
    }

    // The electrodes' offset is taken out first, or it would leak over everything else.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Taper(ReadOnlySpan<double> samples, Span<double> tapered, int spacing)
    {
        double sum = 0;
        foreach (double sample in samples)
        {
            sum += sample;
        }

        double mean = sum / samples.Length;
        for (int index = 0; index < samples.Length; index++)
        {
            tapered[index * spacing] = (samples[index] - mean) * _taper[index];
        }
    }

    private void FinishMedian()
    {
        int low = (int)Math.Ceiling(LowHz / BinHz);
        int end = Math.Min((int)(HighHz / BinHz), _length / 2) + 1;
        for (int channel = 0; channel < _channels; channel++)
        {
            Sum recent = _recent[channel];
            Vector<double> total = default;
            for (int bin = low; bin < end; bin++)
            {
                total += _lanes[bin] = Vector.Create(recent.Power[bin]);
            }

            if (total[0] > recent.Segments * WorkingMicrovolts * WorkingMicrovolts)
            {
                _mediansHz[channel][_median] = (low * BinHz) + _periodogram.MedianHz(_lanes.AsSpan(low..end), total)[0];
            }

            recent.Clear();
        }
    }

    // Thinned by the greatest of each few bins, which keeps a line such as hum.
    private Series Spectrum(int channel)
    {
        int points = Math.Min(MostPoints, _length / 2),
            bins = _length / 2 / points;
        double[] hz = new double[points];
        double[] decibels = new double[points];
        Sum sum = _whole[channel];
        for (int bin = 1, peak = 0; bin <= _length / 2; bin++)
        {
            peak = (bin - 1) % bins == 0 || sum.Power[bin] > sum.Power[peak] ? bin : peak;
            hz[(bin - 1) / bins] = peak * BinHz;
            decibels[(bin - 1) / bins] = 10 * Math.Log10(sum.Power[peak] / sum.Segments / BinHz);
        }

        return new Series(_run.ChannelNames[channel], hz, decibels);
    }

    private sealed class Sum(int bins)
    {
        public double[] Power { get; } = new double[bins];

        public int Segments { get; private set; }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Add(ReadOnlySpan<double> power, int spacing)
        {
            Segments++;
            for (int bin = 0; bin < Power.Length; bin++)
            {
                Power[bin] += power[bin * spacing];
            }
        }

        public void Clear()
        {
            Segments = 0;
            Array.Clear(Power);
        }
    }
}

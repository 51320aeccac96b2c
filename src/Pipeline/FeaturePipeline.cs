using System.Numerics;
using System.Runtime.CompilerServices;
using EmgHil.Pipeline.Features;
using EmgHil.Pipeline.Filters;
using EmgHil.Pipeline.Steps;

namespace EmgHil.Pipeline;

/// <summary>
/// Turns a stream of samples into a row of features for each window. Any split of the input into blocks gives the same bits, and nothing is
/// allocated once it runs. One instance serves one stream, on one thread at a time.
/// </summary>
public sealed class FeaturePipeline
{
    // Near the middle of the sEMG spectrum, and between the harmonics of both mains frequencies.
    private const double DelayReferenceHz = 135;

    private readonly Action<FeatureWindow> _onWindow;
    private readonly int _channels;
    private readonly FilterDesign _design;
    private readonly Cascade[] _filters;
    private readonly EnvelopeFollower[] _envelopes;
    private readonly ActivityTracker? _activity;
    private readonly WindowSteps? _windowSteps;
    private readonly FeatureExtractor _extractor;
    private readonly SampleHistory _history;
    private readonly Validity _validity;
    private readonly Vector<double>[] _lastInputs;
    private readonly bool[] _validChannels;
    private readonly double[] _row;
    private long _windowEnd;
    private long _settledFrom;
    private Vector<double> _settledPeak;

    /// <summary>Starts at sample 0, with the filters in a zero state.</summary>
    /// <param name="settings">What to compute. They must be <see cref="PipelineSettings.IsCausal"/>.</param>
    /// <param name="rateHz">Samples per second of each channel.</param>
    /// <param name="channelNames">The channels, in the order of a frame.</param>
    /// <param name="onWindow">Called with every window, valid or not, as soon as its last sample is in.</param>
    /// <exception cref="PipelineSettingsException">A setting cannot be used, or not with this rate or these channels.</exception>
    public FeaturePipeline(PipelineSettings settings, double rateHz, IReadOnlyList<string> channelNames, Action<FeatureWindow> onWindow)
    {
        SettingsRules.Check(settings, rateHz, channelNames.Count);
        SettingsRules.Require(settings.IsCausal, settings.ZeroPhase ? nameof(settings.ZeroPhase) : nameof(settings.Normalisation),
            $"{(settings.ZeroPhase ? "zero-phase filtering" : "normalising to the recording's peak")} needs the whole recording, so it cannot run on a live stream. Leave it out.");
        (Settings, RateHz, _onWindow, _channels) = (settings, rateHz, onWindow, channelNames.Count);
        _windowEnd = WindowSamples = (int)SettingsRules.Samples(settings.WindowSeconds, rateHz);
        StepSamples = (int)SettingsRules.Samples(settings.StepSeconds, rateHz);

        int groups = ChannelGroup.CountFor(_channels);
        _design = FilterDesign.Of(settings, rateHz);
        _filters = [.. Enumerable.Range(0, groups).Select(_ => new Cascade(_design))];
        _envelopes = settings.Envelope is { } envelope ? [.. _filters.Select(_ => new EnvelopeFollower(envelope, rateHz))] : [];
        _activity = settings.OnsetLevel is { } level ? new(level, rateHz, _channels, WindowSamples, change => ActivityChanged?.Invoke(change)) : null;
        _windowSteps = WindowSteps.AreAskedFor(settings) ? new WindowSteps(settings, _channels, WindowSamples) : null;
        _extractor = new FeatureExtractor(settings, rateHz, channelNames, WindowSamples);
        _history = new SampleHistory(groups, WindowSamples, Cascade.BlockSamples);
        _validity = new Validity(_channels);
        (_lastInputs, _validChannels, _row) = (new Vector<double>[groups], new bool[_channels], new double[Columns.Count]);
        _settledFrom = SettlingSamples = SettlingTo(Validity.ShareLeftOfRail);
        GapSettlingSamples = SettlingTo(Validity.ShareLeftOfGap);
        Notes = [.. DescribeBand(settings, rateHz), .. _extractor.Notes];
    }

    /// <summary>Raised at each onset and offset, if the settings have an <see cref="PipelineSettings.OnsetLevel"/>.</summary>
    public event Action<ActivityChange>? ActivityChanged;

    /// <summary>What this pipeline computes.</summary>
    public PipelineSettings Settings { get; }

    /// <summary>Samples per second of each channel.</summary>
    public double RateHz { get; }

    /// <summary>All features of the first channel, then those of the second and so on, then those that span the channels.</summary>
    public IReadOnlyList<FeatureColumn> Columns => _extractor.Columns;

    /// <summary>Where the settings had to be adapted to the rate or the channels, in words for the user.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>The length of a window.</summary>
    public int WindowSamples { get; }

    /// <summary>From the start of one window to that of the next.</summary>
    public int StepSamples { get; }

    /// <summary>How long the filters take to reduce a step to a millionth: at the start, and after an electrode is attached again.</summary>
    public int SettlingSamples { get; }

    /// <summary>How long the filters take to reduce a step to a thousandth: after a gap.</summary>
    public int GapSettlingSamples { get; }

    /// <summary>The filters' group delay at 135 Hz, or at a quarter of the rate if that is lower, plus the delay of any envelope.</summary>
    public double FilterDelaySeconds =>
        (_design.Delay(2 * Math.PI * Math.Min(DelayReferenceHz / RateHz, 0.25)) + (_envelopes.FirstOrDefault()?.DelaySamples ?? 0)) / RateHz;

    /// <summary>The number of the next sample. Missing samples are counted.</summary>
    public long Position { get; private set; }

    /// <summary>The largest absolute value that has left the filters since they first settled, on any channel.</summary>
    internal double SettledPeak => ChannelGroup.Largest(_settledPeak);

    /// <summary>Whether any of the features depends on <see cref="PipelineSettings.Threshold"/>.</summary>
    internal bool UsesThreshold => _extractor.UsesThreshold;

    /// <summary>Processes a whole recording with any settings, causal or not. Missing samples are NaN. The frames may be overwritten.</summary>
    /// <returns>The pipeline that ran, for its columns and notes.</returns>
    public static FeaturePipeline RunWhole(
        PipelineSettings settings, double rateHz, IReadOnlyList<string> channelNames, Span<double> frames, Action<FeatureWindow> onWindow)
    {
        SettingsRules.Check(settings, rateHz, channelNames.Count);
        PipelineSettings causal = settings.IsCausal ? settings : WholeRecordingSteps.Apply(settings, rateHz, channelNames.Count, frames);
        var pipeline = new FeaturePipeline(causal, rateHz, channelNames, onWindow);
        pipeline.Push(frames);
        return pipeline;
    }

    /// <summary>
    /// Takes the next frames, each with one sample of every channel. A sample that is NaN, or beyond 1e30, counts as missing on its channel.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Push(ReadOnlySpan<double> frames)
    {
        for (int left = Frames.Count(frames, _channels); left > 0;)
        {
            int count = (int)Math.Min(Math.Min(left, Cascade.BlockSamples), _windowEnd - Position);
            if (_activity is not null)
            {
                // The onset detectors must have seen the good samples before a missing one makes the channel invalid.
                count = FramesBeforeMissing(frames, count);
            }

            Filter(frames, count);
            frames = frames[(count * _channels)..];
            left -= count;
            Position += count;
            if (Position == _windowEnd)
            {
                EmitWindow();
            }
        }
    }

    /// <summary>Says that frames were lost. Time moves on, and each window that touches the gap or the settling after it is invalid.</summary>
    public void MarkGap(long missingFrames)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(missingFrames);
        if (missingFrames == 0)
        {
            return;
        }

        // The filters stand still meanwhile, so what they had left to settle is put off.
        _settledFrom += Position < _settledFrom ? missingFrames : 0;
        for (int channel = 0; channel < _channels; channel++)
        {
            _validity.Postpone(channel, Position, missingFrames);
            _validity.DistrustUntil(channel, Position + missingFrames + GapSettlingSamples);
        }

        _activity?.Interrupt();
        Position += missingFrames;
        while (_windowEnd <= Position)
        {
            EmitWindow();
        }
    }

    /// <summary>Says whether a channel has an electrode off, from the next frame on. It is invalid until the filters have settled after that.</summary>
    public void SetDetached(int channel, bool isDetached) => _validity.SetDetached(channel, isDetached);

    internal static IEnumerable<string> DescribeBand(PipelineSettings settings, double rateHz) => settings.Band is { } band && band.HighHz >= rateHz / 2
        ? [FormattableString.Invariant(
            $"the band's upper edge, {band.HighHz} Hz, is not below half the rate of {rateHz:G7} Hz, so {(band.LowHz > 0 ? "the filter is a high-pass" : "it filters nothing")}.")]
        : [];

    private int SettlingTo(double share) => _design.SettlingSamples(share) + (_envelopes.FirstOrDefault()?.SettlingSamples(share) ?? 0);

    private int FramesBeforeMissing(ReadOnlySpan<double> frames, int count)
    {
        for (int i = _channels; i < count * _channels; i++)
        {
            if (!(Math.Abs(frames[i]) <= ChannelGroup.LargestSample))
            {
                return i / _channels;
            }
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Filter(ReadOnlySpan<double> frames, int count)
    {
        for (int channel = 0; channel < _channels; channel++)
        {
            if (_validity.IsDetached(channel))
            {
                _validity.DistrustUntil(channel, Position + count + SettlingSamples);
            }
        }

        _history.Append(count);
        for (int group = 0; group < _filters.Length; group++)
        {
            Span<Vector<double>> samples = _history.Newest(group, count).Span;
            ChannelGroup.Gather(frames, _channels, group, samples);
            if (!Vector.LessThanOrEqualAll(ChannelGroup.Peak(samples), Vector.Create(ChannelGroup.LargestSample)))
            {
                BridgeMissing(group, samples);
            }

            _lastInputs[group] = samples[^1];
            _filters[group].Process(samples);
            _settledPeak = Vector.MaxNative(_settledPeak, ChannelGroup.Peak(samples[(int)Math.Clamp(_settledFrom - Position, 0, count)..]));
        }

        _activity?.Push(_history, count, Position, _validity);
        for (int group = 0; group < _filters.Length; group++)
        {
            if (_envelopes.Length > 0)
            {
                _envelopes[group].Process(_history.Newest(group, count).Span);
            }
            else if (Settings.Rectify)
            {
                EnvelopeFollower.Rectify(_history.Newest(group, count).Span);
            }
        }
    }

    // A NaN would stay in the filter for ever. The filter gets the last good value instead, and no valid window sees what it makes of that.
    private void BridgeMissing(int group, Span<Vector<double>> samples)
    {
        int width = ChannelGroup.Width;
        Span<double> elements = ChannelGroup.Elements(samples);
        for (int i = 0; i < elements.Length; i++)
        {
            if (!(Math.Abs(elements[i]) <= ChannelGroup.LargestSample))
            {
                elements[i] = i < width ? _lastInputs[group][i] : elements[i - width];
                _validity.DistrustUntil(group * width + i % width, Position + i / width + 1 + SettlingSamples);
            }
        }
    }

    private void EmitWindow()
    {
        long start = _windowEnd - WindowSamples;
        for (int channel = 0; channel < _channels; channel++)
        {
            _validChannels[channel] = _validity.IsValidFrom(channel, start);
        }

        bool isValid = !_validChannels.AsSpan().Contains(false);
        if (!isValid && Settings.Normalisation == Normalisation.Window)
        {
            // All channels are divided by a peak that may be the invalid one's.
            Array.Clear(_validChannels);
        }

        if (_validChannels.AsSpan().Contains(true))
        {
            ComputeRow();
        }

        for (int column = 0; !isValid && column < _row.Length; column++)
        {
            _row[column] = Columns[column].Channel is >= 0 and int channel && _validChannels[channel] ? _row[column] : double.NaN;
        }

        _windowEnd += StepSamples;
        _onWindow(new FeatureWindow
        {
            StartSample = start,
            EndSample = start + WindowSamples,
            Row = _row,
            ValidChannels = _validChannels,
            IsSettled = start >= _settledFrom,
            IsIdle = isValid && _activity is { IsWindowIdle: true },
        });
    }

    private void ComputeRow()
    {
        _windowSteps?.Process(_history);
        for (int group = 0; group < _filters.Length; group++)
        {
            VectorBuffer window = _windowSteps is null ? _history.Newest(group, WindowSamples) : _windowSteps.Window(group);
            _extractor.ComputeGroup(group, window, _windowSteps?.Threshold(group) ?? Vector.Create(Settings.Threshold), _row);
        }

        _extractor.ComputeAcrossChannels(_row);
    }
}

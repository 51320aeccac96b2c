using System.Numerics;
using System.Runtime.CompilerServices;
using EmgHil.Pipeline.Features;
using EmgHil.Pipeline.Steps;

namespace EmgHil.Pipeline;

/// <summary>
/// Turns a stream of samples into a row of features for each window. Any split of the input into blocks gives the same bits, and nothing is
/// allocated once it runs. One instance serves one stream, on one thread at a time.
/// </summary>
public sealed class FeaturePipeline
{
    private readonly Action<FeatureWindow> _onWindow;
    private readonly int _channels;
    private readonly StreamSteps _stream;
    private readonly WindowSteps? _windowSteps;
    private readonly FeatureExtractor _extractor;
    private readonly bool[] _validChannels;
    private readonly double[] _row;
    private long _windowEnd;

    /// <summary>Starts at sample 0, with the filters in a zero state.</summary>
    /// <param name="settings">What to compute. They must be <see cref="PipelineSettings.IsCausal"/>.</param>
    /// <param name="rateHz">Samples per second of each channel.</param>
    /// <param name="channelNames">The channels, in the order of a frame.</param>
    /// <param name="onWindow">Called with every window, valid or not, as soon as its last sample is in.</param>
    /// <exception cref="PipelineSettingsException">A setting cannot be used, or not with this rate or these channels.</exception>
    public FeaturePipeline(
        PipelineSettings settings,
        double rateHz,
        IReadOnlyList<string> channelNames,
        Action<FeatureWindow> onWindow
    )
    {
        SettingsRules.Check(settings, rateHz, channelNames.Count);
        SettingsRules.Require(
            settings.IsCausal,
            settings.ZeroPhase ? nameof(settings.ZeroPhase) : nameof(settings.Normalisation),
            $"{(settings.ZeroPhase ? "zero-phase filtering" : "normalising to the recording's peak")} needs the whole recording, so it cannot run on a live stream. Leave it out."
        );
        Settings = settings;
        RateHz = rateHz;
        _onWindow = onWindow;
        _channels = channelNames.Count;
        _windowEnd = WindowSamples = (int)SettingsRules.Samples(settings.WindowSeconds, rateHz);
        StepSamples = (int)SettingsRules.Samples(settings.StepSeconds, rateHz);
        _stream = new StreamSteps(settings, rateHz, _channels, WindowSamples, change =>
            ActivityChanged?.Invoke(change)
        );
        _windowSteps = WindowSteps.AreAskedFor(settings) ? new WindowSteps(settings, _channels, WindowSamples) : null;
        _extractor = new FeatureExtractor(settings, rateHz, channelNames, WindowSamples);
        _validChannels = new bool[_channels];
        _row = new double[Columns.Count];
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
    public int SettlingSamples => _stream.Validity.SettlingSamples;

    /// <summary>How long the filters take to reduce a step to a thousandth: after a gap.</summary>
    public int GapSettlingSamples => _stream.Validity.GapSettlingSamples;

    /// <summary>The filters' group delay at 135 Hz, or at a quarter of the rate if that is lower, plus the delay of any envelope.</summary>
    public double FilterDelaySeconds => _stream.DelaySeconds;

    /// <summary>The number of the next sample. Missing samples are counted.</summary>
    public long Position => _stream.Position;

    /// <summary>Called between a window's filtering and its features, so that the two can be timed apart.</summary>
    internal Action? WindowFiltered { get; set; }

    /// <summary>False leaves each window's row empty, for a caller that only asks which windows are valid.</summary>
    internal bool ComputesFeatures
    {
        get => _stream.KeepsWindows;
        set => _stream.KeepsWindows = value;
    }

    /// <summary>The largest absolute value that has left the filters since they first settled, on any channel.</summary>
    internal double SettledPeak => _stream.SettledPeak;

    /// <summary>Whether any of the features depends on <see cref="PipelineSettings.Threshold"/>.</summary>
    internal bool UsesThreshold => _extractor.UsesThreshold;

    /// <summary>Processes a whole recording with any settings, causal or not. Missing samples are NaN. The frames may be overwritten.</summary>
    /// <returns>The pipeline that ran, for its columns and notes.</returns>
    public static FeaturePipeline RunWhole(
        PipelineSettings settings,
        double rateHz,
        IReadOnlyList<string> channelNames,
        Span<double> frames,
        Action<FeatureWindow> onWindow
    )
    {
        SettingsRules.Check(settings, rateHz, channelNames.Count);
        PipelineSettings causal = settings.IsCausal
            ? settings
            : WholeRecordingSteps.Apply(settings, rateHz, channelNames.Count, frames);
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
        for (int left = Frames.Count(frames, _channels); left > 0; )
        {
            int count = _stream.Take(frames, left, _windowEnd);
            frames = frames[(count * _channels)..];
            left -= count;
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

        _stream.Skip(missingFrames);
        while (_windowEnd <= Position)
        {
            EmitWindow();
        }
    }

    /// <summary>Says whether a channel has an electrode off, from the next frame on. It is invalid until the filters have settled after that.</summary>
    public void SetDetached(int channel, bool isDetached) => _stream.Validity.SetDetached(channel, isDetached);

    internal static IEnumerable<string> DescribeBand(PipelineSettings settings, double rateHz) =>
        settings.Band is { } band && band.HighHz >= rateHz / 2
            ?
            [
                FormattableString.Invariant(
                    $"the band's upper edge, {band.HighHz} Hz, is not below half the rate of {rateHz:G7} Hz, so {(band.LowHz > 0 ? "the filter is a high-pass" : "it filters nothing")}."
                ),
            ]
            : [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void EmitWindow()
    {
        WindowFiltered?.Invoke();
        long start = _windowEnd - WindowSamples;
        for (int channel = 0; channel < _channels; channel++)
        {
            _validChannels[channel] = _stream.Validity.IsValidFrom(channel, start);
        }

        bool isValid = !_validChannels.AsSpan().Contains(false);
        if (!isValid && Settings.Normalisation == Normalisation.Window)
        {
            // All channels are divided by a peak that may be the invalid one's.
            Array.Clear(_validChannels);
        }

        if (ComputesFeatures && _validChannels.AsSpan().Contains(true))
        {
            ComputeRow();
        }

        for (int column = 0; !isValid && column < _row.Length; column++)
        {
            _row[column] =
                Columns[column].Channel is >= 0 and int channel && _validChannels[channel] ? _row[column] : double.NaN;
        }

        _windowEnd += StepSamples;
        _onWindow(
            new FeatureWindow
            {
                StartSample = start,
                EndSample = start + WindowSamples,
                Row = ComputesFeatures ? _row : [],
                ValidChannels = _validChannels,
                IsSettled = start >= _stream.Validity.SettledFrom,
                IsIdle = isValid && _stream.IsWindowIdle,
            }
        );
    }

    private void ComputeRow()
    {
        _windowSteps?.Process(_stream.History);
        for (int group = 0; group < ChannelGroup.CountFor(_channels); group++)
        {
            VectorBuffer window = _windowSteps is null
                ? _stream.History.Newest(group, WindowSamples)
                : _windowSteps.Window(group);
            _extractor.ComputeGroup(
                group,
                window,
                _windowSteps?.Threshold(group) ?? Vector.Create(Settings.Threshold),
                _row
            );
        }

        _extractor.ComputeAcrossChannels(_row);
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using EmgHil.Pipeline.Filters;

namespace EmgHil.Pipeline.Steps;

/// <summary>The steps that run on every sample, before the signal is cut into windows: filters, onset detection, and rectifying or the envelope.</summary>
internal sealed class StreamSteps
{
    // Near the middle of the sEMG spectrum, and between the harmonics of both mains frequencies.
    private const double DelayReferenceHz = 135;

    private readonly int _channels;
    private readonly double _rateHz;
    private readonly bool _rectifies;
    private readonly FilterDesign _design;
    private readonly Cascade[] _filters;
    private readonly EnvelopeFollower[] _envelopes;
    private readonly ActivityTracker? _activity;
    private readonly Vector<double>[] _lastInputs;
    private Vector<double> _settledPeak;

    public StreamSteps(
        PipelineSettings settings,
        double rateHz,
        int channels,
        int windowSamples,
        Action<ActivityChange> onActivity
    )
    {
        _channels = channels;
        _rateHz = rateHz;
        _rectifies = settings.Rectify;
        _design = FilterDesign.Of(settings, rateHz);
        _lastInputs = new Vector<double>[ChannelGroup.CountFor(channels)];
        _filters = [.. Enumerable.Range(0, _lastInputs.Length).Select(_ => new Cascade(_design))];
        _envelopes = settings.Envelope is { } envelope
            ? [.. _filters.Select(_ => new EnvelopeFollower(envelope, rateHz))]
            : [];
        _activity = settings.OnsetLevel is { } level
            ? new(level, rateHz, channels, windowSamples, _design, onActivity)
            : null;
        History = new SampleHistory(_filters.Length, windowSamples, Cascade.BlockSamples);
        Validity = new Validity(channels, SettlingTo(Validity.ShareLeftOfRail), SettlingTo(Validity.ShareLeftOfGap));
    }

    public SampleHistory History { get; }

    public Validity Validity { get; }

    /// <summary>The number of the next sample. Missing samples are counted.</summary>
    public long Position { get; private set; }

    public bool IsWindowIdle => _activity is { IsWindowIdle: true };

    /// <summary>False if nobody reads a window from the history, which then stays small enough for the fastest cache.</summary>
    public bool KeepsWindows { get; set; } = true;

    public double SettledPeak => ChannelGroup.Largest(_settledPeak);

    public double DelaySeconds =>
        (
            _design.Delay(2 * Math.PI * Math.Min(DelayReferenceHz / _rateHz, 0.25))
            + (_envelopes.FirstOrDefault()?.DelaySamples ?? 0)
        ) / _rateHz;

    /// <summary>Adds at least one and at most <paramref name="most"/> of the frames to the history, up to the window's end, and returns how many.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Take(ReadOnlySpan<double> frames, int most, long windowEnd)
    {
        int count = (int)Math.Min(windowEnd - Position, Math.Min(most, Cascade.BlockSamples));
        if (_activity is not null)
        {
            // The onset detectors must have seen the good samples before a missing one makes the channel invalid.
            count = FramesBeforeMissing(frames, count);
        }

        Validity.NoteDetachedUntil(Position + count);
        History.Append(count, KeepsWindows ? windowEnd - Position : int.MaxValue);
        int unsettled = (int)Math.Clamp(Validity.SettledFrom - Position, 0, count);
        for (int group = 0; group < _filters.Length; group++)
        {
            Span<Vector<double>> samples = History.Newest(group, count).Span;
            Vector<double> peak = ChannelGroup.Gather(frames, _channels, group, samples);
            bool hasMissing = !Vector.LessThanOrEqualAll(peak, Vector.Create(ChannelGroup.LargestSample));
            if (hasMissing)
            {
                BridgeMissing(group, samples);
            }

            _lastInputs[group] = samples[^1];
            if (hasMissing || !_filters[group].IsEmpty || unsettled > 0)
            {
                _filters[group].Process(samples);
                peak = ChannelGroup.Peak(samples[unsettled..]);
            }

            _settledPeak = Vector.MaxNative(_settledPeak, peak);
        }

        _activity?.Push(frames, History, count, Position, Validity);
        for (int group = 0; group < _filters.Length; group++)
        {
            if (_envelopes.Length > 0)
            {
                _envelopes[group].Process(History.Newest(group, count).Span);
            }
            else if (_rectifies)
            {
                EnvelopeFollower.Rectify(History.Newest(group, count).Span);
            }
        }

        Position += count;
        return count;
    }

    public void Skip(long missingFrames)
    {
        Validity.NoteGap(Position, missingFrames);
        _activity?.Interrupt();
        Position += missingFrames;
    }

    private int SettlingTo(double share) =>
        _design.SettlingSamples(share) + (_envelopes.FirstOrDefault()?.SettlingSamples(share) ?? 0);

    private int FramesBeforeMissing(ReadOnlySpan<double> frames, int count)
    {
        for (int i = _channels; i < count * _channels; i++)
        {
            if (ChannelGroup.IsMissing(frames[i]))
            {
                return i / _channels;
            }
        }

        return count;
    }

    // A NaN would stay in the filter for ever. The filter gets the last good value instead, and no valid window sees what it makes of that.
    private void BridgeMissing(int group, Span<Vector<double>> samples)
    {
        int width = ChannelGroup.Width;
        Span<double> elements = ChannelGroup.Elements(samples);
        for (int i = 0; i < elements.Length; i++)
        {
            if (ChannelGroup.IsMissing(elements[i]))
            {
                elements[i] = i < width ? _lastInputs[group][i] : elements[i - width];
                Validity.NoteBadUntil(group * width + i % width, Position + i / width + 1);
            }
        }
    }
}

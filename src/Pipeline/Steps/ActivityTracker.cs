using System.Numerics;
using System.Runtime.CompilerServices;
using EmgHil.Pipeline.Filters;

namespace EmgHil.Pipeline.Steps;

/// <summary>Follows every channel's onsets, and how much of the latest window had any muscle active.</summary>
internal sealed class ActivityTracker(
    double level,
    double rateHz,
    int channels,
    int windowSamples,
    FilterDesign filter,
    Action<ActivityChange> onChange
)
{
    private readonly OnsetDetector[] _detectors =
    [
        .. Enumerable.Range(0, channels).Select(_ => new OnsetDetector(level, rateHz)),
    ];
    private readonly bool[] _wasActive = new bool[windowSamples];
    private int[]? _startUpLeft;
    private int _oldest;
    private int _activeSamples;

    public bool IsWindowIdle => 2 * _activeSamples < windowSamples;

    /// <summary>Takes the <paramref name="count"/> newest filtered samples, the first of which is number <paramref name="position"/>, and the frames they came from.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Push(ReadOnlySpan<double> frames, SampleHistory history, int count, long position, Validity validity)
    {
        _startUpLeft ??= StartUpSamples(frames[..channels]);
        for (int i = 0; i < count; i++)
        {
            bool anyActive = false;
            for (int channel = 0; channel < channels; channel++)
            {
                OnsetDetector detector = _detectors[channel];
                if (_startUpLeft[channel] > 0 || !validity.IsValidFrom(channel, position + i))
                {
                    _startUpLeft[channel] = Math.Max(0, _startUpLeft[channel] - 1);
                    detector.Interrupt();
                    continue;
                }

                Span<Vector<double>> samples = history.Newest(channel / ChannelGroup.Width, count).Span;
                if (detector.Push(samples[i][channel % ChannelGroup.Width]) is > 0 and int lasted)
                {
                    onChange(new ActivityChange(channel, position + i + 1 - lasted, detector.IsActive));
                }

                anyActive |= detector.IsActive;
            }

            _activeSamples += (anyActive ? 1 : 0) - (_wasActive[_oldest] ? 1 : 0);
            _wasActive[_oldest] = anyActive;
            _oldest = _oldest + 1 == windowSamples ? 0 : _oldest + 1;
        }
    }

    public void Interrupt()
    {
        foreach (OnsetDetector detector in _detectors)
        {
            detector.Interrupt();
        }
    }

    // The filters' response to an offset is no muscle, so a channel waits until that has fallen to half the level.
    private int[] StartUpSamples(ReadOnlySpan<double> firstFrame) =>
        Array.ConvertAll(firstFrame.ToArray(), offset =>
            ChannelGroup.IsMissing(offset) || Math.Abs(offset) <= level / 2
                ? 0
                : filter.SettlingSamples(level / 2 / Math.Abs(offset))
        );
}

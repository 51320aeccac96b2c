using System.Numerics;
using System.Runtime.CompilerServices;

namespace EmgHil.Pipeline.Steps;

/// <summary>Follows every channel's onsets, and how much of the latest window had any muscle active.</summary>
internal sealed class ActivityTracker(double level, double rateHz, int channels, int windowSamples, Action<ActivityChange> onChange)
{
    private readonly OnsetDetector[] _detectors = [.. Enumerable.Range(0, channels).Select(_ => new OnsetDetector(level, rateHz))];
    private readonly bool[] _wasActive = new bool[windowSamples];
    private int _oldest;
    private int _activeSamples;

    public bool IsWindowIdle => 2 * _activeSamples < windowSamples;

    /// <summary>Takes the <paramref name="count"/> newest filtered samples, the first of which is number <paramref name="position"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Push(SampleHistory history, int count, long position, Validity validity)
    {
        for (int i = 0; i < count; i++)
        {
            bool anyActive = false;
            for (int channel = 0; channel < channels; channel++)
            {
                OnsetDetector detector = _detectors[channel];
                if (!validity.IsValidFrom(channel, position + i))
                {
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
}

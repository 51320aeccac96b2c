using EmgHil.Pipeline.Filters;

namespace EmgHil.Pipeline.Steps;

/// <summary>The steps that need the whole recording: zero-phase filtering, and normalising to each channel's peak.</summary>
internal static class WholeRecordingSteps
{
    /// <summary>Filters the frames in place, and returns causal settings for what is left to do.</summary>
    public static PipelineSettings Apply(PipelineSettings settings, double rateHz, int channels, Span<double> frames)
    {
        var filter = new SignalFilter(settings, rateHz, 1);
        int settling = FilterDesign.Of(settings, rateHz).SettlingSamples(Validity.ShareLeftOfRail);
        double[] samples = new double[Frames.Count(frames, channels)],
            peaks = new double[channels];
        for (int channel = 0; channel < channels; channel++)
        {
            for (int i = 0; i < samples.Length; i++)
            {
                double sample = frames[i * channels + channel];
                samples[i] = ChannelGroup.IsMissing(sample) ? double.NaN : sample;
            }

            FilterEachStretch(samples, filter, settings.ZeroPhase, settling);

            // The start-up transient of a causal filter is not the muscle's peak.
            int firstForPeak = settings.ZeroPhase ? 0 : Math.Min(settling, samples.Length / 2);
            for (int i = 0; i < samples.Length; i++)
            {
                frames[i * channels + channel] = samples[i];
                peaks[channel] = i >= firstForPeak ? double.MaxNumber(peaks[channel], Math.Abs(samples[i])) : 0;
            }
        }

        PipelineSettings rest = settings with { Band = null, NotchHz = null, ZeroPhase = false };
        return settings.Normalisation == Normalisation.Recording
            ? rest with
            {
                Normalisation = Normalisation.Reference,
                ReferenceAmplitudes = [.. peaks.Select(peak => peak >= 1e-12 ? peak : 1)],
            }
            : rest;
    }

    // Nothing is filtered across missing samples, and what the filter needs to settle beside them goes missing too.
    private static void FilterEachStretch(Span<double> samples, SignalFilter filter, bool zeroPhase, int settling)
    {
        for (int start = 0; start < samples.Length; )
        {
            int length = samples[start..].IndexOf(double.NaN) is >= 0 and int found ? found : samples.Length - start;
            Span<double> stretch = samples.Slice(start, length);
            if (zeroPhase)
            {
                filter.ProcessZeroPhase(stretch);
            }
            else
            {
                filter.Reset();
                filter.Process(stretch);
            }

            int unsettled = Math.Min(settling, length);
            stretch[..(start > 0 ? unsettled : 0)].Fill(double.NaN);
            stretch[^(zeroPhase && start + length < samples.Length ? unsettled : 0)..].Fill(double.NaN);
            start += length + 1;
        }
    }
}

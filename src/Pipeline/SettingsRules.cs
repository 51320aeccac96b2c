using EmgHil.Pipeline.Features;

namespace EmgHil.Pipeline;

/// <summary>The limits of <see cref="PipelineSettings"/>. Each rule asks "is it inside?", so NaN is refused.</summary>
internal static class SettingsRules
{
    public const int MostOrder = 12;
    public const int MostHarmonics = 50;
    public const double LowestEdgeHz = 0.1;
    public const int FewestWindowSamples = 4;
    public const int MostWindowSamples = 1 << 20;

    // Keeps a mistyped window from asking for gigabytes.
    private const long MostSamplesHeld = 1 << 24;

    public static void Check(PipelineSettings s)
    {
        CheckFilter(s);
        Require(s.WindowSeconds > 0, nameof(s.WindowSeconds), $"the window must be longer than 0, such as 250ms.");
        Require(s.StepSeconds > 0, nameof(s.StepSeconds), $"the step must be longer than 0, such as 50ms.");
        Require(
            s.Threshold is >= 0 and <= ChannelGroup.LargestSample,
            nameof(s.Threshold),
            $"the threshold must be 0 or more, not {s.Threshold}."
        );
        Require(
            s.OnsetLevel is null or > 0,
            nameof(s.OnsetLevel),
            $"the onset level must be more than 0, such as 15uV."
        );
        Require(
            s.Envelope
                is null
                    or { Kind: EnvelopeKind.LowPass, CutoffHz: >= LowestEdgeHz }
                    or { Kind: EnvelopeKind.Mean or EnvelopeKind.Rms, Seconds: > 0 },
            nameof(s.Envelope),
            $"an envelope needs a length above 0, or a cut-off of at least {LowestEdgeHz} Hz."
        );
        Require(
            Enum.IsDefined(s.Normalisation),
            nameof(s.Normalisation),
            $"there is no normalisation number {(int)s.Normalisation}."
        );
        Require(
            s.Normalisation != Normalisation.Reference
                || (s.ReferenceAmplitudes is { Count: > 0 } && s.ReferenceAmplitudes.All(a => a >= 1e-12)),
            nameof(s.ReferenceAmplitudes),
            $"normalising to a reference needs an amplitude above 0 for each channel, or one for all."
        );
        CheckBand(s.RatioLowBand, nameof(s.RatioLowBand));
        CheckBand(s.RatioHighBand, nameof(s.RatioHighBand));
        _ = FeatureSelection.Of(s.Features);
    }

    public static void Check(PipelineSettings s, double rateHz, int channels)
    {
        Check(s);
        CheckStream(rateHz, channels);
        double window = Samples(s.WindowSeconds, rateHz),
            most = Math.Min(MostWindowSamples, MostSamplesHeld / channels);
        Require(
            window >= FewestWindowSamples && window <= most,
            nameof(s.WindowSeconds),
            $"a window of {s.WindowSeconds * 1e3:G6} ms holds {window} samples at {rateHz:G7} Hz. Choose one that holds {FewestWindowSamples} to {most}."
        );
        Require(
            Samples(s.StepSeconds, rateHz) is >= 1 and <= int.MaxValue,
            nameof(s.StepSeconds),
            $"a step of {s.StepSeconds * 1e3:G6} ms is {Samples(s.StepSeconds, rateHz)} samples at {rateHz:G7} Hz. Choose one of 1 to {int.MaxValue} samples."
        );
        if (s.Envelope is { Kind: EnvelopeKind.LowPass } lowPass)
        {
            Require(
                lowPass.CutoffHz < rateHz / 2,
                nameof(s.Envelope),
                $"the envelope's cut-off must be below half the rate, {rateHz / 2:G7} Hz."
            );
        }
        else if (s.Envelope is { } moving)
        {
            double length = Samples(moving.Seconds, rateHz);
            Require(
                length >= 1 && length <= most,
                nameof(s.Envelope),
                $"the envelope spans {length} samples at {rateHz:G7} Hz. Choose one that spans 1 to {most}."
            );
        }

        Require(
            s.Normalisation != Normalisation.Reference
                || s.ReferenceAmplitudes.Count == 1
                || s.ReferenceAmplitudes.Count == channels,
            nameof(s.ReferenceAmplitudes),
            $"there are {s.ReferenceAmplitudes?.Count} reference amplitudes for {channels} channels. Give one for each, or one for all."
        );
    }

    public static void CheckStream(double rateHz, int channels)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(channels);
        if (!(rateHz > 0 && double.IsFinite(rateHz)))
        {
            throw new ArgumentOutOfRangeException(nameof(rateHz), rateHz, "The rate must be above 0.");
        }
    }

    public static void CheckFilter(PipelineSettings s)
    {
        if (s.Band is { } band)
        {
            CheckBand(band, nameof(s.Band));
            Require(
                band is { LowHz: 0 or >= LowestEdgeHz, HighHz: >= LowestEdgeHz }
                    && band.HighHz - band.LowHz >= LowestEdgeHz / 2,
                nameof(s.Band),
                $"the band {band.LowHz}-{band.HighHz} Hz is too low or too narrow. Edges are in Hz, not shares of the rate; the least is {LowestEdgeHz}."
            );
        }

        Require(
            s.Order is >= 1 and <= MostOrder,
            nameof(s.Order),
            $"the filter's order must be 1 to {MostOrder}, not {s.Order}."
        );
        Require(
            s.NotchHz is null or >= 1,
            nameof(s.NotchHz),
            $"a notch at {s.NotchHz} Hz is too low. Give the mains frequency, 50 or 60, or none."
        );
        Require(
            s.NotchHarmonics is >= 1 and <= MostHarmonics,
            nameof(s.NotchHarmonics),
            $"the notch's harmonics must be 1 to {MostHarmonics}, not {s.NotchHarmonics}."
        );
    }

    /// <summary>The nearest whole number of samples; a half goes to the even one, as in NumPy.</summary>
    public static double Samples(double seconds, double rateHz) => Math.Round(seconds * rateHz);

    public static void Require(bool holds, string setting, FormattableString message)
    {
        if (!holds)
        {
            throw new PipelineSettingsException(setting, message);
        }
    }

    private static void CheckBand(FrequencyBand band, string setting) =>
        Require(
            band.LowHz >= 0 && band.HighHz > band.LowHz,
            setting,
            $"the band {band.LowHz}-{band.HighHz} Hz is empty. Write the lower edge first, as in 20-450."
        );
}

using System.Text.Json.Serialization;

namespace EmgHil.Pipeline;

/// <summary>
/// What is done to a signal to get rows of features, with the steps in the order in which they run. Amplitudes are in the signal's unit.
/// The settings serialise with System.Text.Json.
/// </summary>
public sealed record PipelineSettings
{
    /// <summary>The Butterworth pass band, or null for none. An upper edge at or above half the rate makes it a high-pass.</summary>
    public FrequencyBand? Band { get; init; } = new(20, 450);

    /// <summary>The order of the Butterworth prototype, as in SciPy and MATLAB: an order-4 band-pass has 8 poles.</summary>
    public int Order { get; init; } = 4;

    /// <summary>The mains frequency to remove, or null for none.</summary>
    public double? NotchHz { get; init; }

    /// <summary>The highest multiple of <see cref="NotchHz"/> to remove; 1 is the mains frequency alone.</summary>
    public int NotchHarmonics { get; init; } = 1;

    /// <summary>Filters forwards and then backwards, which needs the whole recording.</summary>
    public bool ZeroPhase { get; init; }

    /// <summary>The RMS amplitude from which a muscle counts as active, or null to detect no onsets and call no window idle.</summary>
    public double? OnsetLevel { get; init; }

    /// <summary>Takes the absolute value of the filtered signal.</summary>
    public bool Rectify { get; init; }

    /// <summary>Replaces the signal by its envelope, unless null.</summary>
    public Envelope? Envelope { get; init; }

    /// <summary>The length of a window, rounded to the nearest sample.</summary>
    public double WindowSeconds { get; init; } = 0.25;

    /// <summary>From the start of one window to that of the next, rounded to the nearest sample.</summary>
    public double StepSeconds { get; init; } = 0.05;

    /// <summary>Wavelet-denoises each window.</summary>
    public bool Denoise { get; init; }

    /// <summary>What each window, and the threshold with it, is divided by.</summary>
    public Normalisation Normalisation { get; init; }

    /// <summary>For <see cref="Normalisation.Reference"/>: an amplitude for each channel, or one for all.</summary>
    public IReadOnlyList<double> ReferenceAmplitudes { get; init; } = [];

    /// <summary>Names of features and of feature sets, as <see cref="FeatureNames"/> lists them.</summary>
    public IReadOnlyList<string> Features { get; init; } = ["TFAD"];

    /// <summary>The amplitude threshold of ZC, SSC, WAMP and MYOP.</summary>
    public double Threshold { get; init; } = 10;

    /// <summary>The band above the line in the frequency ratio FR. Its upper edge is left out.</summary>
    public FrequencyBand RatioLowBand { get; init; } = new(30, 250);

    /// <summary>The band below the line in the frequency ratio FR. Both edges are included.</summary>
    public FrequencyBand RatioHighBand { get; init; } = new(250, 500);

    /// <summary>Whether every step can run on a live stream. If not, use <see cref="FeaturePipeline.RunWhole"/>.</summary>
    [JsonIgnore]
    public bool IsCausal => !ZeroPhase && Normalisation != Normalisation.Recording;

    /// <summary>Checks all that does not depend on the rate or the channels.</summary>
    /// <exception cref="PipelineSettingsException">A setting cannot be used.</exception>
    public void Validate() => SettingsRules.Check(this);
}

/// <summary>A range of frequencies.</summary>
/// <param name="LowHz">The lower edge. For a filter, 0 makes it a low-pass.</param>
/// <param name="HighHz">The upper edge.</param>
public readonly record struct FrequencyBand(double LowHz, double HighHz);

/// <summary>A causal estimate of a signal's amplitude.</summary>
/// <param name="Kind">How it is computed.</param>
/// <param name="Seconds">The length of a moving mean or RMS.</param>
/// <param name="CutoffHz">The cut-off of a low-pass.</param>
public sealed record Envelope(EnvelopeKind Kind, double Seconds = 0, double CutoffHz = 0);

/// <summary>The ways to compute an <see cref="Envelope"/>.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<EnvelopeKind>))]
public enum EnvelopeKind
{
    /// <summary>The moving mean of the absolute value.</summary>
    Mean,

    /// <summary>The moving root mean square.</summary>
    Rms,

    /// <summary>The linear envelope: the absolute value through a second-order Butterworth low-pass.</summary>
    LowPass,
}

/// <summary>What a window is divided by before its features are taken.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<Normalisation>))]
public enum Normalisation
{
    /// <summary>Nothing.</summary>
    None,

    /// <summary>Each channel's <see cref="PipelineSettings.ReferenceAmplitudes"/>, such as that of a maximal voluntary contraction.</summary>
    Reference,

    /// <summary>The window's largest absolute value on any channel, which removes the effort and keeps the pattern across muscles.</summary>
    Window,

    /// <summary>Each channel's largest absolute value, once filtered, in the whole recording.</summary>
    Recording,
}

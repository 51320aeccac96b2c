using EmgHil.Harness.Input;
using EmgHil.Harness.Input.Binding;
using EmgHil.Pipeline;

namespace EmgHil.Harness.Scenarios;

/// <summary>A scenario's <c>pipeline:</c>, or the same from <c>PipelineFlags</c>. Each key that is given overrides the preset.</summary>
internal sealed partial record PipelineSection : Section
{
    public static IEnumerable<string> Presets => PipelinePreset.All.Select(preset => preset.Name);

    public static IEnumerable<string> Sets => FeatureNames.Sets;

    [Key(
        "The published study whose pipeline to start from. The defaults of the other keys hold when there is none.",
        Choices = nameof(Presets),
        Shorthand = true
    )]
    public string? Preset { get; init; }

    [Key("The Butterworth pass band in Hz, or none. Default: 20-450.")]
    public BandText? Band { get; init; }

    [Key("The order of the Butterworth prototype; an order-4 band-pass has 8 poles. Default: 4.")]
    public int? Order { get; init; }

    [Key("The mains frequency to remove, 50 or 60, or none. Default: none.")]
    public NotchText? Notch { get; init; }

    [Key("The highest multiple of the mains frequency to remove. Default: 1.")]
    public int? NotchHarmonics { get; init; }

    [Key("Filter forwards and backwards. For recordings only; a live stream cannot. Default: false.")]
    public bool? ZeroPhase { get; init; }

    [Key(
        "The RMS from which a muscle counts as active, like 15uV; windows that are mostly idle are cut. Default: none."
    )]
    public Level? OnsetLevel { get; init; }

    [Key("Take the absolute value of the filtered signal. Default: false.")]
    public bool? Rectify { get; init; }

    [Key("Replace the signal by its envelope: mean:50ms, rms:50ms, low-pass:6Hz or none. Default: none.")]
    public EnvelopeText? Envelope { get; init; }

    [Key("The length of a window. Default: 250ms.")]
    public Duration? Window { get; init; }

    [Key("From the start of one window to that of the next. Default: 50ms.")]
    public Duration? Step { get; init; }

    [Key("Wavelet-denoise each window. Default: false.")]
    public bool? Denoise { get; init; }

    [Key(
        "Divide each window by the reference, by the window's peak, or by each channel's peak in the recording. Default: none."
    )]
    public Normalisation? Normalise { get; init; }

    [Key(
        "The amplitudes to normalise to, such as those of a maximal contraction: one for each channel, or one for all."
    )]
    public IReadOnlyList<Level>? Reference { get; init; }

    [Key("A named set of features. Default: TFAD.", Choices = nameof(Sets))]
    public string? Set { get; init; }

    [Key("Features and sets by name, in place of a set.")]
    public IReadOnlyList<Word>? Features { get; init; }

    [Key(
        "The amplitude threshold of ZC, SSC, WAMP and MYOP. Default: 10uV, or 10 counts in a recording that has no unit."
    )]
    public Level? Threshold { get; init; }

    [Key("The band above the line in the frequency ratio FR. Default: 30-250.")]
    public BandText? RatioLowBand { get; init; }

    [Key("The band below the line in the frequency ratio FR. Default: 250-500.")]
    public BandText? RatioHighBand { get; init; }

    public PipelinePreset? ChosenPreset => Preset is null ? null : PipelinePreset.Find(Preset);

    /// <summary>The amplitudes that the user wrote, whose unit has to suit the signal's.</summary>
    public IEnumerable<Level> Levels => new[] { Threshold, OnsetLevel }.OfType<Level>().Concat(Reference ?? []);

    public override void Validate()
    {
        if (Set is not null && Features is not null)
        {
            throw Error(
                nameof(Features),
                $"there is both a set and a list of features. Keep the list, which may hold sets too: {string.Join(',', FeatureWords().Prepend(new(Set, Place)))}."
            );
        }

        if (Reference is not null && Normalise is not (null or Normalisation.Reference))
        {
            throw Error(
                nameof(Reference),
                "reference amplitudes are used only when normalising to 'reference'. Leave out one of the two."
            );
        }

        foreach (Word word in FeatureWords().Where(word => !word.Text.Contains('(')))
        {
            Spelling.Match(word.Text, FeatureNames.Features.Concat(FeatureNames.Sets), "feature or set", word.Place);
        }

        if (
            Place.Line > 0
            && Levels.FirstOrDefault(level => level.Unit is LevelUnit.Bare or LevelUnit.Counts)
                is { Value: not null } bare
        )
        {
            throw new InputException(bare.Place, $"'{bare.Text}' needs a unit: write it like 10uV.");
        }

        // A scenario is a live stream.
        if (Place.Line > 0 && !ToSettings().IsCausal)
        {
            throw Error(
                ZeroPhase == true ? nameof(ZeroPhase) : nameof(Normalise),
                "this step needs the whole recording, and a scenario's pipeline runs live. Leave it out, or use it with emghil features on the capture."
            );
        }

        try
        {
            ToSettings().Validate();
        }
        catch (PipelineSettingsException error)
        {
            throw Explain(error);
        }
    }

    public PipelineSettings ToSettings()
    {
        PipelineSettings preset = ChosenPreset?.Settings ?? new();
        return preset with
        {
            Band = Band is { } band ? band.Band : preset.Band,
            Order = Order ?? preset.Order,
            NotchHz = Notch is { } notch ? notch.Hz : preset.NotchHz,
            NotchHarmonics = NotchHarmonics ?? preset.NotchHarmonics,
            ZeroPhase = ZeroPhase ?? preset.ZeroPhase,
            OnsetLevel = OnsetLevel is { } onset ? onset.Value : preset.OnsetLevel,
            Rectify = Rectify ?? preset.Rectify,
            Envelope = Envelope is { } envelope ? envelope.Envelope : preset.Envelope,
            WindowSeconds = Window?.Seconds ?? preset.WindowSeconds,
            StepSeconds = Step?.Seconds ?? preset.StepSeconds,
            Denoise = Denoise ?? preset.Denoise,
            Normalisation = Normalise ?? (Reference is null ? preset.Normalisation : Normalisation.Reference),
            ReferenceAmplitudes = Reference is null
                ? preset.ReferenceAmplitudes
                : [.. Reference.Select(level => level.Value ?? 0)],
            Features =
                Set is not null ? [Set]
                : Features is null ? preset.Features
                : [.. FeatureWords().Select(word => word.Text.Replace('_', '-'))],
            Threshold = Threshold is { } threshold ? threshold.Value ?? 0 : preset.Threshold,
            RatioLowBand = RatioLowBand is { } low ? low.Band ?? default : preset.RatioLowBand,
            RatioHighBand = RatioHighBand is { } high ? high.Band ?? default : preset.RatioHighBand,
        };
    }

    /// <summary>Starts the pipeline on a live stream in microvolts.</summary>
    public FeaturePipeline Start(double rateHz, IReadOnlyList<string> channelNames, Action<FeatureWindow> onWindow)
    {
        try
        {
            return new FeaturePipeline(ToSettings(), rateHz, channelNames, onWindow);
        }
        catch (PipelineSettingsException error)
        {
            throw Explain(error);
        }
    }

    /// <summary>The same refusal, at the key or flag that sets the setting.</summary>
    public InputException Explain(PipelineSettingsException error)
    {
        string property = error.Setting switch
        {
            nameof(PipelineSettings.NotchHz) => nameof(Notch),
            nameof(PipelineSettings.WindowSeconds) => nameof(Window),
            nameof(PipelineSettings.StepSeconds) => nameof(Step),
            nameof(PipelineSettings.Normalisation) => nameof(Normalise),
            nameof(PipelineSettings.ReferenceAmplitudes) => nameof(Reference),
            _ => error.Setting,
        };
        return Place.Line > 0
            ? Error(property, error.Message)
            : new InputException(new Place(SectionKey.FlagOf(property)), error.Message);
    }

    // "MAV,WL" and "MAV WL" are lists too.
    private IEnumerable<Word> FeatureWords() =>
        from word in Features ?? []
        from name in word.Text.Split([',', ';', ' '], StringSplitOptions.RemoveEmptyEntries)
        select word with
        {
            Text = name,
        };
}

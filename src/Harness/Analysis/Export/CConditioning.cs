using EmgHil.Pipeline;
using EmgHil.Pipeline.Filters;
using EmgHil.Pipeline.Steps;

namespace EmgHil.Harness.Analysis.Export;

/// <summary>Writes <c>condition</c>, the steps that run on every sample: filters, onsets, and rectifying or the envelope.</summary>
internal sealed class CConditioning(FeaturePipeline pipeline, int channels, CFile source, CState state)
{
    // The gain comes last, so the values before it are larger by its inverse.
    private const double LeastGain = 1e-25;

    // From half the onset level up to the chip's whole range.
    private const int OffsetDoublings = 24;

    private readonly FilterDesign _filter = FilterDesign.Of(pipeline.Settings, pipeline.RateHz);
    private readonly List<string> _statements = [];

    public void Write()
    {
        FilterDesign lowPass = pipeline.Settings.Envelope is { Kind: EnvelopeKind.LowPass } envelope
            ? EnvelopeFollower.LowPassOf(envelope, pipeline.RateHz)
            : FilterDesign.None;
        WriteSections([.. _filter.Sections, .. lowPass.Sections]);
        _statements.Add($"const float filtered = {Filtering(_filter, "filter", firstSection: 0, "raw")};");
        if (pipeline.Settings.OnsetLevel is { } level)
        {
            WriteOnsets(level);
        }

        string result = pipeline.Settings.Envelope?.Kind switch
        {
            EnvelopeKind.LowPass => Filtering(lowPass, "envelope", _filter.Sections.Length, "fabsf(filtered)"),
            EnvelopeKind.Mean => MovingMean("fabsf(filtered)"),
            EnvelopeKind.Rms => $"sqrtf({MovingMean("filtered * filtered")})",
            _ => pipeline.Settings.Rectify ? "fabsf(filtered)" : "filtered",
        };
        source.Line("/* What is done to every sample before it joins a window. */");
        source.Line("static float condition(emg_model *model, int channel, float raw)");
        source.Line("{");
        if (_filter.Sections.Length == 0)
        {
            source.Line("    (void)model;");
            source.Line("    (void)channel;");
        }

        _statements.ForEach(statement => source.Line($"    {statement}"));
        source.Line($"    return {result};");
        source.Line("}");
        source.Line();
    }

    private void WriteSections(Biquad[] sections)
    {
        if (sections.Length > 0)
        {
            source.Floats(
                "sections",
                sections.SelectMany(s => (double[])[s.B2, 1 + s.B1 + s.B2, s.A2, 1 + s.A1 + s.A2]),
                "The band, the notches and the envelope's low-pass, as far as the model has them."
            );
            source.Part("filter");
        }
    }

    private string Filtering(FilterDesign design, string member, int firstSection, string input)
    {
        int count = design.Sections.Length;
        if (count == 0)
        {
            return input;
        }

        if (design.Gain < LeastGain)
        {
            throw new ArgumentException(
                "its filter is too narrow for single precision at this rate. Train it with a lower --order."
            );
        }

        state.Floats(member, "a value and its last change, before and after each section", channels, 2 * (count + 1));
        return $"{CFile.Float(design.Gain)} * run_sections(model->{member}[channel], {firstSection}, {count}, {input})";
    }

    private string MovingMean(string input)
    {
        int samples = (int)SettingsRules.Samples(pipeline.Settings.Envelope!.Seconds, pipeline.RateHz);
        state.Floats("envelope", "a ring of the values in the moving mean", channels, samples);
        state.Floats("envelope_sum", "their sum", channels);
        state.Counters("envelope_oldest", "the place in that ring");
        source.Define("ENVELOPE_SAMPLES", samples);
        source.Line();
        source.Part("moving_mean");
        return $"moving_mean(model, channel, {input})";
    }

    private void WriteOnsets(double level)
    {
        var detector = new OnsetDetector(level, pipeline.RateHz);
        state.Floats("mean_square", "the onset detector's running power", channels);
        state.Counters("samples_against", "for how long that has disagreed with is_active", channels);
        state.Counters("start_up_left", "samples until onsets are looked for", channels);
        state.Octets("is_active", "each muscle", channels);
        state.Octets("was_active", "whether any muscle was, at each sample of the ring", pipeline.WindowSamples);
        source.Define("ONSET_LEVEL", CFile.Float(level));
        source.Define("ONSET_WEIGHT", CFile.Float(detector.Weight), "of the newest sample in the running power");
        source.Define("ONSET_SAMPLES", detector.OnsetSamples);
        source.Define("OFFSET_SAMPLES", detector.OffsetSamples);
        source.Line();
        source.Integers(
            "start_up",
            [0, .. Enumerable.Range(1, OffsetDoublings).Select(times => _filter.SettlingSamples(Math.Pow(2, -times)))],
            "Samples until the filters have cut a step to 1, 1/2, 1/4 and so on."
        );
        source.Part("onsets");
        _statements.Add("follow_muscle(model, channel, raw, filtered);");
    }
}

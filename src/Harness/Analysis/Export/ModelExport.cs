using EmgHil.Pipeline;
using EmgHil.Pipeline.Models;

namespace EmgHil.Harness.Analysis.Export;

/// <summary>A model's whole pipeline as C99.</summary>
/// <param name="Files">Each file's text, by its path in the output folder.</param>
/// <param name="RamBytes">The size of the struct that holds all its state.</param>
/// <param name="TableBytes">The constants in flash, beside the code.</param>
internal sealed record ModelExport(IReadOnlyDictionary<string, string> Files, long RamBytes, long TableBytes)
{
    /// <exception cref="ArgumentException">Something of the model cannot be exported; the message names it.</exception>
    public static ModelExport Of(PipelineModel model)
    {
        PipelineSettings causal = model.Pipeline.IsCausal
            ? model.Pipeline
            : model.Pipeline with
            {
                ZeroPhase = false,
                Normalisation = Normalisation.None,
            };
        var pipeline = new FeaturePipeline(causal, model.Signal.RateHz, model.Signal.Channels, _ => { });
        var features = new CFeatures(model, pipeline);
        if (Obstacles(model, features).ToList() is [_, ..] obstacles)
        {
            throw new ArgumentException($"it cannot be exported: {string.Join("; ", obstacles)}. Train it again.");
        }

        CState state = CommonState(model, pipeline, features);
        CFile source = Source(model, pipeline, features, state);
        var check = new CFile();
        check.Part("check");
        return new ModelExport(
            new OrderedDictionary<string, string>
            {
                ["emg_model.h"] = Header(model, pipeline, features, state, source.ConstantBytes),
                ["emg_model.c"] = source.ToString(),
                ["test/check.c"] = check.ToString(),
                ["test/vectors.h"] = new TestVectors(model, pipeline, features).Write(),
            },
            state.Bytes,
            source.ConstantBytes
        );
    }

    private static IEnumerable<string> Obstacles(PipelineModel model, CFeatures features)
    {
        if (!CClassifier.Supports(model.Classifier.Classifier))
        {
            yield return $"the classifier {model.Classifier.Settings.Name} has no C form (lda, qda, svm, tree, random-tree, forest and mlp have)";
        }

        if (features.Unsupported.Any())
        {
            yield return $"only the features of the set TFAD have a C form, not {string.Join(", ", features.Unsupported)}";
        }

        if (model.Pipeline.Denoise)
        {
            yield return "the step denoise has no C form";
        }

        if (model.Pipeline.ZeroPhase)
        {
            yield return "zero-phase filtering needs the whole recording";
        }

        if (model.Pipeline.Normalisation == Normalisation.Recording)
        {
            yield return "normalising to the recording needs the whole recording";
        }
    }

    private static CState CommonState(PipelineModel model, FeaturePipeline pipeline, CFeatures features)
    {
        int channels = model.Signal.Channels.Count;
        var state = new CState();
        state.Floats("features", "of the latest decision, channel after channel", features.Count);
        state.Floats(
            "history",
            "a ring of each channel's latest conditioned samples",
            channels,
            pipeline.WindowSamples
        );
        state.Floats("window", "one channel's, in order", pipeline.WindowSamples);
        state.Floats("last_good", "each channel's latest sample with its electrodes on", channels);
        state.Counters("clean", "valid samples in a row, up to a window; negative while settling", channels);
        state.Counters("oldest", "the place in the ring");
        state.Counters("until_window", "frames until the next window ends");
        state.Counters("pushed", "frames so far, until the filters have settled");
        state.Counters("voters", "how many labels are in `recent`");
        state.Counters("votes", "how often each label is", model.Labels.Count);
        state.Octets("recent", "the latest labels, newest first", model.Vote);
        return state;
    }

    private static CFile Source(PipelineModel model, FeaturePipeline pipeline, CFeatures features, CState state)
    {
        var source = new CFile { TableQualifier = "IN_FLASH " };
        source.Part("prelude");
        source.Define("SETTLING_SAMPLES", pipeline.SettlingSamples, "at the start, and after an electrode was off");
        source.Define("GAP_SETTLING_SAMPLES", pipeline.GapSettlingSamples, "after lost frames");
        source.Line();
        source.Names("emg_model_labels[EMG_MODEL_LABELS]", model.Labels);
        source.Names("emg_model_channels[EMG_MODEL_CHANNELS]", model.Signal.Channels);
        source.Line($"const char emg_model_unit[] = {CFile.Literal(model.Signal.Unit)};");
        source.Line();
        new CConditioning(pipeline, model.Signal.Channels.Count, source, state).Write();
        features.Write(source, state);
        new CClassifier(model.Classifier, features, source, state).Write();
        source.Part("vote");
        source.Part("interface");
        return source;
    }

    private static string Header(
        PipelineModel model,
        FeaturePipeline pipeline,
        CFeatures features,
        CState state,
        long tableBytes
    )
    {
        var header = new CFile();
        header.Part("header_start");
        header.Define("EMG_MODEL_RATE_HZ", CFile.Float(model.Signal.RateHz), "frames must come at this rate");
        header.Define("EMG_MODEL_CHANNELS", model.Signal.Channels.Count);
        header.Define("EMG_MODEL_WINDOW", pipeline.WindowSamples, "frames");
        header.Define("EMG_MODEL_STEP", pipeline.StepSamples, "frames from one decision to the next");
        header.Define("EMG_MODEL_FEATURES", features.Count, $"of each channel: {string.Join(' ', features.Names)}");
        header.Define("EMG_MODEL_LABELS", model.Labels.Count);
        header.Define("EMG_MODEL_VOTE", model.Vote, "decisions that vote");
        header.Define("EMG_MODEL_RAM_BYTES", state.Bytes, "sizeof(emg_model)");
        header.Define("EMG_MODEL_TABLE_BYTES", tableBytes, "constants in flash, beside the code");
        header.Line();
        state.WriteTo(header);
        header.Part("header_end");
        return header.ToString();
    }
}

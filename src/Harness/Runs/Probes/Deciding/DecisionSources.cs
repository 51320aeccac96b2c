using EmgHil.Harness.Analysis.Files;
using EmgHil.Harness.Analysis.Learning;
using EmgHil.Harness.Input;
using EmgHil.Harness.Scenarios;
using EmgHil.Pipeline;
using EmgHil.Pipeline.Models;
using EmgHil.SignalSynth;

namespace EmgHil.Harness.Runs.Probes.Deciding;

/// <summary>Works out, for a pipeline that is the user's own, which labels it has and what it should say.</summary>
internal static class DecisionSources
{
    /// <summary>The labels and the window are the scenario's, or those of the model that was exported to the board.</summary>
    public static FirmwareDecisions OfFirmware(
        ClassifySection section,
        double rateHz,
        IReadOnlyList<string> channelNames
    )
    {
        section.RequireOnlyFirmwareKeys();
        if (section.Model is not { } file)
        {
            return section.Labels is { } labels
                ? new FirmwareDecisions([.. labels.Select(label => label.Text)], section.Window.Seconds, rateHz)
                : throw new InputException(
                    section.Place,
                    "the board sends its own decisions, so say what their numbers stand for: classify: { labels: [rest, grip] }, or the 'model' that was exported."
                );
        }

        PipelineModel model = ModelFile.ReadForStream(file);
        if (
            new SignalLayout(rateHz, channelNames).DifferenceFrom(
                InputName.Among(channelNames, model.Signal),
                "the model"
            ) is
            { } difference
        )
        {
            throw new InputException(section.Place, $"the signal does not suit the model: {difference}");
        }

        // A board may repeat a decision until the next, so it can be a step older than its window.
        var pipeline = new FeaturePipeline(model.Pipeline, rateHz, channelNames, _ => { });
        double spanSeconds = (pipeline.WindowSamples + pipeline.StepSamples) / rateHz;
        return new FirmwareDecisions(
            model.Labels,
            section.Has(nameof(section.Window)) ? section.Window.Seconds : spanSeconds,
            rateHz
        )
        {
            StartUpSeconds = spanSeconds + (pipeline.SettlingSamples / rateHz),
        };
    }

    /// <summary>Those that the scenario lists, or else all that the signal and the training trials have.</summary>
    public static IReadOnlyList<string> LabelsOfProgram(
        ClassifySection section,
        SignalSource signal,
        TrainingTrials? trials
    )
    {
        if (section.Labels is { } listed)
        {
            return [.. listed.Select(label => label.Text)];
        }

        IEnumerable<string> all = [.. signal.Steps.Select(step => step.Activity.Name), .. trials?.Labels ?? []];
        return all.Any()
            ? [.. all.DistinctBy(label => Spelling.Find(label, all)).Order(StringComparer.Ordinal)]
            : throw new InputException(
                section.Place,
                "this signal has no activities of its own, so list what the program may answer, like 'labels: [rest, grip]'."
            );
    }

    /// <summary>What the subject truly does. Every activity needs a label, but for a rest that <paramref name="mayOmitRest"/>.</summary>
    public static ActivityTimeline TruthOf(
        ScenarioSection scenario,
        SignalSource signal,
        ClassifySection section,
        IReadOnlyList<string> labels,
        bool mayOmitRest
    )
    {
        bool IsOmitted(string activity) => mayOmitRest && ScenarioModel.IsRest(activity);
        if (scenario.Signal.Synth is null)
        {
            Word label = section.Label
                ?? throw new InputException(section.Place, $"say what the signal truly is, like 'label: {labels[0]}'.");
            return ActivityTimeline.Throughout(
                labels.Contains(label.Text) || IsOmitted(label.Text)
                    ? label.Text
                    : Spelling.Match(label.Text, labels, "label", label.Place)
            );
        }

        if (section.Label is not null)
        {
            throw section.Error(nameof(section.Label), "a synthetic signal knows its own activities. Leave this out.");
        }

        var truth = ActivityTimeline.Of(signal.Steps);
        string? unknown = truth.Labels.FirstOrDefault(activity =>
            Spelling.Find(activity, labels) is null && !IsOmitted(activity)
        );
        if (unknown is null)
        {
            return truth;
        }

        throw new InputException(
            section.Place,
            section.Labels is null
                ? $"the signal has '{unknown}', and the model knows only {string.Join(", ", labels)}. Train on it too."
                : $"the signal has '{unknown}', and the labels are only {string.Join(", ", labels)}. Add it to them."
        );
    }
}

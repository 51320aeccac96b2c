using EmgHil.Harness.Analysis.Learning;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Input;
using EmgHil.Harness.Results;
using EmgHil.Harness.Scenarios;
using EmgHil.Pipeline;
using EmgHil.Pipeline.Models;

namespace EmgHil.Harness.Runs.Probes;

/// <summary>Classifies the host's windows as they come, and compares the decisions with what the subject truly did.</summary>
internal sealed class ClassificationProbe : Probe
{
    private readonly DecisionScore? _score;
    private readonly IDecisionSource? _source;
    private double _arrivalSeconds;

    public ClassificationProbe(RunContext run)
    {
        if (
            run.Scenario.Classify is null
            && !run.Expects(
                Measured.Accuracy,
                Measured.Kappa,
                Measured.WorstClassAccuracy,
                Measured.Decisions,
                Measured.DecisionDelay,
                Measured.MeanDecisionDelay
            )
        )
        {
            return;
        }

        ClassifySection section = run.Scenario.Classify ?? new() { Place = run.Scenario.Signal.Place };
        PipelineModel model = ScenarioModel.Of(run.Scenario, section, run.Options.Cancellation);
        RequireSuited(model, run.Acquisition, section);
        _source = ModelDecisions.For(model, run, sharesWindows: section.Model is null);
        _score = new DecisionScore(_source, TruthOf(run.Scenario, run.Acquisition, section, model), run.RateHz);
        _source.Decided += decision => _score.Add(decision, _arrivalSeconds);
    }

    public override bool IsWanted => _score is not null;

    public override void OnSamples(SampleBlock block)
    {
        _arrivalSeconds = block.ArrivalSeconds;
        _source!.OnSamples(block);
    }

    public override void OnWindow(FeatureWindow window) => _source!.OnWindow(window);

    public override void Finish(Readings readings) => _score!.Report(readings);

    public override void Illustrate(Figures figures) => _score!.Illustrate(figures);

    public static void RequireSuited(PipelineModel model, Acquisition host, ClassifySection section)
    {
        if (
            new SignalLayout(host.RateHz, host.Signal.ChannelNames).DifferenceFrom(model.Signal, "the model") is
            { } difference
        )
        {
            throw new InputException(section.Place, $"what the host receives does not suit the model: {difference}");
        }
    }

    public static ActivityTimeline TruthOf(
        ScenarioSection scenario,
        Acquisition host,
        ClassifySection section,
        PipelineModel model
    )
    {
        if (scenario.Signal.Synth is null)
        {
            Word label = section.Label
                ?? throw new InputException(
                    section.Place,
                    $"say what the signal truly is, like 'label: {model.Labels[0]}'."
                );
            return ActivityTimeline.Throughout(
                model.Labels.Contains(label.Text)
                    ? label.Text
                    : Spelling.Match(label.Text, model.Labels, "label", label.Place)
            );
        }

        if (section.Label is not null)
        {
            throw section.Error(nameof(section.Label), "a synthetic signal knows its own activities. Leave this out.");
        }

        var truth = ActivityTimeline.Of(host.Signal.Steps);
        bool IsCutOut(string activity) => activity == ScenarioModel.Rest && model.Pipeline.OnsetLevel is not null;
        return
            truth.Labels.FirstOrDefault(activity =>
                Spelling.Find(activity, model.Labels) is null && !IsCutOut(activity)
            )
                is { } unknown
            ? throw new InputException(
                section.Place,
                $"the signal has '{unknown}', and the model knows only {string.Join(", ", model.Labels)}. Train on it too."
            )
            : truth;
    }
}

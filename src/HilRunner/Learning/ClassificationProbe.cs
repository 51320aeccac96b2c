using EmgHil.HilRunner.Checks;
using EmgHil.HilRunner.Input;
using EmgHil.HilRunner.Reports;
using EmgHil.HilRunner.Runs;
using EmgHil.HilRunner.Scenarios;
using EmgHil.Pipeline;
using EmgHil.Pipeline.Models;

namespace EmgHil.HilRunner.Learning;

/// <summary>Classifies the host's windows as they come, and compares the decisions with what the subject truly did.</summary>
internal sealed class ClassificationProbe : Probe
{
    public static readonly Measurement Accuracy = new("accuracy", Unit.Share, "The share of decisions that name the true activity.");
    public static readonly Measurement Kappa = new("kappa", Unit.Count, "Cohen's kappa of the decisions: 0 is guessing, 1 is no mistake.");
    public static readonly Measurement WorstClass = new("worst_class_accuracy", Unit.Share, "The accuracy on the activity that is recognised least often.");
    public static readonly Measurement Decisions = new("decisions", Unit.Count, "Windows that were judged: settled, valid, not idle, and inside one activity.");
    public static readonly Measurement Delay = new(
        "decision_delay", Unit.Seconds, "The delay that a wearer feels: the longest time from the start of an activity to the first decision that names it.");

    public static readonly Measurement MeanDelay = new("mean_decision_delay", Unit.Seconds, "The mean of those times, over all changes of activity.");

    private readonly DecisionScore? _score;

    // A loaded model has a pipeline of its own; one that is trained here shares the host's.
    private readonly PipelineFeed? _ownFeed;
    private double _arrivalSeconds;

    public ClassificationProbe(RunContext run)
    {
        if (run.Scenario.Classify is null && !run.Expects(Accuracy, Kappa, WorstClass, Decisions, Delay, MeanDelay))
        {
            return;
        }

        ClassifySection section = run.Scenario.Classify ?? new() { Place = run.Scenario.Signal.Place };
        PipelineModel model = ScenarioModel.Of(run.Scenario, section);
        RequireSuited(model, run.Acquisition, section);
        FeaturePipeline pipeline = run.Pipeline;
        if (section.Model is not null)
        {
            pipeline = new FeaturePipeline(model.Pipeline, run.RateHz, run.ChannelNames, window => _score!.Add(window, _arrivalSeconds));
            _ownFeed = new PipelineFeed(pipeline, run.ChannelNames.Count);
        }

        _score = new DecisionScore(model, TruthOf(run.Scenario, run.Acquisition, section, model), pipeline);
    }

    public override bool IsWanted => _score is not null;

    public override void OnSamples(SampleBlock block)
    {
        _arrivalSeconds = block.ArrivalSeconds;
        _ownFeed?.Push(block);
    }

    public override void OnWindow(FeatureWindow window)
    {
        if (_ownFeed is null)
        {
            _score!.Add(window, _arrivalSeconds);
        }
    }

    public override void Finish(Readings readings) => _score!.Report(readings);

    public override void Illustrate(Figures figures) => _score!.Illustrate(figures);

    public static void RequireSuited(PipelineModel model, Acquisition host, ClassifySection section)
    {
        if (new SignalLayout(host.RateHz, host.Signal.ChannelNames).DifferenceFrom(model.Signal, "the model") is { } difference)
        {
            throw new InputException(section.Place, $"what the host receives does not suit the model: {difference}");
        }
    }

    public static ActivityTimeline TruthOf(Scenario scenario, Acquisition host, ClassifySection section, PipelineModel model)
    {
        if (scenario.Signal.Synth is null)
        {
            Word label = section.Label ?? throw new InputException(section.Place, $"say what the signal truly is, like 'label: {model.Labels[0]}'.");
            return ActivityTimeline.Throughout(model.Labels.Contains(label.Text) ? label.Text : Spelling.Match(label.Text, model.Labels, "label", label.Place));
        }

        if (section.Label is not null)
        {
            throw section.Error(nameof(section.Label), "a synthetic signal knows its own activities. Leave this out.");
        }

        var truth = ActivityTimeline.Of(host.Signal.Steps);
        bool IsCutOut(string activity) => activity == ScenarioModel.Rest && model.Pipeline.OnsetLevel is not null;
        return truth.Labels.FirstOrDefault(activity => Spelling.Find(activity, model.Labels) is null && !IsCutOut(activity)) is { } unknown
            ? throw new InputException(section.Place, $"the signal has '{unknown}', and the model knows only {string.Join(", ", model.Labels)}. Train on it too.")
            : truth;
    }
}

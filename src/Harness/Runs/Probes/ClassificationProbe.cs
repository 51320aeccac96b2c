using EmgHil.Harness.Analysis.Files;
using EmgHil.Harness.Analysis.Learning;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Input;
using EmgHil.Harness.Results;
using EmgHil.Harness.Runs.Probes.Deciding;
using EmgHil.Harness.Scenarios;
using EmgHil.Pipeline;
using EmgHil.Pipeline.Models;

namespace EmgHil.Harness.Runs.Probes;

/// <summary>Compares the decisions of our model, a user's program or the firmware with what the subject truly did.</summary>
internal sealed class ClassificationProbe : Probe, IDisposable
{
    private readonly RunContext _run;
    private readonly DecisionJudge? _judge;
    private readonly IDecisionSource? _source;
    private double _arrivalSeconds;

    public ClassificationProbe(RunContext run)
    {
        _run = run;
        if (run.Scenario.Classify is null && !run.Expects(DecisionJudge.Measurements))
        {
            return;
        }

        (IDecisionSource source, ActivityTimeline truth) = Choose(
            run.Scenario.Classify ?? new() { Place = run.Scenario.Signal.Place }
        );
        _source = source;
        _judge = new DecisionJudge(
            source,
            truth,
            run.Clock.RateHz,
            run.Acquisition.Session.Limits?.InjectedFaults ?? run.Scenario.Faults
        );
        _source.Decided += decision => _judge.Add(decision, _arrivalSeconds);
    }

    public override bool IsWanted => _judge is not null;

    public override bool ReadsFeatures => true;

    public override void OnSamples(SampleBlock block)
    {
        _arrivalSeconds = block.ArrivalSeconds;
        _judge!.Safety.OnSamples(block);
        _source!.OnSamples(block);
    }

    public override void OnWindow(FeatureWindow window) => _source!.OnWindow(window);

    public override void Finish(Readings readings)
    {
        _judge!.Report(readings, _run.Acquisition.Signal.DurationSeconds, _run.Checks);
        if (_source is ProgramDecisions && _run.Scenario.Board.Protocol.HasDecision)
        {
            readings.NotSeen.Add("the board's own decisions (those of the program were judged)");
        }
    }

    public override void Illustrate(Figures figures) => _judge!.Illustrate(figures);

    public void Dispose() => (_source as IDisposable)?.Dispose();

    public static void RequireSuited(PipelineModel model, Acquisition host, ClassifySection section)
    {
        if (
            new SignalLayout(host.RateHz, host.Signal.ChannelNames).DifferenceFrom(
                InputName.Among(host.Signal.ChannelNames, model.Signal),
                "the model"
            ) is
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
    ) =>
        DecisionSources.TruthOf(
            scenario,
            host.Signal,
            section,
            model.Labels,
            mayOmitRest: model.Pipeline.OnsetLevel is not null
        );

    private (IDecisionSource, ActivityTimeline) Choose(ClassifySection section)
    {
        ScenarioSection scenario = _run.Scenario;
        if (section.Command is not null)
        {
            return StartProgram(section);
        }

        if (scenario.Board.Protocol.HasDecision)
        {
            FirmwareDecisions firmware = DecisionSources.OfFirmware(section, _run.RateHz, _run.ChannelNames);
            return (
                firmware,
                DecisionSources.TruthOf(scenario, _run.Acquisition.Signal, section, firmware.Labels, mayOmitRest: true)
            );
        }

        PipelineModel model = ScenarioModel.Of(scenario, section, _run.Options.Cancellation);
        RequireSuited(model, _run.Acquisition, section);
        return (
            ModelDecisions.For(model, _run, sharesWindows: section.Model is null),
            TruthOf(scenario, _run.Acquisition, section, model)
        );
    }

    private (IDecisionSource, ActivityTimeline) StartProgram(ClassifySection section)
    {
        var trials = TrainingTrials.ForProgram(_run.Scenario, section, _run.Options.Cancellation);
        IReadOnlyList<string> labels = DecisionSources.LabelsOfProgram(section, _run.Acquisition.Signal, trials);
        ActivityTimeline truth = DecisionSources.TruthOf(
            _run.Scenario,
            _run.Acquisition.Signal,
            section,
            labels,
            mayOmitRest: true
        );
        var program = new ProgramDecisions(_run, section, labels);
        try
        {
            program.Start(trials);
            return (program, truth);
        }
        catch
        {
            program.Dispose();
            throw;
        }
    }
}

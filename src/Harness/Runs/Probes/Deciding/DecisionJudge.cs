using EmgHil.Harness.Analysis.Learning;
using EmgHil.Harness.Results;
using EmgHil.Harness.Scenarios;

namespace EmgHil.Harness.Runs.Probes.Deciding;

/// <summary>Takes every measurement on one source's decisions, alike for our model, a program and firmware.</summary>
internal sealed class DecisionJudge(
    IDecisionSource source,
    ActivityTimeline truth,
    double rateHz,
    IEnumerable<FaultSection> faults
)
{
    private static readonly Measurement[] OfDecisions =
    [
        Measured.Accuracy,
        Measured.Kappa,
        Measured.WorstClassAccuracy,
        Measured.Decisions,
        Measured.DecisionDelay,
        Measured.MeanDecisionDelay,
        Measured.LongestWithoutDecision,
        Measured.DecisionsWhileDetached,
        Measured.FalseActivations,
    ];

    private readonly DecisionScore _score = new(source, truth, rateHz);
    private long _decisions;
    private bool _hasDecidedAtRest;

    /// <summary>A check on any of these needs a pipeline that decides.</summary>
    public static Measurement[] Measurements => [.. OfDecisions, Measured.PipelineErrors];

    public DecisionSafety Safety { get; } = new(source, truth, rateHz, DecisionSafety.TimesOff(faults));

    public void Add(Decision decision, double arrivalSeconds)
    {
        _decisions++;
        _hasDecidedAtRest |= ScenarioModel.IsRest(truth.Labels[truth.PeriodAt((decision.EndSample - 1) / rateHz)]);
        _score.Add(decision, arrivalSeconds);
        Safety.Add(decision, arrivalSeconds);
    }

    public void Report(Readings readings, double endSeconds, IReadOnlyList<Check> checks)
    {
        source.Finish(readings);
        bool isUsers = source is not ModelDecisions;
        SourceFailure? failure = source.Failure;
        if (isUsers)
        {
            readings.Require(Check.Zero(Measured.PipelineErrors));
        }

        // Without this, a pipeline that never speaks would have no false activations, and pass.
        if (isUsers && failure is null && _decisions == 0 && truth.Labels.Any(IsToBeNamed))
        {
            failure = new SourceFailure(
                "the pipeline gave no decision in the whole run. A program decides by answering {\"label\": \"NAME\"}, and firmware by sending a label's index.",
                AtSeconds: 0
            );
        }

        readings.Set(Measured.PipelineErrors, failure is null ? 0 : 1, failure?.Cause, at: failure?.AtSeconds);
        if (failure is not null)
        {
            Array.ForEach(OfDecisions, measurement =>
                readings.Missing(measurement, "the pipeline failed; see pipeline_errors")
            );
            return;
        }

        if (isUsers && !_hasDecidedAtRest && truth.Labels.Any(ScenarioModel.IsRest) && IsToBeNamed(ScenarioModel.Rest))
        {
            readings.Notes.Add(
                "the pipeline never decided at rest. If its silence means rest, list the 'labels' under 'classify' without it."
            );
        }

        _score.Report(readings);
        Safety.Report(readings, endSeconds, measurement => checks.Any(check => check.Measurement == measurement));
    }

    public void Illustrate(Figures figures) => _score.Illustrate(figures);

    private bool IsToBeNamed(string activity) =>
        !ScenarioModel.IsRest(activity) || source.Labels.Any(ScenarioModel.IsRest);
}

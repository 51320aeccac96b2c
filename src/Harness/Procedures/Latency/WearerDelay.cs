using EmgHil.Harness.Analysis.Learning;
using EmgHil.Harness.Analysis.Processing;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Results;
using EmgHil.Harness.Runs.Probes;
using EmgHil.Harness.Scenarios;
using EmgHil.Pipeline.Models;

namespace EmgHil.Harness.Procedures.Latency;

/// <summary>The time from the true start of an activity to the first decision that names it, in virtual time, and what the pipeline's settings add to it.</summary>
/// <param name="Longest">The scenario measurement <c>decision_delay</c>, against the budget.</param>
/// <param name="MeanSeconds">Over all changes of activity; NaN if one was never recognised.</param>
/// <param name="WindowSeconds">A window's length.</param>
/// <param name="StepSeconds">From one window to the next.</param>
/// <param name="Vote">How many decisions vote.</param>
/// <param name="FilterSeconds">The filters' group delay.</param>
internal sealed record WearerDelay(
    Verdict Longest,
    double MeanSeconds,
    double WindowSeconds,
    double StepSeconds,
    int Vote,
    double FilterSeconds
)
{
    public const double BudgetSeconds = 0.3;

    /// <summary>What each setting adds to the mean. A window is taken to turn when half of it is new, and a vote when most of it is.</summary>
    public IReadOnlyList<(string Name, double Seconds)> Parts
    {
        get
        {
            (string Name, double Seconds)[] settings =
            [
                ("window", WindowSeconds / 2),
                ("step", StepSeconds / 2),
                ("vote", Vote / 2 * StepSeconds),
                ("filter", FilterSeconds),
            ];
            return [.. settings, ("other", MeanSeconds - settings.Sum(part => part.Seconds))];
        }
    }

    /// <summary>Runs the scenario as <c>emghil run</c> would. The virtual board stands in for a physical one.</summary>
    public static WearerDelay Measure(
        ScenarioSection scenario,
        ClassifySection section,
        PipelineModel model,
        RunOptions options
    )
    {
        using var host = new Acquisition(
            scenario.Board.Port is null ? scenario : scenario with { Board = new() },
            options
        );
        host.Connect();
        double arrivalSeconds = 0;
        ActivityTimeline truth = ClassificationProbe.TruthOf(scenario, host, section, model);
        var decisions = new ModelDecisions(model, host.RateHz, host.Signal.ChannelNames);
        IPipelineView pipeline = decisions.Pipeline;
        var score = new DecisionScore(decisions, truth, host.RateHz);
        decisions.Decided += decision => score.Add(decision, arrivalSeconds);
        host.Record(block =>
        {
            arrivalSeconds = block.ArrivalSeconds;
            decisions.OnSamples(block);
        });

        var readings = new Readings();
        score.Report(readings);
        return new WearerDelay(
            readings.Judge([new Check(Measured.DecisionDelay, null, BudgetSeconds)])[0],
            readings.Values.GetValueOrDefault(Measured.MeanDecisionDelay.Name, double.NaN),
            pipeline.WindowSamples / host.RateHz,
            pipeline.StepSamples / host.RateHz,
            model.Vote,
            pipeline.FilterDelaySeconds
        );
    }
}

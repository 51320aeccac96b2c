using EmgHil.HilRunner.Checks;
using EmgHil.HilRunner.Input;
using EmgHil.HilRunner.Reports;
using EmgHil.HilRunner.Reports.Parts;
using EmgHil.Pipeline;
using EmgHil.Pipeline.Evaluation;
using EmgHil.Pipeline.Models;
using static EmgHil.HilRunner.Learning.ClassificationProbe;

namespace EmgHil.HilRunner.Learning;

/// <summary>Decides on a stream's windows, and keeps count of how right and how late the decisions are.</summary>
internal sealed class DecisionScore(PipelineModel model, ActivityTimeline truth, FeaturePipeline pipeline)
{
    private const int MostChangesShown = 8;

    private readonly Decider _decider = model.NewDecider();
    private readonly ConfusionMatrix _confusion = new(model.Labels.Count);

    // For each period: its class, or -1 for a rest that is cut out; and the time that it took to be recognised.
    private readonly int[] _classes = [.. truth.Labels.Select(label => model.Labels.ToList().IndexOf(model.Labels.Contains(label) ? label : Spelling.Find(label, model.Labels)!))];
    private readonly double?[] _delays = new double?[truth.Labels.Count];

    private int[] Changes => [.. Enumerable.Range(1, _delays.Length - 1).Where(period => _classes[period] >= 0)];

    /// <param name="window">The next window.</param>
    /// <param name="arrivalSeconds">When the host had its last sample.</param>
    public void Add(FeatureWindow window, double arrivalSeconds)
    {
        if (!window.IsSettled || _decider.Decide(window) is not { } chosen)
        {
            return;
        }

        double lastSampleSeconds = (window.EndSample - 1) / pipeline.RateHz;
        int current = truth.PeriodAt(lastSampleSeconds);
        if (chosen == _classes[current])
        {
            _delays[current] ??= Math.Max(arrivalSeconds, lastSampleSeconds) - truth.StartOf(current);
        }

        if (truth.PeriodOf(window, pipeline.RateHz) is not null && _classes[current] >= 0)
        {
            _confusion.Add(_classes[current], chosen);
        }
    }

    public void Report(Readings readings)
    {
        const string NoWindow = "no window was settled, valid, not idle and inside the activity";
        int[] present = [.. _classes.Where(label => label >= 0).Distinct()];
        readings.Set(Decisions, _confusion.Total);
        readings.Set(Accuracy, _confusion.Accuracy, _confusion.Total == 0 ? NoWindow : CommonestMistake(present));
        if (present.Count(label => _confusion.Actual(label) > 0) > 1)
        {
            readings.Set(Kappa, _confusion.Kappa, CommonestMistake(present));
        }
        else
        {
            readings.Missing(Kappa, "kappa needs decisions on two or more activities");
        }

        // NaN, for an activity that was never judged, sorts first.
        int worst = present.DefaultIfEmpty().OrderBy(_confusion.Sensitivity).First();
        readings.Set(WorstClass, _confusion.Sensitivity(worst), _confusion.Actual(worst) == 0 ? $"{NoWindow} {model.Labels[worst]}" : CommonestMistake([worst]));
        ReportDelays(readings);
    }

    public void Illustrate(Figures figures)
    {
        figures.Add(Topic.Decisions, ConfusionGrid.Of("Decisions", model.Labels, _confusion));
        int[] changes = Changes;
        if (changes.Length > 0)
        {
            figures.Add(Topic.Delay, new Table($"The wearer's delay, from a change of activity to its decision{(changes.Length > MostChangesShown ? $": the slowest {MostChangesShown}" : "")}", ["change to", "at", "delay"],
            [
                .. changes.OrderByDescending(period => _delays[period] ?? double.PositiveInfinity).Take(MostChangesShown).Order().Select(period => (string[])
                    [truth.Labels[period], Unit.Seconds.Format(truth.StartOf(period)), _delays[period] is { } delay ? Unit.Seconds.Format(delay) : "never recognised"]),
            ]));
        }
    }

    private string? CommonestMistake(int[] trueClasses) => (
        from actual in trueClasses
        from chosen in Enumerable.Range(0, model.Labels.Count)
        where chosen != actual && _confusion[actual, chosen] > 0
        orderby _confusion[actual, chosen] descending
        select $"{model.Labels[actual]} was taken for {model.Labels[chosen]} in {_confusion[actual, chosen]} of its {_confusion.Actual(actual)} windows").FirstOrDefault();

    private void ReportDelays(Readings readings)
    {
        int[] changes = Changes;
        string Describe(int period) => $"the change to {truth.Labels[period]} at {Unit.Seconds.Format(truth.StartOf(period))}";
        string? missing = changes.Length == 0
            ? "the signal has no change of activity"
            : changes.Where(period => _delays[period] is null).Select(period => $"{Describe(period)} was never recognised").FirstOrDefault();
        if (missing is not null)
        {
            double? at = changes.Where(period => _delays[period] is null).Select(period => (double?)truth.StartOf(period)).FirstOrDefault();
            readings.Missing(Delay, missing, at: at);
            readings.Missing(MeanDelay, missing, at: at);
            return;
        }

        int slowest = changes.MaxBy(period => _delays[period]);
        string cause = $"slowest at {Describe(slowest)}, with windows of {Unit.Seconds.Format(pipeline.WindowSamples / pipeline.RateHz)} "
            + $"every {Unit.Seconds.Format(pipeline.StepSamples / pipeline.RateHz)}, a vote of {model.Vote} and a filter delay of {Unit.Seconds.Format(pipeline.FilterDelaySeconds)}";
        readings.Set(Delay, _delays[slowest]!.Value, cause, at: truth.StartOf(slowest));
        readings.Set(MeanDelay, changes.Average(period => _delays[period]!.Value), cause);
    }
}

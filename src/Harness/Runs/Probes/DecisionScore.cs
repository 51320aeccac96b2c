using EmgHil.Harness.Analysis.Learning;
using EmgHil.Harness.Input;
using EmgHil.Harness.Results;
using EmgHil.Harness.Results.Parts;
using EmgHil.Pipeline.Evaluation;

namespace EmgHil.Harness.Runs.Probes;

/// <summary>Keeps count of how right and how late decisions are.</summary>
internal sealed class DecisionScore(IDecisionSource source, ActivityTimeline truth, double rateHz)
{
    private const int MostChangesShown = 8;

    private readonly ConfusionMatrix _confusion = new(source.Labels.Count);

    // For each period: its class, or -1 for a rest that is cut out; and the time that it took to be recognised.
    private readonly int[] _classes =
    [
        .. truth.Labels.Select(label =>
            source.Labels.ToList().IndexOf(source.Labels.Contains(label) ? label : Spelling.Find(label, source.Labels)!)
        ),
    ];
    private readonly double?[] _delays = new double?[truth.Labels.Count];

    private int[] Changes => [.. Enumerable.Range(1, _delays.Length - 1).Where(period => _classes[period] >= 0)];

    /// <summary>Scores a decision whose last sample reached the host at <paramref name="arrivalSeconds"/>.</summary>
    public void Add(Decision decision, double arrivalSeconds)
    {
        int chosen = decision.Label;
        double lastSampleSeconds = (decision.EndSample - 1) / rateHz;
        int current = truth.PeriodAt(lastSampleSeconds);
        if (chosen == _classes[current])
        {
            _delays[current] ??= Math.Max(arrivalSeconds, lastSampleSeconds) - truth.StartOf(current);
        }

        if (truth.PeriodOf(decision.StartSample, decision.EndSample, rateHz) is not null && _classes[current] >= 0)
        {
            _confusion.Add(_classes[current], chosen);
        }
    }

    public void Report(Readings readings)
    {
        const string NoWindow = "no window was settled, valid, not idle and inside the activity";
        int[] present = [.. _classes.Where(label => label >= 0).Distinct()];
        readings.Set(Measured.Decisions, _confusion.Total);
        string[] unjudged =
        [
            .. present.Where(label => _confusion.Actual(label) == 0).Select(label => source.Labels[label]),
        ];
        if (unjudged.Length > 0)
        {
            // A share of the other classes' windows would say nothing about these.
            string reason = $"{string.Join(", ", unjudged)} had no decision to judge: {NoWindow}";
            readings.Missing(Measured.Accuracy, reason);
            readings.Missing(Measured.Kappa, reason);
        }
        else
        {
            readings.Set(
                Measured.Accuracy,
                _confusion.Accuracy,
                _confusion.Total == 0 ? NoWindow : CommonestMistake(present)
            );
            readings.Set(
                Measured.Kappa,
                present.Length > 1 ? _confusion.Kappa : double.NaN,
                present.Length > 1 ? CommonestMistake(present) : "kappa needs decisions on two or more activities"
            );
        }

        // NaN, for an activity that was never judged, sorts first.
        int worst = present.DefaultIfEmpty().OrderBy(_confusion.Sensitivity).First();
        readings.Set(
            Measured.WorstClassAccuracy,
            _confusion.Sensitivity(worst),
            _confusion.Actual(worst) == 0 ? $"{NoWindow} {source.Labels[worst]}" : CommonestMistake([worst])
        );
        ReportDelays(readings);
    }

    public void Illustrate(Figures figures)
    {
        figures.Add(Topic.Decisions, ConfusionGrid.Of("Decisions", source.Labels, _confusion));
        int[] changes = Changes;
        if (changes.Length > 0)
        {
            figures.Add(
                Topic.Delay,
                new Table(
                    $"The wearer's delay, from a change of activity to its decision{(changes.Length > MostChangesShown ? $": the slowest {MostChangesShown}" : "")}",
                    ["change to", "at", "delay"],
                    [
                        .. changes
                            .OrderByDescending(period => _delays[period] ?? double.PositiveInfinity)
                            .Take(MostChangesShown)
                            .Order()
                            .Select(period =>
                                (string[])
                                    [
                                        truth.Labels[period],
                                        Unit.Seconds.Format(truth.StartOf(period)),
                                        _delays[period] is { } delay ? Unit.Seconds.Format(delay) : "never recognised",
                                    ]
                            ),
                    ]
                )
            );
        }
    }

    private string? CommonestMistake(int[] trueClasses) =>
        (
            from actual in trueClasses
            from chosen in Enumerable.Range(0, source.Labels.Count)
            where chosen != actual && _confusion[actual, chosen] > 0
            orderby _confusion[actual, chosen] descending
            select $"{source.Labels[actual]} was taken for {source.Labels[chosen]} in {_confusion[actual, chosen]} of its {_confusion.Actual(actual)} windows"
        ).FirstOrDefault();

    private void ReportDelays(Readings readings)
    {
        int[] changes = Changes;
        string Describe(int period) =>
            $"the change to {truth.Labels[period]} at {Unit.Seconds.Format(truth.StartOf(period))}";
        string? missing =
            changes.Length == 0
                ? "the signal has no change of activity"
                : changes
                    .Where(period => _delays[period] is null)
                    .Select(period => $"{Describe(period)} was never recognised")
                    .FirstOrDefault();
        if (missing is not null)
        {
            double? at = changes
                .Where(period => _delays[period] is null)
                .Select(period => (double?)truth.StartOf(period))
                .FirstOrDefault();
            readings.Missing(Measured.DecisionDelay, missing, at: at);
            readings.Missing(Measured.MeanDecisionDelay, missing, at: at);
            return;
        }

        int slowest = changes.MaxBy(period => _delays[period]);
        string cause = $"slowest at {Describe(slowest)}, with {source.DescribeTiming()}";
        readings.Set(Measured.DecisionDelay, _delays[slowest]!.Value, cause, at: truth.StartOf(slowest));
        readings.Set(Measured.MeanDecisionDelay, changes.Average(period => _delays[period]!.Value), cause);
    }
}

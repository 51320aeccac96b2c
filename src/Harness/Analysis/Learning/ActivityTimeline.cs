using EmgHil.SignalSynth.Movement;

namespace EmgHil.Harness.Analysis.Learning;

/// <summary>What a subject truly does, and when. Successive steps of the same activity count as one period.</summary>
internal sealed class ActivityTimeline
{
    private readonly List<double> _starts = [];
    private readonly List<string> _labels = [];

    public ActivityTimeline(IEnumerable<(string Label, double Seconds)> steps)
    {
        double start = 0;
        foreach ((string label, double seconds) in steps)
        {
            if (_labels.Count == 0 || _labels[^1] != label)
            {
                _starts.Add(start);
                _labels.Add(label);
            }

            start += seconds;
        }
    }

    public IReadOnlyList<string> Labels => _labels;

    public static ActivityTimeline Of(IEnumerable<ActivityStep> steps) =>
        new(steps.Select(step => (step.Activity.Name, step.Seconds)));

    public static ActivityTimeline Throughout(string label) => new([(label, 0)]);

    public double StartOf(int period) => _starts[period];

    public double EndOf(int period, double lastEndSeconds) =>
        period + 1 < _starts.Count ? _starts[period + 1] : lastEndSeconds;

    public int PeriodAt(double seconds) =>
        _starts.BinarySearch(seconds) is var found && found >= 0 ? found : Math.Max(0, ~found - 1);

    /// <summary>The period in which a window lies, or null when it spans a change and so has no one truth.</summary>
    public int? PeriodOf(long startSample, long endSample, double rateHz) =>
        PeriodAt(startSample / rateHz) is var period && period == PeriodAt((endSample - 1) / rateHz) ? period : null;
}

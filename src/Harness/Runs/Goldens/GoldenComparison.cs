using EmgHil.Harness.Analysis.Processing;
using EmgHil.Harness.Scenarios;
using EmgHil.Pipeline;

namespace EmgHil.Harness.Runs.Goldens;

/// <summary>Compares a run's windows with a golden's, one by one. A window that only one side has counts with all its values.</summary>
internal sealed class GoldenComparison
{
    private const int MostListed = 3;

    private readonly GoldenFile _golden;
    private readonly IPipelineView _pipeline;
    private readonly IReadOnlyList<string> _channelNames;
    private readonly Tolerance[] _tolerances;
    private readonly double[] _cells;
    private readonly List<string> _listed = [];
    private long _windows;

    // Once columns or times differ, values no longer stand beside their counterparts.
    private bool _isOutOfStep;

    public GoldenComparison(
        GoldenFile golden,
        Tolerance[] tolerances,
        IPipelineView pipeline,
        IReadOnlyList<string> channelNames
    )
    {
        _golden = golden;
        _tolerances = tolerances;
        _pipeline = pipeline;
        _channelNames = channelNames;
        _cells = new double[1 + tolerances.Length];
        string heading = FeatureCsv.Heading(pipeline.Columns);
        if (!heading.Equals(golden.Heading.Trim(), StringComparison.OrdinalIgnoreCase))
        {
            string[] theirs = golden.Heading.Split(',');
            string[] ours = heading.Split(',');
            int same = theirs.AsSpan().CommonPrefixLength(ours, StringComparer.OrdinalIgnoreCase);
            LoseStep(
                $"column {same + 1} is {ours.ElementAtOrDefault(same) ?? "missing"} in this run and {theirs.ElementAtOrDefault(same) ?? "missing"} in the golden"
            );
        }
    }

    public long Mismatches { get; private set; }

    /// <summary>The start of the first window that differs.</summary>
    public double? FirstMismatchSeconds { get; private set; }

    public void Compare(FeatureWindow window)
    {
        double startSeconds = window.StartSample / _pipeline.RateHz;
        _windows++;
        if (!_isOutOfStep && !_golden.TryRead(_cells))
        {
            LoseStep(
                $"the golden ends after {_windows - 1} windows, and this run goes on with one at {startSeconds} s"
            );
        }
        else if (!_isOutOfStep && !(Math.Abs(_cells[0] - startSeconds) < 0.25 / _pipeline.RateHz))
        {
            LoseStep($"window {_windows} starts at {startSeconds} s in this run and at {_cells[0]} s in the golden");
        }

        Mismatches += _isOutOfStep ? window.Row.Length : 0;
        for (int column = 0; !_isOutOfStep && column < window.Row.Length; column++)
        {
            double expected = _cells[1 + column];
            double actual = window.Row[column];
            Tolerance tolerance = _tolerances[column];
            if (
                !tolerance.Allows(expected, actual)
                && !tolerance.Allows(expected, GoldenFile.Rounded(actual))
                && ++Mismatches <= MostListed
            )
            {
                FeatureColumn named = _pipeline.Columns[column];
                string what =
                    named.Channel < 0 ? named.Name : $"channel {_channelNames[named.Channel]}, {named.Feature}";
                string limit =
                    double.IsNaN(expected) || double.IsNaN(actual) ? "" : $" +/- {tolerance.Around(expected):G2}";
                _listed.Add(
                    $"{_golden.Place}: window {_windows} at {startSeconds} s, {what} is {Show(actual)}, and the golden has {Show(expected)}{limit}"
                );
            }
        }

        FirstMismatchSeconds ??= Mismatches > 0 ? startSeconds : null;
    }

    /// <summary>Counts what is left of the golden, and returns the first differences.</summary>
    public IReadOnlyList<string> Finish()
    {
        long unmatched = 0;
        while (!_isOutOfStep && _golden.TryRead(_cells))
        {
            unmatched++;
        }

        if (unmatched > 0)
        {
            _listed.Add($"this run ends after {_windows} windows, and the golden has {_windows + unmatched}");
            Mismatches += unmatched * _tolerances.Length;
        }

        return _listed;
    }

    private static string Show(double value) =>
        double.IsNaN(value) ? "no value (an invalid window)" : value.ToString(GoldenFile.NumberFormat);

    private void LoseStep(string how)
    {
        _isOutOfStep = true;
        _listed.Add($"{_golden.Place}: {how}");
    }
}

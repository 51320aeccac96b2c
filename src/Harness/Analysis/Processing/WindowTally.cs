using EmgHil.Pipeline;

namespace EmgHil.Harness.Analysis.Processing;

/// <summary>Counts the windows of a recording that cannot be used, so that none goes missing without a word.</summary>
internal sealed class WindowTally(bool skipsUnsettled)
{
    private long _all;
    private long _invalid;
    private long _idle;
    private long _unsettled;
    private long _firstInvalidSample;

    /// <summary>Counts a window, and says whether it belongs in a table. An invalid one does, to show where the gap is.</summary>
    public bool Keeps(FeatureWindow window)
    {
        _all++;
        if (skipsUnsettled && !window.IsSettled)
        {
            _unsettled++;
            return false;
        }

        if (!window.IsValid && _invalid++ == 0)
        {
            _firstInvalidSample = window.StartSample;
        }

        _idle += window.IsIdle ? 1 : 0;
        return !window.IsIdle;
    }

    public IEnumerable<string> Describe(double rateHz)
    {
        if (_invalid > 0)
        {
            yield return $"{_invalid} of {_all} windows, the first at {_firstInvalidSample / rateHz:0.###} s, have no features: "
                + "they touch missing samples or a detached electrode, or the filters' settling after them.";
        }

        if (_idle > 0)
        {
            yield return $"{_idle} of {_all} windows are left out as idle. To keep them, use --onset-level none.";
        }

        if (_unsettled == _all && _all > 0)
        {
            yield return "the recording ends before the filters have settled, so --settled leaves no window.";
        }
    }
}

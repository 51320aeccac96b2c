using EmgHil.Harness.Results;

namespace EmgHil.Harness;

/// <summary>The outcome of one check.</summary>
public sealed class CheckResult
{
    private readonly Verdict _verdict;

    internal CheckResult(Verdict verdict) => _verdict = verdict;

    /// <summary>The measurement's name, with its channel if it has one.</summary>
    public string Name => _verdict.Name;

    /// <summary>Whether it was judged, and held.</summary>
    public bool Passed => _verdict.Status == CheckStatus.Passed;

    /// <summary>Whether it fails the run.</summary>
    public bool Failed => _verdict.Status == CheckStatus.Failed;

    /// <summary>Whether this board, protocol or rig cannot show it.</summary>
    public bool Skipped => _verdict.Status == CheckStatus.Skipped;

    /// <summary>Reads as "5.8 uV, expected at most 4 uV".</summary>
    public string Summary => _verdict.Summary;

    /// <summary>What was measured, if anything.</summary>
    public double? Value => _verdict.Value;

    /// <summary>The unit of the value and the limits.</summary>
    public string? Unit => _verdict.Unit;

    /// <summary>The lower limit, if there is one.</summary>
    public double? Min => _verdict.Min;

    /// <summary>The upper limit, if there is one.</summary>
    public double? Max => _verdict.Max;

    /// <summary>Why it failed or was skipped, where that is known.</summary>
    public string? Cause => _verdict.Cause;

    /// <summary>The name and the summary.</summary>
    public override string ToString() => $"{Name}: {Summary}";
}

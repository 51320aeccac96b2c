using EmgHil.Harness.Results;

namespace EmgHil.Harness.Boards;

/// <summary>What is known of a board's firmware and the chip's rules when its session ends.</summary>
internal sealed record BoardEnding
{
    /// <summary>Why the board did not work to the end; null if it did.</summary>
    public string? Failure { get; init; }

    public Moment? FailedAt { get; init; }

    /// <summary>Those that were broken, waived or not, the gravest first.</summary>
    public IReadOnlyList<RuleBreach> Rules { get; init; } = [];

    /// <summary>The failed check on the board itself, if there is one, in the words of the command that reports it.</summary>
    public Verdict[] Verdicts(string name = "board", string summary = "it did not work to the end of the run") =>
        Failure is null ? [] : [new Verdict(name, CheckStatus.Failed, summary) { Cause = Failure }.At(FailedAt)];
}

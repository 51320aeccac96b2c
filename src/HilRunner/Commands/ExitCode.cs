using EmgHil.Harness.Results;

namespace EmgHil.HilRunner.Commands;

internal static class ExitCode
{
    public const int Passed = 0;
    public const int CheckFailed = 1;
    public const int BadInput = (int)ErrorKind.BadInput;
    public const int BoardUnreachable = (int)ErrorKind.BoardUnreachable;

    /// <summary>That of the gravest outcome.</summary>
    public static int Of(SuiteResult result) => result.Scenarios.Select(Of).DefaultIfEmpty(Passed).Max();

    public static int Of(ScenarioResult run) => run.Error?.ExitCode ?? (run.Passed ? Passed : CheckFailed);

    /// <summary>The code for an error whose message is meant for the user; null for any other, which is a bug of ours.</summary>
    public static int? Of(Exception error) =>
        RunError.KindOf(error) is not ErrorKind.Internal and var kind ? (int)kind : null;
}

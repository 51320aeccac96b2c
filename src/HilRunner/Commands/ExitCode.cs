using EmgHil.BoardLink;
using EmgHil.HilRunner.Input;
using EmgHil.HilRunner.Results;

namespace EmgHil.HilRunner.Commands;

internal static class ExitCode
{
    public const int Passed = 0;
    public const int CheckFailed = 1;
    public const int BadInput = 2;
    public const int BoardUnreachable = 3;

    public static int Of(SuiteResult result) =>
        result.Scenarios.Select(scenario => scenario.Error?.ExitCode ?? (scenario.Passed ? Passed : CheckFailed)).DefaultIfEmpty(Passed).Max();

    /// <summary>The code for an error whose message is meant for the user; null for any other, which is a bug of ours.</summary>
    public static int? Of(Exception error) => error switch
    {
        BoardException => BoardUnreachable,
        InputException or InvalidDataException or IOException or UnauthorizedAccessException => BadInput,
        _ => null,
    };
}

namespace EmgHil.HilRunner.Commands;

internal static class ExitCode
{
    public const int Passed = 0;
    public const int CheckFailed = 1;
    public const int BadInput = 2;
    public const int BoardUnreachable = 3;
}

using System.CommandLine;
using EmgHil.Harness.Reports;
using EmgHil.Harness.Results;
using EmgHil.Harness.Runs.Suites;

namespace EmgHil.HilRunner.Commands;

/// <summary>What the commands share that test one board and give one record.</summary>
internal static class SingleRun
{
    /// <summary>Carries out the work, with Ctrl+C and every error but bad input as an outcome, and labels its record.</summary>
    public static ScenarioResult Execute(
        string name,
        string target,
        ParseResult arguments,
        Func<CancellationToken, ScenarioResult> work
    )
    {
        using var stop = new StopSignal();
        ScenarioResult result;
        try
        {
            result = work(stop.Token);
            if (result.Error is null)
            {
                // Ctrl+C also reaches the firmware's process, whose death is then no finding.
                stop.Token.ThrowIfCancellationRequested();
            }
        }
        catch (Exception error) when (RunError.KindOf(error) is not ErrorKind.BadInput)
        {
            result = ScenarioResult.Blank(name) with { Error = RunError.Of(error) };
        }

        string command = string.Join(
            ' ',
            arguments.Tokens.Select(token => SuitePlanner.Quoted(token.Value)).Prepend("emghil")
        );
        return result with { File = target, Reproduce = command };
    }

    /// <summary>Writes the result files, if there is a folder for them, and gives the exit code.</summary>
    public static int Store(ScenarioResult result, string? folder, Terminal terminal)
    {
        if (folder is not null)
        {
            ResultFiles.Write(SuiteResult.Of(result), folder, terminal);
        }

        return ExitCode.Of(result);
    }
}

using System.Diagnostics;

namespace EmgHil.IntegrationTests.HilRunner.Serving;

/// <summary>The tool as a process that runs until it is told to stop.</summary>
internal class RunningTool : IDisposable
{
    private readonly Task<string> _errors;

    public RunningTool(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        Process = Process.Start(start)!;
        _errors = Process.StandardError.ReadToEndAsync();
    }

    public Process Process { get; }

    /// <param name="signal">As kill names it: TERM, KILL.</param>
    public Outcome Stop(string signal = "TERM")
    {
        ExternalProgram.Run("sh", "-c", $"kill -{signal} {Process.Id}");
        return Finish();
    }

    public Outcome Finish()
    {
        Assert.That(Process.WaitForExit(TimeSpan.FromMinutes(2)), "The tool did not end.");
        return new Outcome(Process.ExitCode, Process.StandardOutput.ReadToEnd(), _errors.Result);
    }

    public void Dispose()
    {
        Process.Kill(entireProcessTree: true);
        Process.Dispose();
    }
}

/// <summary><c>emghil serve</c> in a process of its own.</summary>
internal sealed class Served : RunningTool
{
    public Served(params string[] arguments)
        : base(Tool.StartInfo(["serve", .. arguments])) => Port = Process.StandardOutput.ReadLine() ?? throw new AssertionException(Finish().Errors);

    public string Port { get; }
}

using System.Collections.Concurrent;
using System.Diagnostics;
using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Host;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Scenarios;

namespace EmgHil.IntegrationTests.HilRunner.Serving;

/// <summary>The tool as a process that runs until it is told to stop.</summary>
internal class RunningTool : IDisposable
{
    private static readonly TimeSpan Timeout = TimeSpan.FromMinutes(2);
    private readonly ConcurrentQueue<string?> _errors = [];

    public RunningTool(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        Process = Process.Start(start)!;
        Process.ErrorDataReceived += (_, line) => _errors.Enqueue(line.Data);
        Process.BeginErrorReadLine();
    }

    public Process Process { get; }

    private string Errors => string.Join('\n', _errors);

    public void AwaitError(string text) => Await(() => Errors.Contains(text, StringComparison.Ordinal));

    public void Await(Func<bool> condition) =>
        Assert.That(condition, Is.True.After((int)Timeout.TotalMilliseconds, 20), () => Errors);

    /// <param name="signal">As kill names it: TERM, KILL.</param>
    public Outcome Stop(string signal = "TERM")
    {
        ExternalProgram.Run("sh", "-c", $"kill -{signal} {Process.Id}");
        return Finish();
    }

    public Outcome Finish()
    {
        Assert.That(Process.WaitForExit(Timeout), "The tool did not end.");
        Process.WaitForExit();
        return new Outcome(Process.ExitCode, Process.StandardOutput.ReadToEnd(), Errors);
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
        : base(Tool.StartInfo(["serve", .. arguments])) =>
        Port = Process.StandardOutput.ReadLine() ?? throw new AssertionException(Finish().Errors);

    public string Port { get; }

    /// <summary>As a host of the native protocol sees it.</summary>
    public BoardPort Board => new(PortName.Parse(Port, default), new());

    public static BoardClient StartStream(Stream link, int rateHz, Action? onStarting = null)
    {
        BoardClient client = new ProtocolSection().CreateClient(link, TimeProvider.System);
        client.Connect(BoardSession.BootTimeout);
        client.Configure(new AcquisitionSettings { SampleRateHz = rateHz });
        client.Starting += onStarting;
        client.Start();
        return client;
    }
}

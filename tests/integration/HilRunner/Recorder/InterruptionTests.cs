using System.Diagnostics;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Boards.Serving;
using EmgHil.Harness.Scenarios;
using EmgHil.IntegrationTests.HilRunner.Serving;

namespace EmgHil.IntegrationTests.HilRunner.Recorder;

/// <summary><c>record</c> as a process on a pseudo-terminal, ended in each way that a real recording is.</summary>
[Platform("Linux")]
[Parallelizable(ParallelScope.Children)]
[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
public sealed class InterruptionTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();
    private RealTimeBoard? _board;

    private string Log => _scratch.PathOf("log.wire");

    public void Dispose()
    {
        _board?.Dispose();
        _scratch.Dispose();
    }

    [Test]
    public void A_recording_that_is_stopped_is_complete_and_replays_byte_for_byte_through_an_unplugging()
    {
        string file = _scratch.PathOf("stopped.bdf");
        using var recorder = new RunningTool(
            Recording(file, "[{ at: 0.5s, unplug: 200ms }, { rate: 5, flip_bytes: 1 }]")
        );
        AwaitBytes(recorder, file, 100_000);

        Outcome end = recorder.Stop("TERM");

        Assert.That(end.ExitCode, Is.Zero, end.Errors);
        Assert.That(Recorded.From(file).FirstChannel[1010..1390], Is.All.NaN);
        Assert.That(Recorded.From(file).FirstChannel[1500..], Has.Some.EqualTo(500).Within(0.03));
        Assert.That(File.ReadAllBytes(Replay("again.bdf")), Is.EqualTo(File.ReadAllBytes(file)));
    }

    [Test]
    public void After_a_kill_the_file_lacks_less_than_a_second_of_what_was_on_the_wire(
        [Values("killed.csv", "killed.bdf")] string name
    )
    {
        using var recorder = new RunningTool(Recording(_scratch.PathOf(name)));
        AwaitBytes(recorder, Log, 100_000);

        recorder.Stop("KILL");

        Recorded file = Recorded.From(_scratch.PathOf(name));
        Assert.That(file.FirstChannel, Is.All.EqualTo(500).Within(0.03));
        Assert.That(file.Seconds, Is.GreaterThan(Recorded.From(Replay("again.csv")).Seconds - 1));
    }

    [Test]
    public void A_board_that_goes_for_good_leaves_all_that_it_sent()
    {
        string file = _scratch.PathOf("gone.csv");
        using var recorder = new RunningTool(Recording(file, "[{ at: 0.6s, unplug: 30s }]"));

        Outcome end = recorder.Finish();

        Assert.That(end.ExitCode, Is.EqualTo(3));
        Assert.That(end.Errors, Does.Contain("went away").And.Contain($"kept in {file}"));
        Assert.That(Recorded.From(file).Seconds, Is.InRange(0.1, 0.6));
    }

    [Test]
    public void A_full_disk_leaves_a_file_that_opens([Values("full.csv", "full.bdf")] string name)
    {
        // A limit on the size of files stands in for the disk. The runtime maps its code through a file unless it is told not to.
        ProcessStartInfo tool = Recording(_scratch.PathOf(name), logsWire: false);
        var limited = new ProcessStartInfo(
            "sh",
            ["-c", "trap '' XFSZ; ulimit -f 100; exec \"$@\"", "sh", tool.FileName, .. tool.ArgumentList]
        );
        limited.Environment["DOTNET_EnableWriteXorExecute"] = "0";

        Outcome end = ExternalProgram.Run(limited);

        Assert.That(end.ExitCode, Is.EqualTo(2), end.Errors);
        Assert.That(end.Errors, Does.Contain("What came before is kept"));
        Assert.That(
            Recorded.From(_scratch.PathOf(name)).FirstChannel,
            Has.Length.AtLeast(500).And.All.EqualTo(500).Within(0.03)
        );
    }

    private static void AwaitBytes(RunningTool recorder, string path, long bytes) =>
        recorder.Await(() => new FileInfo(path) is { Exists: true } file && file.Length >= bytes);

    private ProcessStartInfo Recording(string file, string faults = "[]", bool logsWire = true)
    {
        string scenario = _scratch.Write(
            "dc.yaml",
            $"signal: {{ bench: {{ waves: [dc 500uV], for: 100s }} }}\nchip: {{ ideal: true }}\nfaults: {faults}"
        );
        _board = RealTimeBoard.Start(ScenarioFile.Load(scenario), new RunOptions());
        return Tool.StartInfo([
            "record",
            "--port",
            _board.Port.Name.Text,
            "--out",
            file,
            .. logsWire ? ["--raw", Log] : Array.Empty<string>(),
        ]);
    }

    private string Replay(string name)
    {
        Outcome replay = Tool.Run("record", "--replay", Log, "--out", _scratch.PathOf(name));
        Assert.That(replay.ExitCode, Is.Zero, replay.Errors);
        return _scratch.PathOf(name);
    }
}

using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;
using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Host;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Boards.Serving;
using EmgHil.IntegrationTests.HilRunner.Firmware;

namespace EmgHil.IntegrationTests.HilRunner.Serving;

/// <summary><c>serve</c> in another process, and hosts that reach it through a real SerialPort.</summary>
[Platform(Exclude = "Win")]
[Parallelizable(ParallelScope.Children)]
[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
public sealed class ServeTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    private string Sine =>
        _scratch.Write(
            "sine.yaml",
            "signal: { bench: { waves: [sine 10Hz 1mV], for: 0.3s } }\nchip: { ideal: true }\nexpect: { lost_frames: 0, frames: 600 }"
        );

    public void Dispose() => _scratch.Dispose();

    [Test]
    public void Run_conform_and_record_pass_one_after_another()
    {
        using var served = new Served(Sine);

        Outcome[] hosts =
        [
            Tool.Run("run", Sine, "--port", served.Port, "--out", _scratch.PathOf("results")),
            Tool.Run("conform", "--port", served.Port),
            Tool.Run(
                "record",
                "--port",
                served.Port,
                "--for",
                "0.5s",
                "--rate",
                "1000",
                "--gain",
                "6",
                "--out",
                _scratch.PathOf("a.csv")
            ),
        ];

        Assert.That(hosts, Has.All.Property(nameof(Outcome.ExitCode)).Zero, string.Join('\n', hosts));
        double[] recorded =
        [
            .. File.ReadLines(_scratch.PathOf("a.csv")).Skip(1).Select(row => double.Parse(row.Split(',')[1])),
        ];
        Assert.That(
            (double[])[recorded.Length, recorded.Min(), recorded.Max()],
            Is.EqualTo((double[])[500, -1000, 1000]).Within(2)
        );
        Assert.That(
            served.Stop(),
            Has.Property(nameof(Outcome.ExitCode)).Zero.And.Property(nameof(Outcome.Output)).Empty
        );
    }

    [Test]
    public void The_client_in_the_manual_reads_the_stream()
    {
        string client = Regex
            .Match(
                File.ReadAllText(Repository.PathOf("docs/changing-firmware.md")),
                "```python\n(.*?)```",
                RegexOptions.Singleline
            )
            .Groups[1]
            .Value;

        Outcome run = ExternalProgram.Run(
            Tool.StartInfo("serve", Sine, "--", Python(), _scratch.Write("host.py", client))
        );

        Assert.That(run.ExitCode, Is.Zero, run.Errors);
        Assert.That(run.Output, Does.Match(@"^/dev/\S+\n2000 samples, 0 lost, from -1000 to 1000 uV\n$"));
    }

    [Test]
    public void The_dialogue_of_BrainFlow_gives_true_microvolts_even_after_a_host_that_left_the_stream_running()
    {
        string scenario = _scratch.Write(
            "dc.yaml",
            "signal: { bench: { waves: [dc 500uV], for: 1s } }\nchip: { ideal: true }"
        );
        string host = Repository.PathOf("tests/integration/HilRunner/Serving/cyton_host.py");

        Outcome run = ExternalProgram.Run(
            Tool.StartInfo("serve", scenario, "--protocol", "cyton", "--", Python(), host)
        );

        Assert.That(run.ExitCode, Is.Zero, run.Errors);
        Assert.That(run.Output.Split('\n')[1..3].Select(double.Parse), Is.All.EqualTo(500).Within(0.1));
    }

    [Test]
    public void The_command_s_exit_code_is_returned() =>
        Assert.That(
            Tool.Run("serve", Sine, "--", "sh", "-c", "test -c \"$EMGHIL_PORT\" && exit 7", "--flag").ExitCode,
            Is.EqualTo(7)
        );

    [Test]
    public void A_command_does_not_outlive_serve()
    {
        using var served = new Served(Sine, "--", "sh", "-c", "echo running; exec sleep 100");
        served.Process.StandardOutput.ReadLine();

        Assert.That(served.Stop().ExitCode, Is.EqualTo(128 + 15));
    }

    [Test]
    public void A_sketch_is_behind_the_port()
    {
        Sketches.RequireCompiler();
        using var served = new Served(
            _scratch.Write("sketch.yaml", $"{File.ReadAllText(Sine)}\nboard: {{ firmware: '{Sketches.Reference}' }}")
        );

        Outcome run = Tool.Run("run", Sine, "--port", served.Port, "--out", _scratch.PathOf("results"));

        Assert.That((run.ExitCode, served.Stop().ExitCode), Is.EqualTo((0, 0)), run.ToString());
        Assert.That(run.Output, Does.Contain("board: ").And.Not.Contain("virtual board"));
    }

    [Test]
    public void A_sketch_that_crashes_ends_serve_with_the_cause()
    {
        Sketches.RequireCompiler();
        _scratch.Write("crash/crash.ino", "void setup() { *(volatile int*)0 = 1; }\nvoid loop() {}\n");

        Outcome end = Tool.Run(
            "serve",
            _scratch.Write("crash.yaml", $"{File.ReadAllText(Sine)}\nboard: {{ firmware: crash }}")
        );

        Assert.That(
            end,
            Has.Property(nameof(Outcome.ExitCode))
                .EqualTo(1)
                .And.Property(nameof(Outcome.Errors))
                .Contains("crash.ino:1")
        );
    }

    [Test]
    public void A_rule_that_the_host_breaks_is_reported_and_fails()
    {
        using var served = new Served(Sine, "--tcp", "0");
        using var stream = BoardSession.Open(served.Board);

        stream.Connect().WriteRegisters(0, Register.Config3, [0x80]);

        Outcome end = served.Stop();
        Assert.That(end.ExitCode, Is.EqualTo(1));
        Assert.That(end.Errors, Does.Contain("[datasheet").And.Contain("CONFIG3"));
    }

    [Test]
    public void A_host_that_stops_reading_has_its_loss_counted()
    {
        using var served = new Served(Sine, "--tcp", "0");
        using var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { ReceiveBufferSize = 4096 };
        socket.Connect(IPAddress.Loopback, new Uri(served.Port).Port);
        using var stream = new NetworkStream(socket);
        BoardClient client = Served.StartStream(stream, 8000);

        served.AwaitError("the host has stopped reading");
        client.Stop();

        Assert.That(client.Statistics.LostFrames, Is.Positive);
        Assert.That((client.Statistics.DamagedPackets, client.Statistics.SkippedBytes), Is.EqualTo((0, 0)));

        // Packets of nine frames take 256 bytes.
        Assert.That(served.Stop().Errors, Does.Contain($"{client.Statistics.LostFrames / 9 * 256} bytes were dropped"));
    }

    [Test]
    [Platform("Linux")]
    public void A_port_is_in_use_until_its_last_handle_is_closed()
    {
        using var connector = new TerminalConnector(canBeUnplugged: false);
        FileStream Open() => new(connector.Name.Text, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        Assert.That(connector.Attend(isPlugged: true), Is.False);

        using (Open())
        {
            Open().Dispose();
            Assert.That(connector.Attend(isPlugged: true));
        }

        Assert.That(() => connector.Attend(isPlugged: true), Is.False.After(10_000, 10));
    }

    [TestCase(2, "would be a second", "a.yaml", "python3")]
    [TestCase(2, "no command follows", "--")]
    [TestCase(2, "cannot be run", "--", "no-such-program")]
    [TestCase(2, "--protocol: the virtual board speaks native or cyton", "--protocol", "hackeeg")]
    [TestCase(2, "--tcp: a port is from", "--tcp", "70000")]
    public void A_mistake_is_explained(int exitCode, string message, params string[] arguments) =>
        Assert.That(
            Tool.Run(["serve", .. arguments]),
            Has.Property(nameof(Outcome.ExitCode))
                .EqualTo(exitCode)
                .And.Property(nameof(Outcome.Errors))
                .Contains(message)
        );

    private static string Python() =>
        ((string[])["/usr/bin/python3", ExternalProgram.Require("python3", "python3-serial")]).FirstOrDefault(python =>
            File.Exists(python) && ExternalProgram.Run(python, "-c", "import serial").ExitCode == 0
        ) ?? throw ExternalProgram.Missing("pyserial", "python3-serial");
}

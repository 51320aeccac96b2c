using System.Diagnostics;
using System.IO.Ports;
using System.Net;
using System.Net.Sockets;
using System.Runtime.Versioning;
using EmgHil.BoardLink.Chip;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Boards.Physical;
using EmgHil.Harness.Boards.Serving;
using EmgHil.Harness.Reports;
using EmgHil.Harness.Scenarios;
using EmgHil.IntegrationTests.HilRunner.Link;
using EmgHil.IntegrationTests.HilRunner.Runs;

namespace EmgHil.IntegrationTests.HilRunner.Physical;

/// <summary>Finding boards on real ports: pseudo-terminals and loopback sockets that the test makes.</summary>
[Platform("Linux")]
[SupportedOSPlatform("linux")]
[Parallelizable(ParallelScope.All)]
public class PortTests
{
    [TestCase("native", "emghil virtual board")]
    [TestCase("cyton", "OpenBCI")]
    public void Boards_that_reset_print_a_banner_or_still_stream_are_found(string protocol, string name)
    {
        using VirtualBench fresh = new(protocol),
            busy = new(protocol);
        busy.Client.Connect();
        busy.Client.Configure(new AcquisitionSettings());
        busy.Client.Start();
        busy.Simulation.Wait(TimeSpan.FromSeconds(0.1));
        busy.Port.ReadExactly(new byte[7]);
        using TerminalBoard booting = new(fresh, bootSeconds: 0.7, "\0\xFFrst:0x1 (POWERON_RESET)\r\n\x1B[0mReady\r\n"),
            streaming = new(busy);

        Outcome outcome = Tool.Run("ports", booting.Port, streaming.Port, "--protocol", protocol, "--wait", "30s");

        Assert.That(outcome.ExitCode, Is.Zero, outcome.Output);
        Assert.That(
            outcome.Output.TrimEnd().Split('\n'),
            Has.Length.EqualTo(2).And.All.Match($"answers at .* baud: {name}.*8 channels")
        );
    }

    [Test]
    public void Silent_babbling_and_missing_ports_are_told_apart()
    {
        using PseudoTerminal silent = new(),
            babbling = new();
        using var gps = new Pump(() => babbling.WriteSome("$GPGGA,,,\r\n"u8));
        using var folder = new ScratchFolder();

        Outcome outcome = Tool.Run(
            "ports",
            silent.PortName,
            babbling.PortName,
            folder.PathOf("gone"),
            "--protocol",
            "native",
            "--wait",
            "1s"
        );

        Assert.That(outcome.ExitCode, Is.EqualTo(3));
        Assert.That(
            outcome.Output,
            Does.Match(
                "silent.*\n.*not understood.*Check the protocol and the baud rate.*\n.*cannot be opened: there is no port"
            )
        );
    }

    [TestCase("selftest")]
    [TestCase("run")]
    [TestCase("conform")]
    public void A_missing_port_a_plain_file_and_a_closed_socket_give_exit_3_and_the_fix(string command)
    {
        using var folder = new ScratchFolder();
        using var unheeded = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        unheeded.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        string scenario = folder.Write("walk.yaml", Ran.ShortWalk);
        (string, string)[] cases =
        [
            (folder.PathOf("gone"), "see emghil ports"),
            (scenario, "is not a serial port"),
            ($"tcp://{unheeded.LocalEndPoint}", "nothing listens"),
        ];
        foreach ((string port, string advice) in cases)
        {
            Outcome outcome = Tool.Run([
                command,
                scenario,
                "--port",
                port,
                .. command == "conform" ? Array.Empty<string>() : ["--out", folder.Root],
            ]);

            Assert.That(
                outcome,
                Has.Property("ExitCode")
                    .EqualTo(3)
                    .And.Property("Errors")
                    .Contains(advice)
                    .And.Property("Errors")
                    .Contains(port)
            );
        }

        Assert.That(File.ReadAllText(scenario), Is.EqualTo(Ran.ShortWalk));
    }

    [Test]
    public void A_self_test_that_finds_no_board_does_not_leave_the_last_pass_behind()
    {
        using var folder = new ScratchFolder();
        Assert.That(Tool.Run("selftest", "--out", folder.Root).ExitCode, Is.Zero);

        Tool.Run("selftest", "--port", folder.PathOf("gone"), "--out", folder.Root);

        Assert.That(ResultFiles.Read(folder.Root).Passed, Is.False);
    }

    [Test]
    public void Busy_and_forbidden_ports_give_exit_3_and_the_fix()
    {
        using PseudoTerminal busy = new(),
            forbidden = new();
        using var monitor = new SerialPort(busy.PortName);
        monitor.Open();
        File.SetUnixFileMode(forbidden.PortName, UnixFileMode.None);
        ProcessStartInfo start = Tool.StartInfo("ports", busy.PortName, forbidden.PortName);

        // Root may open anything, so the tool runs without its privileges.
        Outcome outcome = ExternalProgram.Run(
            !Environment.IsPrivilegedProcess
                ? start
                : new ProcessStartInfo(
                    ExternalProgram.Require("setpriv", "util-linux"),
                    ["--bounding-set=-all", "--inh-caps=-all", start.FileName, .. start.ArgumentList]
                )
        );

        Assert.That(outcome.ExitCode, Is.EqualTo(3), outcome.Errors);
        Assert.That(outcome.Output, Does.Match("is busy.*Close that program.*\n.*no permission.*usermod -aG dialout"));
    }

    [Test]
    public void Neither_reading_nor_writing_nor_closing_waits_for_a_board_that_has_hung()
    {
        using var hung = new PseudoTerminal();
        using Stream port = PortOpener.Open(new PortName(hung.PortName), 115_200);
        port.ReadTimeout = 50;

        Assert.That(() => port.ReadByte(), Throws.TypeOf<TimeoutException>());
        Assert.That(() => port.Write(new byte[1 << 20]), Throws.TypeOf<IOException>());
    }

    [Test]
    public void A_serial_port_that_vanishes_is_opened_again_when_it_is_back()
    {
        using var folder = new ScratchFolder();
        using VirtualBench before = new(),
            after = new();
        var first = new TerminalBoard(before);
        var board = new BoardPort(
            new PortName(File.CreateSymbolicLink(folder.PathOf("port"), first.Port).FullName),
            new()
        );
        using var port = BoardSession.Open(board);
        port.Connect(timeout: TimeSpan.FromMinutes(1));

        File.Delete(board.Name.Text);
        first.Dispose();
        Assert.That(
            () => port.Connect(timeout: TimeSpan.FromSeconds(1)),
            Throws.Exception.Message.Contains("went away and did not come back")
        );

        using var second = new TerminalBoard(after);
        File.CreateSymbolicLink(board.Name.Text, second.Port);
        Assert.That(port.Connect(timeout: TimeSpan.FromMinutes(1)).Board.ChannelCount, Is.EqualTo(8));
        Assert.That(port.Reconnections, Is.EqualTo(1));
    }

    [TestCase(typeof(UnauthorizedAccessException), "COM3 is busy")]
    [TestCase(typeof(FileNotFoundException), "there is no port COM3")]
    public void The_errors_of_Windows_get_their_own_advice(Type error, string advice) =>
        Assert.That(
            PortAdvice.For("COM3", 115_200, (Exception)Activator.CreateInstance(error)!, onWindows: true),
            Does.StartWith(advice)
        );
}

using System.IO.Ports;
using EmgHil.Ads1298Emulator;
using EmgHil.BoardLink;
using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Host;
using EmgHil.BoardLink.Native;
using EmgHil.Harness.Boards.Serving;
using EmgHil.UnitTests.BoardLink;

namespace EmgHil.IntegrationTests.HilRunner.Link;

/// <summary>The client through a real <see cref="SerialPort"/>, on a pseudo-terminal, against the server's own loop.</summary>
[Platform(Exclude = "Win")]
public class SerialPortTests
{
    private static readonly TimeSpan Deadline = TimeSpan.FromMinutes(1);

    [Test]
    public async Task Hosts_come_and_go_and_each_gets_every_frame()
    {
        using var terminal = new PseudoTerminal();
        using var stop = new CancellationTokenSource();
        Task board = Task.Factory.StartNew(() => Serve(terminal, stop.Token), TaskCreationOptions.LongRunning);
        try
        {
            // The first host leaves the board streaming.
            Visit(terminal.PortName, stopsStream: false);
            Visit(terminal.PortName, stopsStream: true);
        }
        finally
        {
            await stop.CancelAsync();
            await board;
        }
    }

    [Test]
    public void A_port_that_vanishes_is_a_lost_link()
    {
        var terminal = new PseudoTerminal();
        using var port = new SerialPort(terminal.PortName);
        port.Open();
        terminal.Dispose();

        Assert.That(() => new NativeClient(port.BaseStream).Connect(Deadline), Throws.TypeOf<LinkLostException>());
    }

    private static void Visit(string portName, bool stopsStream)
    {
        using var port = new SerialPort(portName, 921600);
        port.Open();
        var client = new NativeClient(port.BaseStream);
        client.Connect(Deadline);
        client.Configure(new AcquisitionSettings { SampleRateHz = 2000, Gain = 6 });
        client.Start();
        var block = new FrameBlock();
        double[] microvolts = new double[block.Capacity];
        for (long next = 0; next < 400; next += block.Count)
        {
            Assert.That(client.Read(block, Deadline) && block.FirstConversion == next);
            block.CopyMicrovolts(channel: 0, microvolts);
            Assert.That(microvolts[..block.Count], Is.All.EqualTo(-2500).Within(0.1));
        }

        if (stopsStream)
        {
            client.Stop();
            Assert.That((client.Statistics.LostFrames, client.Statistics.SkippedBytes), Is.EqualTo((0L, 0L)));
        }
    }

    // The board's time is virtual and waits while the host does not read, so a busy machine loses nothing.
    private static void Serve(PseudoTerminal terminal, CancellationToken stop)
    {
        var bus = new Ads1298Bus(new ChipOptions { Ideal = true, Strict = true });
        bus.Chip.SetInput(1, -2.5e-3);
        using var rig = new DriverRig(bus, sclkHz: 4_000_000);
        (terminal.ReadTimeout, terminal.WriteTimeout) = (Timeout.Infinite, (int)Deadline.TotalMilliseconds);

        new NativeServer(rig.Driver).Run(terminal, stop);

        Assert.That(bus.Violations, Is.Empty);
    }
}

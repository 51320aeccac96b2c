using System.Text;
using EmgHil.Ads1298Emulator;
using EmgHil.BoardLink.Host;
using EmgHil.FirmwareHost;
using EmgHil.Harness.Boards.Link;
using EmgHil.Harness.Boards.Simulated;
using EmgHil.Harness.Scenarios;

namespace EmgHil.IntegrationTests.HilRunner.Link;

internal sealed record Frame(int Segment, long Conversion, long Sample, double[] Microvolts);

/// <summary>The virtual board on strict, ideal chips, and a client, in virtual time.</summary>
internal sealed class VirtualBench : IDisposable
{
    public VirtualBench(
        string protocol = "native",
        ChipSection? chip = null,
        Func<ISimulatedBoard, ISimulatedBoard>? tamper = null
    )
    {
        chip ??= new ChipSection { Strict = true, Ideal = true };
        Bus = chip.CreateBus(seed: 1);
        Board = new VirtualBoard(Bus, chip.ToBoardInfo(), protocol);
        Simulation = new Simulation(tamper?.Invoke(Board) ?? Board);
        Port = Simulation.OpenPort();
        Client = new ProtocolSection { Name = protocol }.CreateClient(Port, Simulation);
    }

    public Ads1298Bus Bus { get; }

    public VirtualBoard Board { get; }

    public Simulation Simulation { get; }

    public Stream Port { get; }

    public BoardClient Client { get; }

    /// <summary>Reads for so long, or to the end of a stream that has been stopped.</summary>
    public List<Frame> Read(double seconds)
    {
        List<Frame> frames = [];
        var block = new FrameBlock();
        for (
            double endPs = Simulation.NowPs + (seconds * 1e12);
            Simulation.NowPs < endPs && (Client.Read(block, TimeSpan.FromMilliseconds(10)) || Client.IsStreaming);

        )
        {
            for (int i = 0; i < block.Count; i++)
            {
                double[] microvolts =
                [
                    .. block
                        .CodesOf(i)
                        .ToArray()
                        .Select((code, channel) => code * block.Format.Channels[channel].MicrovoltsPerCode),
                ];
                frames.Add(new Frame(block.Segment, block.FirstConversion + i, block.FirstSample + i, microvolts));
            }
        }

        return frames;
    }

    public List<Frame> StopAndRead()
    {
        Client.Stop();
        return Read(seconds: 1);
    }

    /// <summary>Sends bytes past the client, and returns what comes in the time after. Each character is a byte.</summary>
    public string Say(string command, double seconds = 1)
    {
        Port.Write(Encoding.Latin1.GetBytes(command));
        Simulation.Wait(TimeSpan.FromSeconds(seconds));
        byte[] reply = new byte[1 << 16];
        return Encoding.Latin1.GetString(reply, 0, Simulation.Link.Take(reply, Simulation.NowPs));
    }

    public void Dispose()
    {
        Port.Dispose();
        Board.Dispose();
    }
}

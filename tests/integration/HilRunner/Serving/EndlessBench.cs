using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Host;
using EmgHil.BoardLink.Native;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Boards.Link;
using EmgHil.Harness.Boards.Serving;
using EmgHil.Harness.Input.Binding;
using EmgHil.Harness.Procedures.Recorder;
using EmgHil.Harness.Scenarios;

namespace EmgHil.IntegrationTests.HilRunner.Serving;

/// <summary>The board that <c>serve</c> runs, seen from its port, in virtual time.</summary>
internal sealed class EndlessBench : Wire
{
    public EndlessBench(string scenario)
    {
        Rig = new EndlessRig(
            SectionBinder.Bind<ScenarioSection>(YamlTree.Parse(scenario, "test"), "scenario"),
            new RunOptions()
        );
        Rig.Boot();
    }

    public EndlessRig Rig { get; }

    public override int Read(Span<byte> buffer)
    {
        for (int waitedMs = 0; waitedMs < ReadTimeout; waitedMs++)
        {
            Rig.RunUntil(Rig.Simulation.NowPs + Simulation.PollIntervalPs);
            Now += TimeSpan.FromMilliseconds(1);
            if (Rig.Simulation.Link.Take(buffer, Rig.Simulation.NowPs) is > 0 and int count)
            {
                return count;
            }
        }

        throw new TimeoutException();
    }

    public override void Write(ReadOnlySpan<byte> buffer) => Rig.Receive(buffer);

    /// <summary>Visits as a new host, and gives the first channel in microvolts, with NaN for what was lost.</summary>
    public (double[] Microvolts, LinkStatistics Statistics) Visit(int samples, int rateHz = 2000)
    {
        var client = new NativeClient(this, Clock);
        client.Connect();
        client.Configure(new AcquisitionSettings { SampleRateHz = rateHz });
        client.Start();
        var block = new FrameBlock();
        double[] microvolts = [.. Enumerable.Repeat(double.NaN, samples + block.Capacity)];
        while (client.Read(block, TimeSpan.FromSeconds(5)) && block.FirstSample < samples)
        {
            block.CopyMicrovolts(0, microvolts.AsSpan((int)block.FirstSample));
        }

        return (microvolts[..samples], client.Statistics);
    }

    protected override void Dispose(bool disposing)
    {
        Rig.Dispose();
        base.Dispose(disposing);
    }
}

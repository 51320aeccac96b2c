using EmgHil.Ads1298Emulator;
using EmgHil.BoardLink;
using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Host;
using EmgHil.FirmwareHost;
using EmgHil.Harness.Scenarios;

namespace EmgHil.IntegrationTests.HilRunner.Link;

/// <summary>The native client against the virtual board.</summary>
public class NativeLinkTests
{
    [TestCase(250, 1, ChipWiring.Cascade)]
    [TestCase(32000, 1, ChipWiring.Cascade)]
    [TestCase(32000, 2, ChipWiring.Cascade)]
    [TestCase(32000, 2, ChipWiring.DaisyChain)]
    [TestCase(16000, 4, ChipWiring.Cascade)]
    [TestCase(16000, 4, ChipWiring.DaisyChain)]
    public void Every_conversion_arrives_in_true_microvolts_and_no_rule_is_broken(
        int rateHz,
        int chips,
        ChipWiring wiring
    )
    {
        using var bench = new VirtualBench(
            chip: new ChipSection
            {
                Strict = true,
                Ideal = true,
                Count = chips,
                Wiring = wiring,
            }
        );
        bench.Bus.Chips[^1].SetInput(8, -0.05);
        Start(bench, new() { SampleRateHz = rateHz, Reference = VoltageReference.Internal4V });

        List<Frame> frames = [.. bench.Read(seconds: 0.05), .. bench.StopAndRead()];

        // STOP lets the conversion under way finish, and one more if it comes in the last 16 tCLK (9.4.1.5). They are no part of the stream.
        Assert.That(bench.Bus.Chip.ConversionCount - frames.Count, Is.InRange(1, 2));
        Assert.That(frames.Select(frame => frame.Conversion), Is.EqualTo(Enumerable.Range(0, frames.Count)));
        Assert.That(frames.Select(frame => frame.Microvolts[^1]), Is.All.EqualTo(-50_000).Within(0.1).Percent);
        Assert.That(bench.Client.Statistics.LostFrames, Is.Zero);
        Assert.That(bench.Bus.Violations, Is.Empty);
    }

    [Test]
    public void A_rate_that_the_SPI_bus_cannot_carry_is_refused()
    {
        using var bench = new VirtualBench(chip: new ChipSection { Count = 3 });

        Assert.That(
            () => Start(bench, new() { SampleRateHz = 32000 }),
            Throws.TypeOf<BoardException>().With.Message.Contains("Lower the rate")
        );
    }

    [Test]
    public void Missed_conversions_are_counted_in_mid_stream_and_at_the_very_end()
    {
        using var bench = new VirtualBench();
        Start(bench, new());
        List<Frame> frames = bench.Read(seconds: 0.01);
        bench.Board.MissDrdy(3);
        frames.AddRange(bench.Read(seconds: 0.02));
        Assert.That(bench.Client.Statistics.LostFrames, Is.EqualTo(3));

        bench.Board.MissDrdy(1000);
        frames.AddRange([.. bench.Read(seconds: 0.1), .. bench.StopAndRead()]);

        Assert.That(bench.Client.Statistics.LostFrames, Is.GreaterThan(200));
        Assert.That(frames.Count + bench.Client.Statistics.LostFrames, Is.EqualTo(bench.Bus.Chip.ConversionCount - 1));
    }

    [TestCase("first chip", "chip stopped converting")]
    [TestCase("second chip", "status words")]
    [TestCase("board", "board restarted")]
    public void After_a_reset_the_stream_resumes_with_its_rate_and_scale(string what, string problem)
    {
        using var bench = new VirtualBench(
            chip: new ChipSection
            {
                Ideal = true,
                Count = 2,
                Wiring = ChipWiring.Cascade,
            }
        );
        bench.Bus.Chips[0].SetInput(1, 0.01);
        bench.Bus.Chips[1].SetInput(1, 0.01);
        Start(bench, new());
        long beganPs = bench.Simulation.NowPs;
        List<Frame> frames = bench.Read(seconds: 0.05);

        (
            what switch
            {
                "board" => bench.Board.Restart,
                "first chip" => bench.Bus.Chips[0].InjectReset,
                _ => (Action)bench.Bus.Chips[1].InjectReset,
            }
        )();
        frames.AddRange(bench.Read(seconds: what == "board" ? 1.4 : 0.6));

        Assert.That(
            frames.SelectMany(frame => new[] { frame.Microvolts[0], frame.Microvolts[8] }),
            Is.All.EqualTo(10_000).Within(0.1).Percent
        );
        Assert.That((frames[^1].Segment, bench.Client.Statistics.Restarts), Is.EqualTo((1, 1)));
        Assert.That(frames[^1].Sample, Is.EqualTo((bench.Simulation.NowPs - beganPs) / 1e12 * 2000).Within(12));
        Assert.That(bench.Client.Statistics.LastProblem, Does.Contain(problem));
    }

    [Test]
    public void While_DOUT_is_stuck_nothing_is_accepted_and_then_the_stream_resumes([Values] bool high)
    {
        using var bench = new VirtualBench();
        Start(bench, new());
        bench.Read(seconds: 0.01);
        bench.Bus.SetLineFault(ChipPin.Dout, new LineFault(StuckAt: high));
        bench.Read(seconds: 0.005);

        Assert.That(bench.Read(seconds: 0.5), Is.Empty);
        Assert.That(bench.Client.Statistics.LastProblem, Does.Contain("does not answer"));
        bench.Bus.SetLineFault(ChipPin.Dout, default);
        Assert.That(bench.Read(seconds: 0.5), Has.Count.GreaterThan(400));
    }

    [Test]
    public void A_detached_electrode_shows_within_5_ms_and_only_where_it_is_sensed()
    {
        using var bench = new VirtualBench();
        Start(bench, new() { LeadOff = LeadOffDetection.Dc, ActiveChannels = [0, 1] });
        bench.Read(seconds: 0.01);
        bench.Bus.Chip.SetElectrode(2, ElectrodeSide.Positive, double.PositiveInfinity);
        bench.Bus.Chip.SetElectrode(3, ElectrodeSide.Negative, double.PositiveInfinity);

        bench.Simulation.Wait(TimeSpan.FromMilliseconds(5));

        var block = new FrameBlock();
        Assert.That(bench.Client.Read(block, TimeSpan.Zero));
        Assert.That(
            Enumerable.Range(0, 3).Select(channel => block.LeadOff(block.Count - 1, channel)),
            Is.EqualTo(new[] { Electrodes.None, Electrodes.Positive, Electrodes.None })
        );
    }

    [TestCase(6, 2000, 5e3, 15e3)]
    [TestCase(24, 500, 200e3, 1e6)]
    public void AC_lead_off_gives_the_impedance_through_noise_offset_hum_and_gaps(
        int nanoamps,
        int rateHz,
        double positiveOhms,
        double negativeOhms
    )
    {
        using var bench = new VirtualBench(chip: new ChipSection());
        bench.Bus.Chip.SetSine(1, frequencyHz: 50, peakVolts: 100e-6);
        bench.Bus.Chip.SetElectrode(1, ElectrodeSide.Positive, positiveOhms);
        bench.Bus.Chip.SetElectrode(1, ElectrodeSide.Negative, negativeOhms);
        Start(
            bench,
            new()
            {
                SampleRateHz = rateHz,
                LeadOff = LeadOffDetection.Ac,
                LeadOffNanoamps = nanoamps,
                ActiveChannels = [0],
            }
        );
        bench.Board.MissDrdy(3);
        var estimator = new ImpedanceEstimator();

        for (
            var block = new FrameBlock();
            block.FirstSample < rateHz && bench.Client.Read(block, TimeSpan.FromSeconds(1));

        )
        {
            estimator.Add(block);
        }

        Assert.That(
            (estimator.TryEstimate(0, out double ohms), estimator.TryEstimate(1, out _)),
            Is.EqualTo((true, false))
        );
        Assert.That(ohms, Is.EqualTo(positiveOhms + negativeOhms).Within(2).Percent);
    }

    [Test]
    public void What_the_board_sends_does_not_depend_on_how_time_is_split()
    {
        Assert.That(
            Writes(stepPs: 7_777_777),
            Has.Count.GreaterThan(20).And.EqualTo(Writes(stepPs: long.MaxValue / 2))
        );

        static List<string> Writes(long stepPs)
        {
            using var bench = new VirtualBench(chip: new ChipSection());
            Start(bench, new());
            var wire = new RecordedWire();
            for (long timePs = bench.Board.NowPs, endPs = timePs + 50_000_000_000; timePs < endPs; )
            {
                bench.Board.RunUntil(timePs = Math.Min(endPs, timePs + stepPs), wire);
            }

            return wire;
        }
    }

    private static void Start(VirtualBench bench, AcquisitionSettings settings)
    {
        bench.Client.Connect();
        bench.Client.Configure(settings);
        bench.Client.Start();
    }

    private sealed class RecordedWire : List<string>, IWire
    {
        public void Send(ReadOnlySpan<byte> bytes, long timePs) => Add($"{timePs} {Convert.ToHexString(bytes)}");
    }
}

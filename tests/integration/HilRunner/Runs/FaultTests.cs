using EmgHil.Harness.Boards;
using EmgHil.Harness.Boards.Audit;
using EmgHil.Harness.Scenarios;

namespace EmgHil.IntegrationTests.HilRunner.Runs;

public class FaultTests
{
    // At 2000 SPS a packet has 4 frames in 121 bytes, and the link holds 16384 bytes: 541 frames.
    [TestCase("drop_bytes: 5", 4, 8)]
    [TestCase("flip_bytes: 1", 4, 4)]
    [TestCase("insert_bytes: 9", 0, 4)]
    [TestCase("repeat_bytes: 40", 0, 4)]
    [TestCase("reorder_bytes: 8", 4, 8)]
    [TestCase("drop_packets: 3", 12, 12)]
    [TestCase("flip_packets: 3", 12, 12)]
    [TestCase("insert_packets: 3", 0, 0)]
    [TestCase("repeat_packets: 3", 0, 0)]
    [TestCase("reorder_packets: 3", 4, 4)]
    [TestCase("stall: 200ms", 0, 0)]
    [TestCase("stall: 1s", 1450, 1470)]
    [TestCase("unplug: 500ms", 996, 1044)]
    [TestCase("for: 1s, bursty: 30ms", 0, 0)]
    [TestCase("for: 1s, baud: 115200", 1070, 1460)]
    [TestCase("for: 1s, slow_reader: 20000", 790, 1460)]
    [TestCase("miss_drdy: 3", 3, 3)]
    [TestCase("chip_reset: 1", 300, 600)]
    [TestCase("for: 200ms, spi_stuck: dout-low", 400, 1000)]
    [TestCase("for: 200ms, spi_stuck: dout-high", 400, 1000)]
    [TestCase("for: 200ms, spi_stuck: din-high", 0, 0)]
    [TestCase("for: 200ms, spi_stuck: sclk-low", 400, 1000)]
    [TestCase("for: 1s, clock_drift: -2%", 0, 0)]
    public void The_native_protocol_survives(string fault, int leastLost, int mostLost)
    {
        using var ran = Ran.Scenario(
            $"{Ran.ShortWalk}faults: [{{ at: 500ms, {fault} }}]\nexpect: {{ recovery_time: {{ max: 400ms }} }}"
        );

        ran.AssertPassed();
        Assert.That(ran["lost_frames"], Is.InRange(leastLost, mostLost));
        Assert.That(ran["frames"] + ran["lost_frames"], Is.EqualTo(6000));
        Assert.That(ran["invalid_windows"] > 0, Is.EqualTo(ran["lost_frames"] > 0));
    }

    [Test]
    public void A_second_reset_while_the_reference_settles_lets_no_railed_frame_through()
    {
        using var ran = Ran.Scenario(
            $"{Ran.ShortWalk}faults: [{{ at: 500ms, chip_reset: 1 }}, {{ at: 650ms, chip_reset: 1 }}]"
        );

        ran.AssertPassed();
        Assert.That(ran["frames"], Is.GreaterThan(4500));
    }

    [Test]
    public void An_electrode_that_peels_is_flagged_once_it_is_off()
    {
        using var ran = Ran.Scenario(
            $"{Ran.ShortWalk}chip: {{ lead_off: dc }}\nfaults: [{{ at: 500ms, for: 1s, peel_off: 2P }}]"
        );

        Assert.That(ran["first_lead_off"], Is.InRange(0.5, 1.52));
        Assert.That(ran["first_lead_off"] + ran["lead_off_time.soleus"], Is.EqualTo(3).Within(0.01));
    }

    [Test]
    public void Lost_frames_leave_a_jump_in_the_capture()
    {
        using var ran = Ran.Scenario($"{Ran.ShortWalk}faults: [{{ at: 1s, drop_packets: 1 }}]", "--capture");
        double[] times =
        [
            .. File.ReadLines(ran.PathOf("case.capture.csv")).Skip(1).Select(line => double.Parse(line.Split(',')[0])),
        ];

        Assert.That(
            times.Zip(times.Skip(1), (earlier, later) => Math.Round((later - earlier) * 2000)).Where(step => step != 1),
            Is.EqualTo(new[] { 5 })
        );
    }

    [Test]
    public void A_detached_electrode_is_seen_for_as_long_as_it_is_off()
    {
        using var ran = Ran.Scenario(
            $"{Ran.ShortWalk}chip: {{ lead_off: dc }}\nfaults: [{{ at: 1s, for: 500ms, lead_off: 2N }}]"
        );

        ran.AssertPassed();
        Assert.That(ran["lead_off_time.soleus"], Is.EqualTo(0.5).Within(0.002));
        Assert.That(ran["lead_off_time.tibialis-anterior"], Is.Zero);
        Assert.That(ran["first_lead_off"], Is.EqualTo(1).Within(0.002));
        Assert.That(ran["invalid_windows"], Is.GreaterThan(0));
    }

    [TestCase("pop: 1P, size: 5mV")]
    [TestCase("jolt: 1P, size: 5mV")]
    [TestCase("hum_burst: 1P, size: 5mV")]
    public void A_fault_at_an_electrode_reaches_its_channel_alone(string fault)
    {
        using Ran clean = Ran.Scenario(Ran.ShortWalk),
            ran = Ran.Scenario($"{Ran.ShortWalk}faults: [{{ at: 1s, {fault} }}]");

        Assert.That(ran["rms.tibialis-anterior"], Is.GreaterThan(2 * clean["rms.tibialis-anterior"]));
        Assert.That(ran["rms.soleus"], Is.EqualTo(clean["rms.soleus"]).Within(1).Percent);
    }

    [Test]
    public void A_drying_electrode_picks_up_more_on_its_channel_alone()
    {
        string resting = Ran.ShortWalk.Replace("walk", "rest", StringComparison.Ordinal);
        using Ran clean = Ran.Scenario(resting),
            ran = Ran.Scenario($"{resting}faults: [{{ for: 1s, drying: 1P }}]");

        Assert.That(ran["rms.tibialis-anterior"], Is.GreaterThan(1.2 * clean["rms.tibialis-anterior"]));
        Assert.That(ran["rms.soleus"], Is.EqualTo(clean["rms.soleus"]).Within(1).Percent);
    }

    [Test]
    public void Noise_before_the_checksum_is_caught_by_the_audit()
    {
        using var ran = Ran.Scenario($"{Ran.ShortWalk}faults: [{{ spi_noise: 1e-5 }}]");

        Assert.That(ran.ExitCode, Is.EqualTo(1));
        Assert.That(ran.Output, Does.Contain("FAIL corrupt_frames_accepted").And.Contain("a flipped bit"));
    }

    [Test]
    public void An_8_bit_counter_cannot_tell_256_lost_packets_from_none()
    {
        using var ran = Ran.Scenario(
            $"{Ran.ShortWalk}board: {{ protocol: cyton }}\nfaults: [{{ at: 1s, drop_packets: 256 }}]"
        );

        Assert.That((ran["lost_frames"], ran["miscounted_frames"]), Is.EqualTo((256, 256)));
        Assert.That(ran.Errors, Does.Contain("cannot tell a loss of 256 frames from none"));
    }

    [Test]
    public void A_stream_that_never_recovers_fails()
    {
        using var ran = Ran.Scenario(
            $"{Ran.ShortWalk}board: {{ protocol: cyton }}\nfaults: [{{ at: 1s, chip_reset: 1 }}]"
        );

        Assert.That(ran.ExitCode, Is.EqualTo(1));
        Assert.That(ran.Output, Does.Contain("never recovered"));
    }

    [Test]
    public void Over_a_million_frames_of_mixed_faults_none_is_corrupt_and_all_are_counted()
    {
        string[] faults =
        [
            "rate: 20, drop_bytes: 7",
            "rate: 20, flip_bytes: 2",
            "rate: 20, insert_bytes: 5",
            "rate: 20, repeat_bytes: 40",
            "rate: 20, reorder_bytes: 4",
            "rate: 20, drop_packets: 2",
            "rate: 20, flip_packets: 1",
            "rate: 20, insert_packets: 1",
            "rate: 20, repeat_packets: 1",
            "rate: 20, reorder_packets: 2",
            "rate: 0.2, stall: 80ms",
            "rate: 0.1, unplug: 100ms",
            "at: 9s, for: 5s, bursty: 30ms",
            "at: 30s, for: 1s, baud: 1000000",
        ];
        using var folder = new ScratchFolder();
        ScenarioSection scenario = ScenarioFile.Load(
            folder.Write(
                "million.yaml",
                $"signal: {{ bench: {{ waves: [sine 100Hz 1mV], for: 130s }} }}\nchip: {{ rate: 8000 }}\nfaults: [{{ {string.Join(" }, { ", faults)} }}]"
            )
        );
        using var acquisition = new Acquisition(scenario, new RunOptions());
        var rig = acquisition.Session.Inside!;
        acquisition.Connect();
        var audit = new WireAudit(rig, acquisition.Client);
        acquisition.Record(audit.Inspect);
        var link = acquisition.Client.Statistics;
        long converted = rig.Conversions.Count - rig.Conversions.Origin;
        TestContext.Out.WriteLine(
            $"converted {converted}, received {link.ReceivedFrames}, lost {link.LostFrames}, damaged packets {link.DamagedPackets}"
        );

        Assert.That(link.DamagedPackets, Is.GreaterThan(10_000));
        Assert.That((audit.Corrupt, audit.Repeated, audit.Reordered, audit.Miscounted), Is.EqualTo((0, 0, 0, 0)));

        // STOP lets the conversion under way finish (datasheet 9.5.2.5), after the board has stopped counting.
        Assert.That(link.ReceivedFrames + link.LostFrames, Is.EqualTo(converted - 1).And.GreaterThan(1_000_000));
    }
}

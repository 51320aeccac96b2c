namespace EmgHil.IntegrationTests.HilRunner.Serving;

[NonParallelizable]
public class EndlessRigTests
{
    private const string Step = "signal: { bench: { waves: [step 1mV 0.25s], for: 0.5s } }\n";

    [Test]
    public void Signal_and_faults_begin_again_at_the_end_with_no_break()
    {
        using var bench = new EndlessBench(Step + "chip: { ideal: true }\nfaults: [{ at: 0.1s, miss_drdy: 1 }]");

        (double[] microvolts, var statistics) = bench.Visit(5000);

        Assert.That((statistics.LostFrames, statistics.Restarts), Is.EqualTo((5, 0)));
        for (int start = 0; start < 5000; start += 1000)
        {
            Assert.That(
                (double[])
                    [microvolts[start], microvolts[start + 480], microvolts[start + 520], microvolts[start + 999]],
                Is.EqualTo((double[])[0, 0, 1000, 1000]).Within(1)
            );
            Assert.That(Array.FindIndex(microvolts, start, double.IsNaN) - start, Is.InRange(200, 201));
        }

        Assert.That(bench.Rig.Bus.Violations, Is.Empty);
    }

    [Test]
    public void Each_new_host_gets_the_scenario_from_its_start()
    {
        using var bench = new EndlessBench("signal: { synth: { muscles: [soleus], activity: [hold 50% 5s] } }");

        double[] first = bench.Visit(500).Microvolts,
            second = bench.Visit(500).Microvolts;

        Assert.That(first.Max() - first.Min(), Is.GreaterThan(100));
        Assert.That(second, Is.EqualTo(first));
    }

    [Test]
    public void A_host_that_recovers_from_a_chip_reset_goes_on_in_the_scenario()
    {
        using var bench = new EndlessBench(
            "signal: { bench: { waves: [step 1mV 1s], for: 2s } }\nchip: { ideal: true }\nfaults: [{ at: 0.2s, chip_reset: 1 }]"
        );

        (double[] microvolts, var statistics) = bench.Visit(3000);

        Assert.That(statistics.Restarts, Is.EqualTo(1));
        Assert.That(Array.FindIndex(microvolts, value => value > 500), Is.EqualTo(2000).Within(10));
    }

    [Test]
    public void The_host_may_choose_another_rate_than_the_scenario([Values(250, 32000)] int rateHz)
    {
        using var bench = new EndlessBench(
            "signal: { bench: { waves: [sine 5Hz 1mV], for: 1s } }\nchip: { ideal: true }"
        );

        double[] microvolts = bench.Visit(rateHz / 5, rateHz).Microvolts;

        // The sinc3 delays by one and a half samples. At the highest rate, codes have 17 bits, and so steps of 3.05 uV.
        IEnumerable<double> expected = Enumerable
            .Range(0, microvolts.Length)
            .Select(sample => 1000 * Math.Sin(2 * Math.PI * 5 * (sample - 1.5) / rateHz));
        int skipped = Math.Max(3, rateHz / 200);
        Assert.That(microvolts.Skip(skipped), Is.EqualTo(expected.Skip(skipped)).Within(3.1));
    }

    [Test]
    public void A_defect_of_the_chip_shows()
    {
        using var bench = new EndlessBench(Step + "chip: { ideal: true, defects: { reference_error: -20% } }");

        Assert.That(bench.Visit(900).Microvolts[^1], Is.EqualTo(1000 / 0.8).Within(1));
    }

    [Test]
    public void Memory_does_not_grow_from_pass_to_pass()
    {
        using var bench = new EndlessBench(
            "signal: { bench: { waves: [dc 1mV], for: 20ms } }\nfaults: [{ at: 5ms, repeat_packets: 1 }]"
        );
        bench.Visit(1000);
        long before = GC.GetTotalMemory(forceFullCollection: true);

        bench.Visit(20_000);

        // 500 passes, each with a signal of some tens of kilobytes.
        Assert.That(GC.GetTotalMemory(forceFullCollection: true) - before, Is.LessThan(2 << 20));
    }
}

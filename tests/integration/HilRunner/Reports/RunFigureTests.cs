using System.Text.Json;
using EmgHil.Harness.Reports;
using EmgHil.Harness.Results.Parts;
using EmgHil.IntegrationTests.HilRunner.Firmware;
using EmgHil.IntegrationTests.HilRunner.Runs;

namespace EmgHil.IntegrationTests.HilRunner.Reports;

/// <summary>The numbers behind a run's plots, read from what a shard stores.</summary>
internal sealed class RunFigureTests
{
    [Test]
    public void Sines_show_at_their_frequency_and_power()
    {
        Plot[] plots =
        [
            .. FiguresOf(
                    "signal: { bench: { waves: [sine 100Hz 1mV, dc 0mV, dc 0mV, dc 0mV, sine 60Hz 100uV], for: 3s } }\nchip: { rate: 2000 }"
                )
                .OfType<Plot>(),
        ];

        // A sine's power is half its peak squared. The chip's filter takes 2.5 % of that at 100 Hz, and 0.9 % at 60 Hz.
        foreach (
            (int channel, double hz, double power) in new[] { (0, 100.0, 0.975 * 1e6 / 2), (4, 60.0, 0.991 * 1e4 / 2) }
        )
        {
            (_, double[] frequencies, double[] decibels) = plots[0].Series[channel];
            Assert.That(frequencies[Array.IndexOf(decibels, decibels.Max())], Is.EqualTo(hz).Within(1));
            Assert.That(
                decibels.Sum(level => Math.Pow(10, level / 10)) * frequencies[0],
                Is.EqualTo(power).Within(2).Percent
            );
            Assert.That(plots[1].Series[channel].Y, Has.Length.EqualTo(3).And.All.EqualTo(hz).Within(2));
        }

        Assert.That(plots[1].Series[1].Y, Is.All.NaN, "silence has no median frequency");
    }

    [Test]
    public void Frames_held_up_by_a_stall_arrive_that_much_older_even_on_a_drifting_clock()
    {
        Lane age = FiguresOf(Ran.ShortWalk + "faults: [{ clock_drift: -2% }, { at: 1s, stall: 100ms }]")
            .OfType<Timeline>()
            .Last()
            .Lanes.Single();

        Assert.That(age.Most.Max(), Is.InRange(100, 105));
        Assert.That(age.Most[^200..^100], Is.All.InRange(0, 5));
    }

    [Test]
    public void A_long_run_keeps_a_short_spike_and_gets_a_close_up_of_its_fault()
    {
        Timeline[] timelines =
        [
            .. FiguresOf(
                    "signal: { bench: { waves: [dc 0mV], for: 100s } }\nchip: { rate: 500 }\nfaults: [{ at: 70s, jolt: 1P, size: 5mV }]"
                )
                .OfType<Timeline>(),
        ];
        (Lane whole, Timeline closeUp) = (timelines[0].Lanes.Single(), timelines[^1]);

        Assert.That(whole.Most, Has.Length.EqualTo(1000));
        Assert.That(Array.IndexOf(whole.Most, whole.Most.Max()), Is.EqualTo(700));
        Assert.That(whole.Most.Max() - whole.Most[0], Is.EqualTo(5000).Within(10).Percent);
        Assert.That((closeUp.FromSeconds, closeUp.ToSeconds), Is.EqualTo((68, 78)));
    }

    [Test]
    public void A_broken_rule_shows_the_bus_around_it_the_registers_and_its_time()
    {
        Sketches.RequireCompiler();
        using var folder = new ScratchFolder();
        Bug bug = BugGallery.All.Single(bug => bug.Name == "forgets SDATAC");
        foreach (string file in Directory.GetFiles(Sketches.Reference))
        {
            folder.Write($"reference/{Path.GetFileName(file)}", File.ReadAllText(file).Replace(bug.Right, bug.Wrong));
        }

        using var ran = Ran.Scenario(
            Ran.ShortWalk + $"board: {{ firmware: '{folder.PathOf("reference")}' }}",
            "--shard",
            "1/1"
        );
        Table[] tables = [.. FiguresOf(ran).OfType<Table>()];
        JsonElement verdict = CheckOf(ran, "rule_violations");

        Assert.That(
            tables[0].Rows[tables[0].MarkedRow!.Value][3],
            Does.StartWith("rreg-in-rdatac").And.Contain("Send SDATAC")
        );
        Assert.That(
            tables[0].Rows.Take(tables[0].MarkedRow!.Value).Select(row => row[1] + row[3]),
            Is.EqualTo(new[] { "06", "RESET", "20 00 00", "RREG, ignored in RDATAC mode" })
        );
        Assert.That(
            tables[^1].Rows[1],
            Is.EqualTo(new[] { "CONFIG1", "06h", "LP, 250 SPS" }),
            "the datasheet's reset value"
        );
        Assert.That(verdict.GetProperty("time_from").GetString(), Is.EqualTo("power-up"));
        Assert.That(
            verdict.GetProperty("time").GetDouble(),
            Is.EqualTo(1).Within(0.001),
            "the sketch waits 1 s for VCAP1"
        );
    }

    [Test]
    public void A_failed_check_has_the_time_of_its_fault_and_a_passed_one_has_none()
    {
        using var ran = Ran.Scenario(
            Ran.ShortWalk
                + """
                chip: { lead_off: dc }
                faults: [{ at: 500ms, drop_bytes: 5 }, { at: 1s, stall: 50ms }, { at: 1s, for: 200ms, lead_off: 1P }, { at: 2s, for: 200ms, lead_off: 2P }]
                expect: { lost_frames: 0, damaged_packets: 0, invalid_windows: 0, lead_off_delay: { max: 20ms }, clipped_samples: 0, frames: { min: 1 } }
                """
        );

        foreach (
            (string check, double seconds) in new[]
            {
                ("lost_frames", 0.5),
                ("damaged_packets", 0.5),
                ("invalid_windows", 0.5),
                ("lead_off_delay", 1),
                ("clipped_samples", 1),
            }
        )
        {
            Assert.That(CheckOf(ran, check).GetProperty("time").GetDouble(), Is.EqualTo(seconds).Within(0.06), check);
        }

        Assert.That(
            CheckOf(ran, "lead_off_delay").GetProperty("cause").GetString(),
            Does.Match(@"1P off .* took (4|5)\d(\.\d+)? ms"),
            "the stall holds it for 50 ms"
        );
        Assert.That(CheckOf(ran, "frames").TryGetProperty("time", out _), Is.False);
    }

    private static JsonElement CheckOf(Ran ran, string name) =>
        ran
            .Scenarios.Single()
            .GetProperty("checks")
            .EnumerateArray()
            .Single(check => check.GetProperty("name").GetString() == name);

    private static IReadOnlyList<Part> FiguresOf(Ran ran) =>
        ResultFiles.ReadWithFigures(ran.PathOf("result.json"), Assert.Fail).Scenarios.Single().Figures;

    private static IReadOnlyList<Part> FiguresOf(string scenario)
    {
        using var ran = Ran.Scenario(scenario, "--shard", "1/1");
        return FiguresOf(ran);
    }
}

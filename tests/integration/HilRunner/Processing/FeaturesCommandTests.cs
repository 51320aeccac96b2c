using EmgHil.Harness.Input;
using EmgHil.Harness.Input.Binding;
using EmgHil.Harness.Scenarios;
using EmgHil.Pipeline;

namespace EmgHil.IntegrationTests.HilRunner.Processing;

internal sealed class FeaturesCommandTests
{
    private static readonly string Signal = Repository.PathOf("golden/oracle/signal.csv");

    [Test]
    public void Without_filters_it_prints_the_oracles_values()
    {
        Dictionary<string, string>[] expected = Rows(File.ReadAllText(Repository.PathOf("golden/oracle/features.csv")));
        string[] names = [.. expected[0].Keys.Skip(3)];
        Dictionary<string, string>[] actual = Rows(
            Features(
                Signal,
                $"--band none --notch none --window 256ms --step 320ms --features {string.Join(',', names)}"
            ).Output
        );
        Assert.That(actual.Select(row => row["start_s"]), Is.EqualTo(new[] { "0", "0.32", "0.64" }));
        foreach (Dictionary<string, string> row in expected.Where(row => row["length"] == "512"))
        {
            foreach (string name in names)
            {
                double value = double.Parse(row[name]);
                Assert.That(
                    double.Parse(actual[int.Parse(row["start"]) / 640][$"{row["channel"]}_{name}"]),
                    Is.EqualTo(value).Within(1e-9 + 1e-8 * Math.Abs(value)),
                    name
                );
            }
        }
    }

    [TestCase("--preset locomotion", "order4_60_500")]
    [TestCase("--preset locomotion --band 20Hz-0.5kHz --order 6", "order6_20_500")]
    [TestCase("--band 10-1000 --order 3", "order3_high_10")]
    [TestCase("--preset foot-movements --band none", "notch_50")]
    [TestCase("--band 60-500 --zero-phase", "order4_60_500_zero_phase")]
    [TestCase("--band none --denoise", "denoised")]
    public void Flags_override_the_preset(string flags, string filter)
    {
        double expected = Rows(File.ReadAllText(Repository.PathOf("golden/oracle/filters.csv")))
            .Sum(row => Math.Abs(double.Parse(row[filter])));
        Outcome outcome = Features(Signal, flags + " --window 1024ms --features iemg");
        Assert.That(double.Parse(Rows(outcome.Output).Single()["burst_IEMG"]), Is.EqualTo(expected).Within(1e-5));
        Assert.That(outcome.Errors, filter == "order3_high_10" ? Does.Contain("high-pass") : Is.Empty);
    }

    [Test]
    public void With_no_flags_it_does_what_the_manual_says() =>
        Assert.That(
            Features(Signal, ""),
            Is.EqualTo(
                Features(
                    Signal,
                    "--band 20-450 --order 4 --notch none --window 250ms --step 50ms --threshold 10uV --set TFAD"
                )
            )
        );

    [TestCase("--features MAV,WLL", "--features: unknown feature or set 'WLL'. Did you mean 'WL'?")]
    [TestCase("--set TFDA", "Did you mean")]
    [TestCase("--set TD --features MNF", "TD,MNF")]
    [TestCase("--preset locomoton", "Did you mean 'locomotion'?")]
    [TestCase("--band 450-20", "--band: the band 450-20 Hz is empty")]
    [TestCase("--band 20", "is not a band")]
    [TestCase("--band 0.02-0.45", "not shares of the rate")]
    [TestCase("--band 1500-1800", "ends at 1000 Hz")]
    [TestCase("--notch 5000", "--notch: the notch is at 5000 Hz")]
    [TestCase("--order 40", "--order: the filter's order must be 1 to 12")]
    [TestCase("--window 250", "needs a unit")]
    [TestCase("--window 1ms", "holds 2 samples")]
    [TestCase("--window 9999h", "Choose one that holds")]
    [TestCase("--window 2s", "less than one window")]
    [TestCase("--step 0", "--step: the step must be longer than 0")]
    [TestCase("--threshold=-1uV", "must be 0 or more")]
    [TestCase("--envelope rsm:50ms", "Did you mean 'rms'?")]
    [TestCase("--reference 1mV,2mV", "2 reference amplitudes for 4 channels")]
    [TestCase("--onsets bursts.csv", "--onset-level")]
    public void A_bad_flag_is_named_with_its_fix(string flags, string message)
    {
        Outcome outcome = Features(Signal, flags);
        Assert.That((outcome.ExitCode, outcome.Output), Is.EqualTo((2, "")));
        Assert.That(outcome.Errors, Does.Contain(message));
    }

    [TestCase("a", 1e-4, "", 0, "is above the whole filtered signal")]
    [TestCase("a", 1e-4, "--unit V", 0, "")]
    [TestCase("a", 1e-4, "--features MAV", 0, "")]
    [TestCase("a", 100, "--unit V", 0, "less than a millionth")]
    [TestCase("a", 100, "--threshold 10", 0, "")]
    [TestCase("a", 100, "--threshold 10uV", 0, "taken as 10 counts")]
    [TestCase("a_mV", 0.1, "--threshold 0.01", 2, "needs a voltage's unit")]
    [TestCase("a_mV", 0.1, "--threshold 10V", 0, "is above the whole filtered signal")]
    public void A_threshold_that_does_not_suit_the_unit_gets_a_message(
        string column,
        double size,
        string flags,
        int exitCode,
        string message
    )
    {
        using var scratch = new ScratchFolder();
        Outcome outcome = Features(Recording(scratch, column, i => size * Math.Sin(i)), flags);
        Assert.That(outcome.ExitCode, Is.EqualTo(exitCode));
        Assert.That(outcome.Errors, message.Length > 0 ? Does.Contain(message) : Is.Empty);
    }

    [Test]
    public void An_offset_is_warned_of_and_its_start_up_can_be_left_out()
    {
        using var scratch = new ScratchFolder();
        string path = Recording(scratch, "a_uV", i => 60_000 + 100 * Math.Sin(i));
        Assert.That(Features(path, "--features RMS").Errors, Does.Contain("--settled"));
        Outcome settled = Features(path, "--features RMS --settled");
        Assert.That(settled.Errors, Is.Empty);
        Assert.That(
            Rows(settled.Output).Select(row => double.Parse(row["a_RMS"])),
            Is.Not.Empty.And.All.EqualTo(70.7).Within(0.5)
        );
    }

    [Test]
    public void A_gap_leaves_empty_cells_and_keeps_the_time([Values("", " --zero-phase")] string flags)
    {
        using var scratch = new ScratchFolder();
        string path = Recording(scratch, "a_uV", i => i is >= 1000 and < 1020 ? null : 7);
        Outcome outcome = Features(path, "--allow-gaps --band none --window 500ms --step 500ms --features MAV" + flags);
        Assert.That(outcome.Output, Is.EqualTo("start_s,a_MAV\n0,7\n0.5,7\n1,\n1.5,7\n"));
        Assert.That(outcome.Errors, Does.Contain("1 of 4 windows, the first at 1 s"));
    }

    [Test]
    public void Idle_windows_are_cut_and_bursts_are_listed()
    {
        using var scratch = new ScratchFolder();
        string path = Recording(scratch, "=1+1_uV", i => i is (>= 500 and < 1000) or >= 1900 ? 100 : 0);
        string[] arguments =
        [
            "features",
            path,
            "--band",
            "none",
            "--step",
            "500ms",
            "--features",
            "MAV",
            "--onset-level",
            "15uV",
        ];
        Outcome outcome = Tool.Run([
            .. arguments,
            "--out",
            scratch.PathOf("table.csv"),
            "--onsets",
            scratch.PathOf("bursts.csv"),
        ]);
        Assert.That(outcome.Errors, Does.Contain("left out as idle"));
        Assert.That(File.ReadAllText(scratch.PathOf("table.csv")), Is.EqualTo("start_s,'=1+1_MAV\n0.5,100\n1,0\n"));
        Assert.That(
            File.ReadAllText(scratch.PathOf("bursts.csv")),
            Is.EqualTo("channel,onset_s,offset_s\n'=1+1,0.5,1.037\n'=1+1,1.9,\n")
        );
        Assert.That(Tool.Run([.. arguments, "--out", path]).Errors, Does.Contain("also an input"));
    }

    [Test]
    public void A_scenario_takes_a_presets_name_or_a_map()
    {
        Assert.That(Section("Locomotion").ToSettings(), Is.EqualTo(PipelinePreset.Locomotion.Settings));
        PipelineSection map = Section(
            "{ preset: leg-activity, window: 150ms, notch: none, onset_level: none, features: [oskoei_hu, MNF], vote: 5 }"
        );
        PipelineSettings expected = new()
        {
            Band = new(50, 350),
            WindowSeconds = 0.15,
            StepSeconds = 0.2,
            Features = ["oskoei-hu", "MNF"],
        };
        Assert.That(map.ToSettings(), Is.EqualTo(expected).UsingPropertiesComparer());
        Assert.That((map.ClassifierName, map.Vote), Is.EqualTo(("svm", 5)));
    }

    [TestCase("threshold: 10", "needs a unit")]
    [TestCase("zero_phase: true", "runs live")]
    [TestCase("features: [MAV, AR(99)]", "1 to 32")]
    [TestCase("band: 2000-3000", "ends at 1000 Hz")]
    public void A_scenarios_mistake_has_its_line(string line, string message) =>
        Assert.That(
            () => Section("order: 4\n" + line).Start(2000, ["a"], _ => { }),
            Throws.TypeOf<InputException>().With.Message.Contains(".yaml:2: ").And.Message.Contains(message)
        );

    private static PipelineSection Section(string yaml) =>
        SectionBinder.Bind<PipelineSection>(YamlTree.Parse(yaml, "a.yaml"), "pipeline");

    private static Outcome Features(string path, string flags) =>
        Tool.Run(["features", path, .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);

    // Two seconds at 1000 Hz, without the rows for which there is no value.
    private static string Recording(ScratchFolder scratch, string column, Func<int, double?> value) =>
        scratch.Write(
            "recording.csv",
            $"time_s,{column}\n"
                + string.Concat(
                    Enumerable.Range(0, 2000).Where(i => value(i) is not null).Select(i => $"{i / 1000.0},{value(i)}\n")
                )
        );

    private static Dictionary<string, string>[] Rows(string csv)
    {
        string[][] lines = [.. csv.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split(','))];
        return [.. lines[1..].Select(cells => lines[0].Zip(cells).ToDictionary())];
    }
}

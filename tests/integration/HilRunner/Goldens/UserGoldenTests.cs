using System.Text;
using EmgHil.SignalSynth;

namespace EmgHil.IntegrationTests.HilRunner.Goldens;

[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
internal sealed class UserGoldenTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    private string Golden => _scratch.PathOf("goldens/a.csv");

    [SetUp]
    public void Approve()
    {
        Outcome outcome = Run(flags: "--approve");
        Assert.That((outcome.ExitCode, File.Exists(Golden)), Is.EqualTo((0, true)), outcome.Output + outcome.Errors);
    }

    public void Dispose() => _scratch.Dispose();

    [Test]
    public void An_approved_run_passes_again_even_with_no_tolerance()
    {
        Assert.That(
            File.ReadLines(Golden).Take(2),
            Is.EqualTo(
                new[]
                {
                    $"# emghil golden version=1 signal_model={SignalSource.ModelVersion} seed=5",
                    "start_s,soleus_MAV,soleus_ZC,biceps-femoris_MAV,biceps-femoris_ZC",
                }
            )
        );
        AssertRun(Run(golden: "{ file: goldens/a.csv, relative: 0, absolute: 0 }"), 0, "golden_mismatches");
    }

    [Test]
    public void A_mismatch_names_the_window_channel_feature_and_both_values()
    {
        string actual = ChangeCell(line: 5, cell: 3, _ => "1234.5");
        AssertRun(
            Run(),
            1,
            $"a.csv:5: window 3 at 0.4 s, channel biceps-femoris, MAV is {actual}, and the golden has 1234.5"
        );
    }

    [TestCase("relative: 1.5%", 1)]
    [TestCase("relative: 2.5%", 0)]
    [TestCase("features: { mav: { relative: 2.5% } }", 0)]
    [TestCase("features: { ZC: { relative: 2.5% } }", 1)]
    [TestCase("absolute: 100", 0)]
    [TestCase("features: { WL: { absolute: 1 } }", 2)]
    public void Tolerances_decide_on_a_change_of_two_percent(string tolerance, int exitCode)
    {
        ChangeCell(line: 5, cell: 3, old => $"{double.Parse(old) * 1.02}");
        Assert.That(Run(golden: $"{{ file: goldens/a.csv, {tolerance} }}").ExitCode, Is.EqualTo(exitCode));
    }

    [TestCase("--seed 6", "approved with seed 5, and this run has seed 6")]
    [TestCase("--with pipeline.step=100ms", "window 2 starts at 0.1 s in this run and at 0.2 s in the golden")]
    [TestCase("--with pipeline.features=MAV", "column 3 is biceps-femoris_MAV in this run and soleus_ZC in the golden")]
    public void Another_run_fails_and_says_how_it_differs(string flags, string cause) =>
        AssertRun(Run(flags: flags), 1, cause);

    [Test]
    public void A_golden_of_another_length_fails()
    {
        string[] lines = File.ReadAllLines(Golden);
        File.WriteAllLines(Golden, lines[..^1]);
        AssertRun(Run(), 1, "the golden ends after 4 windows");
        File.WriteAllLines(Golden, [.. lines, lines[^1]]);
        AssertRun(Run(), 1, "this run ends after 5 windows, and the golden has 6");
    }

    [Test]
    public void An_invalid_window_matches_only_an_invalid_one()
    {
        const string Loss = "faults: [{ at: 0.5s, drop_bytes: 5 }]";
        AssertRun(Run(more: Loss), 1, "is no value (an invalid window)");
        Assert.That((Run(flags: "--approve", more: Loss).ExitCode, Run(more: Loss).ExitCode), Is.EqualTo((0, 0)));
        AssertRun(Run(), 1, "the golden has no value");
    }

    [Test]
    public void Another_signal_model_is_blamed_only_for_a_mismatch()
    {
        ChangeCell(line: 1, cell: 0, _ => "# emghil golden version=1 signal_model=0 seed=5");
        Assert.That(Run().ExitCode, Is.Zero);
        ChangeCell(line: 4, cell: 1, _ => "1");
        AssertRun(Run(), 1, "version 0 of emghil's signal model");
    }

    [Test]
    public void A_missing_golden_fails()
    {
        File.Delete(Golden);
        AssertRun(Run(), 1, "--approve");
    }

    [TestCase(1, "# emghil golden version=2", "a.csv:1: this golden has format version 2")]
    [TestCase(4, "<<<<<<< HEAD", "a.csv:4: '<<<<<<< HEAD' is not a number")]
    [TestCase(4, "0.2,7", "a.csv:4: this row has more cells")]
    public void A_damaged_golden_is_bad_input_and_can_be_approved_again(int line, string cell, string message)
    {
        ChangeCell(line, 0, _ => cell);
        AssertRun(Run(), 2, message);
        Assert.That((Run(flags: "--approve").ExitCode, Run().ExitCode), Is.EqualTo((0, 0)));
    }

    [Test]
    public void A_golden_as_windows_or_a_spreadsheet_saves_it_still_passes()
    {
        File.WriteAllText(
            Golden,
            string.Concat(File.ReadLines(Golden).Select(line => line + ",\r\n")) + ",,,\r\n",
            Encoding.Unicode
        );
        Assert.That(Run().ExitCode, Is.Zero);
    }

    [Test]
    public void Approving_never_replaces_another_kind_of_file()
    {
        string recording = _scratch.Write("subject.csv", "time_s,a_uV\n0,1\n");
        AssertRun(Run(golden: "subject.csv", flags: "--approve"), 2, "is not a golden");
        Assert.That(File.ReadAllText(recording), Is.EqualTo("time_s,a_uV\n0,1\n"));
    }

    [Test]
    public void A_threshold_far_above_the_signal_is_noted() =>
        AssertRun(Run(flags: "--with pipeline.threshold=10V"), 1, "is above the whole filtered signal");

    private static void AssertRun(Outcome outcome, int exitCode, string text)
    {
        Assert.That(outcome.Output + outcome.Errors, Does.Contain(text));
        Assert.That(outcome.ExitCode, Is.EqualTo(exitCode));
    }

    private Outcome Run(string golden = "goldens/a.csv", string flags = "", string more = "")
    {
        string scenario = _scratch.Write(
            "a.yaml",
            $$"""
            seed: 5
            signal: { synth: { muscles: [soleus, biceps-femoris], activity: [walk 1s] } }
            pipeline: { window: 200ms, step: 200ms, features: [MAV, ZC] }
            golden: {{golden}}
            {{more}}
            """
        );
        return Tool.Run([
            "run",
            scenario,
            "--out",
            _scratch.PathOf("out"),
            .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries),
        ]);
    }

    // Returns what the cell held.
    private string ChangeCell(int line, int cell, Func<string, string> change)
    {
        string[][] lines = [.. File.ReadLines(Golden).Select(text => text.Split(','))];
        string old = lines[line - 1][cell];
        lines[line - 1][cell] = change(old);
        File.WriteAllLines(Golden, lines.Select(cells => string.Join(',', cells)));
        return old;
    }
}

using System.Globalization;
using EmgHil.IntegrationTests.HilRunner.Learning;
using EmgHil.IntegrationTests.HilRunner.Runs;

namespace EmgHil.IntegrationTests.HilRunner.Processing;

/// <summary>What record, live and --capture mark beside a recording, and what the commands that read it make of that.</summary>
[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
internal sealed class MarkedEventsTests : IDisposable
{
    private const string Header = "start_s,duration_s,event\n";

    // GM is off from 1 s to 2 s, at 1000 samples/s.
    private static readonly string LeadOff = Repository.PathOf(
        "tests/integration/HilRunner/Processing/Cases/leadoff.csv"
    );

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [TestCase("copy.csv")]
    [TestCase("copy.bdf")]
    [TestCase("copy.csv", "--zero-phase")]
    public void A_channel_has_no_features_while_it_is_off_or_settling(string copy, params string[] flags)
    {
        Tool.Run("convert", LeadOff, "--out", _folder.PathOf(copy));

        Outcome outcome = Tool.Run(["features", _folder.PathOf(copy), "--features", "RMS", .. flags]);

        string[][] rows = Rows(outcome.Output);
        Assert.That(outcome.Errors, Does.Contain("an electrode off, or clipping, on").And.Contain("GM"));
        Assert.That(rows.Select(row => row[1]), Has.None.Empty, "TA stayed on");
        Assert.That(rows.Where(row => Number(row[0]) is > 0.75 and < 2.2).Select(row => row[2]), Has.All.Empty);
        Assert.That(
            rows.Where(row => Number(row[0]) is < 0.3 or > 2.5).Select(row => Number(row[2])),
            Has.All.InRange(20, 40)
        );
    }

    [Test]
    public void Events_of_a_channel_that_is_not_read_are_passed_over_and_those_of_an_unknown_one_are_named()
    {
        Assert.That(Tool.Run("features", LeadOff, "--channels", "TA").Errors, Is.Empty);
        string renamed = _folder.Write("renamed.csv", File.ReadAllText(LeadOff).Replace("GM_uV", "calf_uV"));
        File.Copy(LeadOff + ".events.csv", renamed + ".events.csv");
        Assert.That(Tool.Run("features", renamed).Errors, Does.Contain("it has no such channel"));
    }

    [Test]
    public void Marked_windows_are_neither_trained_on_nor_classified()
    {
        string manifest = ToyRecordings.Write(_folder, trials: 2);
        string model = _folder.PathOf("model.json");
        string[] pipeline = ["--features", "MAV", "--band", "none", "--window", "100ms", "--step", "100ms"];
        _folder.Write("0_1.csv.events.csv", Header + "1.5,0,lead-off idle N\n0.2,0.3,clipped front\n");

        Outcome trained = Tool.Run(["train", manifest, "--out", model, .. pipeline]);
        Outcome decided = Tool.Run("classify", _folder.PathOf("0_1.csv"), "--model", model);

        Assert.That(trained.Output, Does.Contain("of 72 windows"), "4 files of 20 windows, less 3 clipped and 5 off");
        Assert.That(
            Rows(decided.Output).Where(row => row[1] == "").Select(row => row[0]),
            Is.EqualTo("0.2 0.3 0.4 1.5 1.6 1.7 1.8 1.9".Split(' '))
        );
        Assert.That(Tool.Run(["evaluate", manifest, .. pipeline]).Errors, Does.Contain("8 of 20 windows"));
    }

    [Test]
    public void A_manifest_takes_a_trial_whose_gaps_its_recorder_marked()
    {
        string manifest = ToyRecordings.Write(_folder, trials: 2);
        string[] lines = File.ReadAllLines(_folder.PathOf("0_1.csv"));
        File.WriteAllLines(_folder.PathOf("0_1.csv"), [.. lines[..1001], .. lines[1005..]]);
        string[] train = ["train", manifest, "--features", "MAV", "--out", _folder.PathOf("model.json")];
        Assert.That(Tool.Run(train).Errors, Does.Contain("--allow-gaps"));

        _folder.Write("0_1.csv.events.csv", Header + "1,0.004,gap\n");
        Outcome outcome = Tool.Run(train);

        Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);
        Assert.That(outcome.Errors, Does.Contain("have no features"));
    }

    [TestCase(1000)]
    [TestCase(16000)]
    [TestCase(32000)]
    public void A_capture_marks_lead_off_clipping_gaps_and_the_true_activity(int rateHz)
    {
        using Ran ran = Ran.Scenario(
            $$"""
            signal: { synth: { muscles: [soleus], activity: [rest 0.5s, hold 30% 0.7s] } }
            chip: { rate: {{rateHz}}, lead_off: dc }
            faults: [{ at: 0.1s, miss_drdy: 8 }, { at: 0.3s, for: 0.4s, lead_off: 1P }]
            """,
            "--capture"
        );

        ILookup<string, string[]> events = Rows(ran.Text("case.capture.csv.events.csv")).ToLookup(row => row[2]);
        Assert.That(events["activity rest"].Single()[..2].Select(Number), Is.EqualTo([0, 0.5]));
        Assert.That(events["activity hold"].Single()[..2].Select(Number), Is.EqualTo([0.5, 0.7]));
        Assert.That(events["gap"].Sum(row => Number(row[1])), Is.EqualTo(ran["lost_frames"] / rateHz).Within(1e-6));
        Assert.That(Number(events["lead-off soleus P"].Single()[0]), Is.InRange(0.3, 0.5));
        Assert.That(Number(events["lead-on soleus P"].Single()[0]), Is.InRange(0.7, 0.9));
        Assert.That(Number(events["clipped soleus"].Single()[0]), Is.InRange(0.3, 0.5));
    }

    [Test]
    public void A_capture_can_be_trained_on_as_it_is()
    {
        using Ran ran = Ran.Scenario(
            """
            signal: { synth: { muscles: [soleus], activity: [rest 1s, hold 30% 1s, rest 1s, hold 30% 1s] } }
            chip: { rate: 1000 }
            faults: [{ at: 2.5s, miss_drdy: 4 }]
            """,
            "--capture"
        );

        Outcome outcome = Tool.Run([
            "train",
            ran.PathOf("case.capture.csv"),
            "--out",
            _folder.PathOf("m.json"),
            .. "--band none --window 200ms --step 100ms --features WL".Split(' '),
        ]);

        Assert.That(
            outcome.Output,
            Does.Contain("of 34 windows; labels hold, rest"),
            $"9 in each second, less 2 at the gap. {outcome.Errors}"
        );
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static string[][] Rows(string csv) =>
        [.. csv.Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(1).Select(line => line.Split(','))];
}

using System.Globalization;
using EmgHil.Harness;
using EmgHil.IntegrationTests.HilRunner;

namespace EmgHil.IntegrationTests.Harness;

public sealed class ApiTests
{
    private const string Walk = "signal: { synth: { muscles: [soleus], activity: [walk 2s] } }\n";

    [Test]
    public void A_run_measures_what_the_command_measures()
    {
        using var folder = new ScratchFolder();
        string file = folder.Write("walk.yaml", Walk + "expect: { rms: { max: 1mV } }");
        Tool.Run("run", file, "--seed", "7", "--with", "chip.gain=6", "--out", folder.PathOf("command"));

        Scenario.Load(file).With("chip.gain", "6").WithSeed(7).Run().WriteFiles(folder.PathOf("api"));

        Assert.That(
            File.ReadAllText(folder.PathOf("api/result.json")),
            Is.EqualTo(File.ReadAllText(folder.PathOf("command/result.json")))
        );
        Assert.That(
            Directory.GetFiles(folder.PathOf("api")).Select(Path.GetFileName),
            Is.EquivalentTo(["result.json", "junit.xml", "report.html"])
        );
    }

    [Test]
    public void A_failed_check_is_data_and_is_in_the_summary()
    {
        RunResult result = Scenario.Parse(Walk).With("expect.frames", "{ min: 5000 }").Run();

        CheckResult check = result.Checks.Single(check => check.Failed);
        Assert.That((result.Passed, check.Name, check.Value, check.Min), Is.EqualTo((false, "frames", 4000.0, 5000.0)));
        Assert.That(result.Summary, Does.Contain("FAIL frames").And.Contain("expected at least 5000"));
    }

    [Test]
    public void Mistakes_name_their_place_and_the_fix()
    {
        Assert.That(
            () => Scenario.Parse(Walk + "chip: { gian: 6 }"),
            Throws.TypeOf<ScenarioException>().With.Message.Match("scenario.yaml:2.*gain")
        );
        Assert.That(() => Scenario.Parse(Walk).With("chip.gain", "5"), Throws.TypeOf<ScenarioException>());
        Assert.That(
            () => Scenario.Load("no-such.yaml"),
            Throws.TypeOf<ScenarioException>().With.Message.Contain("no-such.yaml")
        );
    }

    [Test]
    public void A_sweep_is_run_as_its_variants()
    {
        Scenario swept = Scenario.Parse(Walk + "sweep: { chip.rate: [1000, 2000] }");

        Assert.That(() => swept.Run(), Throws.TypeOf<ScenarioException>().With.Message.Contain("Variants"));
        Assert.That(swept.Variants().Select(variant => variant.Run().Measurements["frames"]), Is.EqualTo([2000, 4000]));
    }

    [Test]
    public void Runs_side_by_side_agree_with_runs_alone()
    {
        Scenario scenario = Scenario.Parse(Walk + "expect: { rms: { max: 1mV } }");
        string SummaryOf(int seed) => scenario.WithSeed(seed).Run().Summary;

        string[] together = [.. Enumerable.Range(1, 6).AsParallel().AsOrdered().Select(SummaryOf)];

        Assert.That(together, Is.EqualTo(Enumerable.Range(1, 6).Select(SummaryOf)).And.Unique);
    }

    [Test]
    public void A_long_run_can_be_cancelled()
    {
        using var stop = new CancellationTokenSource(TimeSpan.FromMilliseconds(200));
        Scenario day = Scenario.Parse("signal: { bench: { waves: [sine 100Hz 1mV], for: 80000s } }");

        Assert.That(() => day.Run(stop.Token), Throws.InstanceOf<OperationCanceledException>());
    }

    [Test]
    public void A_decimal_comma_changes_neither_a_golden_nor_a_summary()
    {
        using var folder = new ScratchFolder();
        string file = folder.Write("walk.yaml", Walk + "golden: walk.csv\nexpect: { rms: { max: 0.5mV } }");
        string summary = Scenario.Load(file).ApproveGolden().Summary;
        string golden = File.ReadAllText(folder.PathOf("walk.csv"));
        File.Delete(folder.PathOf("walk.csv"));
        var comma = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        comma.NumberFormat.NumberDecimalSeparator = ",";
        comma.NumberFormat.NumberGroupSeparator = ".";
        CultureInfo.CurrentCulture = comma;

        Assert.That(Scenario.Load(file).ApproveGolden().Summary, Is.EqualTo(summary));
        Assert.That(File.ReadAllText(folder.PathOf("walk.csv")), Is.EqualTo(golden));
        Assert.That(Scenario.Load(file).Run().Passed);
        Assert.That(CultureInfo.CurrentCulture, Is.SameAs(comma));
    }

    [Test]
    public void A_missing_port_is_a_result_with_an_error()
    {
        using var folder = new ScratchFolder();

        RunResult result = Scenario.Parse(Walk).With("board.port", folder.PathOf("no-port")).Run();

        Assert.That(result.Passed, Is.False);
        Assert.That(result.Error, Does.Contain("no-port"));
    }
}

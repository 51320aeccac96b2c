using EmgHil.IntegrationTests.HilRunner.Learning;
using EmgHil.IntegrationTests.HilRunner.Serving;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace EmgHil.IntegrationTests.HilRunner.Live;

internal sealed class LiveTrialTests
{
    private const string Grip = "=1+1, \"<b>grip</b>\" ../é";

    [Test]
    public async Task Trials_recorded_before_and_after_the_board_is_lost_train_a_model_that_then_decides_live()
    {
        using var folder = new ScratchFolder();
        string Doing(string activity) =>
            folder.Write(
                $"{activity}.yaml",
                $"signal: {{ synth: {{ muscles: [supinator, extensor-digitorum], activity: [{activity} 10min] }} }}"
            );
        (string gripping, string manifest, string model) = (
            Doing("hand-open"),
            folder.PathOf("trials/manifest.csv"),
            folder.PathOf("model.json")
        );
        string older = folder.Write("trials/s1_rest_1.csv", "not to be overwritten");
        await using Browser browser = await Browser.Start();
        using var board = new Served(gripping, "--tcp", "0");
        using var live = new LiveTool(gripping, "--port", board.Port, "--manifest", manifest);
        IPage tab = await browser.Open(live.Address.AbsoluteUri);

        await Record(tab, Grip, seconds: 1, $"Saved trial 1 of “{Grip}”");
        await Record(tab, "cut short", seconds: 600, "Recording trial 1");
        await Expect(tab.Locator("#gain")).ToBeDisabledAsync();
        board.Stop("KILL");
        await Expect(tab.Locator("#state")).ToHaveTextAsync("board lost");
        await Expect(tab.Locator("#trial-message"))
            .ToHaveTextAsync("The board was lost. s1_cut-short_1.csv is kept, but not listed.");
        using var returned = new Served(Doing("rest"), "--tcp", $"{new Uri(board.Port).Port}");
        await Record(tab, "rest", seconds: 1, "Saved trial 1 of “rest”");
        await Expect(tab.Locator("#interruptions")).ToHaveTextAsync("1");
        await Expect(tab.Locator("#counts dt")).ToHaveTextAsync([Grip, "rest"]);
        Assert.That(live.Stop().ExitCode, Is.Zero);
        await Expect(tab.Locator("#state")).ToHaveTextAsync("no server");

        Assert.That(
            File.ReadAllText(manifest),
            Is.EqualTo(
                """"
                file,subject,label,trial
                s1_1-1-b-grip-b_1.csv,s1,"'=1+1, ""<b>grip</b>"" ../é",1
                s1_rest_1_2.csv,s1,rest,1

                """"
            )
        );
        Assert.That(File.ReadAllText(older), Is.EqualTo("not to be overwritten"));
        Assert.That(
            (int)ToyRecordings.Json("info", folder.PathOf("trials/s1_rest_1_2.csv"))["samples"]!,
            Is.EqualTo(2000)
        );
        Outcome trained = Tool.Run("train", manifest, "--features", "MAV", "--out", model);
        Assert.That(trained.Output, Does.Contain($"labels {Grip}, rest"), trained.Errors);

        using var deciding = new LiveTool(gripping, "--model", model, "--manifest", manifest);
        await tab.GotoAsync(deciding.Address.AbsoluteUri);
        await Expect(tab.Locator("#decision")).ToHaveTextAsync(Grip);
        await Expect(tab.Locator("#truth b")).ToHaveTextAsync("hand-open");
        await tab.GetByLabel("supinator").ClickAsync();
        await Expect(tab.Locator("#decision-note")).ToHaveTextAsync("The model needs the channel supinator.");
        await tab.FillAsync("#label", "rest");
        await tab.ClickAsync("#record");
        await Expect(tab.Locator("#notice")).ToContainTextAsync("could not be trained on with the others");
        Assert.That(browser.ScriptErrors, Is.Empty);
    }

    [TestCase("--port", "absent", 3, "absent")]
    [TestCase("--model", "notes.txt", 2, "notes.txt")]
    [TestCase("--manifest", "notes.txt", 2, "The first row must be file,subject,label,trial")]
    public void Bad_input_ends_it_before_a_page_is_served(string flag, string file, int exitCode, string message)
    {
        using var folder = new ScratchFolder();
        folder.Write("notes.txt", "some notes");

        Outcome outcome = Tool.Run("live", flag, folder.PathOf(file));

        Assert.That((outcome.ExitCode, outcome.Output), Is.EqualTo((exitCode, "")));
        Assert.That(outcome.Errors, Does.Contain(message));
    }

    [Test]
    public void A_busy_port_for_the_page_is_named()
    {
        using var folder = new ScratchFolder();
        using var site = new OtherSite();

        Outcome outcome = Tool.Run(
            "live",
            folder.Write("dc.yaml", "signal: { bench: { for: 1s, waves: [dc 1mV] } }"),
            "--listen",
            $"{site.Port}"
        );

        Assert.That(outcome.ExitCode, Is.EqualTo(2));
        Assert.That(outcome.Errors, Does.Contain($"127.0.0.1:{site.Port}").And.Contain("--listen"));
    }

    private static async Task Record(IPage tab, string label, int seconds, string message)
    {
        await tab.FillAsync("#label", label);
        await tab.FillAsync("#seconds", $"{seconds}");
        await tab.ClickAsync("#record");
        await Expect(tab.Locator("#trial-message")).ToContainTextAsync(message);
    }
}
